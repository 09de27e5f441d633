// A special function's result for one set of arguments: directly in double where they are ordinary, and else
// by the general path.
#pragma once

#include <antideriv/special/arguments.hpp>
#include <antideriv/special/elliptic_functions.hpp>
#include <antideriv/special/lauricella.hpp>

#ifndef ANTIDERIV_COMPILED
#include <antideriv/special/direct/elliptic.hpp>
#include <antideriv/special/direct/hypergeometric.hpp>
#endif

namespace antideriv::detail {

template <class Answer>
Answer direct_result(double re, double im, double estimate, Method method) {
  return kernel_result<decltype(Answer::estimate), decltype(Answer::value)>(
      {re, im, estimate, method, false});
}

constexpr Fault lengths_differ{Status::domain, "b and x differ in length"};

constexpr Method lauricella_method(std::size_t arguments) {
  return arguments == 1 ? Method::hypergeometric : arguments == 2 ? Method::appell : Method::lauricella;
}

template <class Answer, class R>
[[ANTIDERIV_NOINLINE]] Answer elliptic_result(EllipticFunction function, std::span<const Complex<R>> z) {
  return function_result<Answer>(Method::elliptic, z, [&] { return elliptic_integral(function, z); });
}

template <class R, class A, class B, class C, class X>
std::vector<Complex<R>> lauricella_numbers(const A& a, const std::vector<B>& b, const C& c,
                                           const std::vector<X>& x) {
  std::vector<Complex<R>> numbers{to_working<R>(a)};
  for (const B& parameter : b) numbers.push_back(to_working<R>(parameter));
  numbers.push_back(to_working<R>(c));
  for (const X& argument : x) numbers.push_back(to_working<R>(argument));
  return numbers;
}

/// `numbers` is a, b_1 ... b_n, c, x_1 ... x_n.
template <class Answer, class R>
[[ANTIDERIV_NOINLINE]] Answer lauricella_result(std::span<const Complex<R>> numbers) {
  const std::size_t count = numbers.size() / 2 - 1;
  return function_result<Answer>(lauricella_method(count), numbers, [&] {
    return Lauricella<R>::evaluate(lauricella_parameters<Twofold<R>>(numbers));
  });
}

#ifdef ANTIDERIV_COMPILED
extern template Result<double> elliptic_result(EllipticFunction, std::span<const Complex<double>>);
extern template ComplexResult<double> elliptic_result(EllipticFunction, std::span<const Complex<double>>);
extern template Result<double> lauricella_result(std::span<const Complex<double>>);
extern template ComplexResult<double> lauricella_result(std::span<const Complex<double>>);
#endif

template <class Answer, class R>
[[ANTIDERIV_ALWAYS_INLINE]] inline Answer elliptic_of(EllipticFunction function,
                                                      std::span<const Complex<R>> z) {
  if constexpr (std::same_as<R, double>) {
    const auto at = [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA { return j < z.size() ? z[j] : Complex<R>(); };
    if (at(0).im == 0 && at(1).im == 0 && at(2).im == 0 && at(3).im == 0) {
      const auto [value, estimate] = elliptic_value(function, at(0).re, at(1).re, at(2).re, at(3).re);
      if (is_direct_answer<decltype(Answer::estimate)>(value, 0, estimate))
        return direct_result<Answer>(value, 0, estimate, Method::elliptic);
    }
  }
  return elliptic_result<Answer, R>(function, z);
}

template <class... A>
[[ANTIDERIV_ALWAYS_INLINE]] inline ResultFor<A...> elliptic_at(EllipticFunction function, const A&... given) {
  using R = Working<RealFor<A...>>;
  return elliptic_of<ResultFor<A...>, R>(function, std::array{to_working<R>(given)...});
}

/// For F1, FD and a complex 2F1, whose series run in lanes.
template <class Answer, class R>
Answer lauricella_of(std::span<const Complex<R>> numbers) {
  const std::size_t count = numbers.size() / 2 - 1;
  if constexpr (std::same_as<R, double>) {
    if (count >= 1 && count <= max_direct_arguments) {
      std::array<double, 3 * max_direct_arguments + 2> row{};
      bool is_complex = false;
      for (std::size_t j = 0; j < numbers.size(); ++j) row[j] = numbers[j].re;
      for (std::size_t j = numbers.size() - count; j < numbers.size(); ++j) {
        row[j + count] = numbers[j].im;
        is_complex = is_complex || numbers[j].im != 0;
      }
      double re = 0, im = 0, estimate = 0;
      lauricella_rows(count, is_complex, {row.data(), 1, 1, &re, &im, &estimate});
      if (is_direct_answer<decltype(Answer::estimate)>(re, im, estimate))
        return direct_result<Answer>(re, im, estimate, lauricella_method(count));
    }
  }
  return lauricella_result<Answer>(numbers);
}

template <class Answer, class R>
[[ANTIDERIV_ALWAYS_INLINE]] inline Answer gauss_of(const std::array<Complex<R>, 4>& z) {
  if constexpr (!std::same_as<decltype(Answer::estimate), decltype(Answer::value)>) {
    if (z[3].im != 0) return lauricella_of<Answer, R>(z);
  }
  if constexpr (std::same_as<R, double>) {
    const auto [value, estimate] = gauss_value(z[0].re, z[1].re, z[2].re, z[3].re);
    if (is_direct_answer<decltype(Answer::estimate)>(value, 0, estimate))
      return direct_result<Answer>(value, 0, estimate, Method::hypergeometric);
  }
  return lauricella_result<Answer, R>(z);
}

}  // namespace antideriv::detail
