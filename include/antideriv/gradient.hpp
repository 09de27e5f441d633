// An integral or a special function together with its derivative in each of its numbers.
#pragma once

#include <antideriv/elliptic.hpp>
#include <antideriv/evaluate/models/gradient.hpp>
#include <antideriv/hypergeometric.hpp>
#include <antideriv/special/derivatives/results.hpp>

namespace antideriv {

/// Making one never fails. Each number has its own status, since a derivative may not exist where the value
/// does.
template <class T, class Value = T>
class Gradient {
 public:
  /// make(put) calls put for each derivative, and returns the value.
  template <class Make>
  [[ANTIDERIV_ALWAYS_INLINE]] Gradient(std::in_place_t /*tag*/, Make make)
      : value_(make([&](const Result<T, Value>& derivative) ANTIDERIV_INLINE_LAMBDA { add(derivative); })) {}

  [[nodiscard]] Value value() const { return detail::value_or_raise(value_); }
  [[nodiscard]] const Result<T, Value>& try_value() const noexcept { return value_; }

  /// The number of derivatives.
  [[nodiscard]] std::size_t size() const noexcept { return derivatives_.size(); }
  /// Throws Error for one that has failed.
  [[nodiscard]] Value operator[](std::size_t i) const { return detail::value_or_raise(try_derivative(i)); }
  [[nodiscard]] Result<T, Value> try_derivative(std::size_t i) const noexcept {
    if (i >= size())
      return detail::failure<T, Value>({Status::domain, "the gradient has no derivative with this index"});
    const auto& [value, estimate, method, fault] = derivatives_[i];
    return fault < 0 ? Result<T, Value>{value, estimate, Status::ok, method, {}}
                     : detail::failure<T, Value>(faults_[static_cast<std::size_t>(fault)]);
  }

 private:
  // Less than half of a Result.
  struct Derivative {
    Value value;
    T estimate;
    Method method;
    int fault;
  };

  [[ANTIDERIV_ALWAYS_INLINE]] void add(const Result<T, Value>& result) {
    Derivative& own = derivatives_.emplace_back();
    own.value = result.value;
    own.estimate = result.estimate;
    own.method = result.method;
    own.fault = result ? -1 : static_cast<int>(faults_.size());
    if (!result) faults_.push_back(result.fault);
  }

  detail::SmallVector<Derivative, 32> derivatives_;
  std::vector<detail::Fault> faults_;
  Result<T, Value> value_;
};

namespace detail {

template <class T, class Value, class Model>
[[ANTIDERIV_ALWAYS_INLINE]] inline Gradient<T, Value> integral_gradient(const Model& model, const T& from,
                                                                        const T& to, Options options) {
  using R = Working<T>;
  return {std::in_place, [&](auto put) ANTIDERIV_INLINE_LAMBDA {
            return gradient_of_model<T, Value>(model, static_cast<R>(from), static_cast<R>(to),
                                               Request<R>{options, resolution_of<T>()},
                                               AllNumbers{model.number_count() + 2}, put);
          }};
}

template <class T, class Value, class R>
Gradient<T, Value> function_gradient(const Result<T, Value>& value, std::optional<EllipticFunction> elliptic,
                                     std::span<const Complex<R>> z) {
  return {std::in_place, [&](auto put) {
            for (std::size_t i = 0; i < z.size(); ++i)
              put(value ? derivative_result<Result<T, Value>>(elliptic, z, i) : value);
            return value;
          }};
}

template <class T, class Value, class... A>
Gradient<T, Value> function_gradient_at(const Result<T, Value>& value,
                                        std::optional<EllipticFunction> elliptic, const A&... given) {
  return function_gradient<T, Value, Working<T>>(value, elliptic,
                                                 std::array{to_working<Working<T>>(given)...});
}

}  // namespace detail

/// The derivatives are in the numbers of a Trilinear, a Trinomial or an Integrand as they were written, and
/// then in `from` and `to`. A limit on a singular point stays on it.
template <class T, class Model>
[[nodiscard]] Gradient<T> gradient(const detail::Integrable<T, Model>& integrand,
                                   const std::type_identity_t<T>& from, const std::type_identity_t<T>& to,
                                   Options options = {}) noexcept {
  return detail::integral_gradient<T, T>(model_of(integrand), from, to, options);
}

template <class T, class Model>
[[nodiscard]] Gradient<T, std::complex<T>> gradient_complex(const detail::Integrable<T, Model>& integrand,
                                                            const std::type_identity_t<T>& from,
                                                            const std::type_identity_t<T>& to,
                                                            Options options = {}) noexcept {
  return detail::integral_gradient<T, std::complex<T>>(model_of(integrand), from, to, options);
}

// Each takes its function's arguments, and has the derivatives in their order.

template <detail::FunctionArgument... A>
[[nodiscard]] auto hyp2f1_gradient(const A&... arguments) noexcept {
  return detail::function_gradient_at(try_hyp2f1(arguments...), std::nullopt, arguments...);
}

template <detail::FunctionArgument... A>
[[nodiscard]] auto appell_f1_gradient(const A&... arguments) noexcept {
  return detail::function_gradient_at(try_appell_f1(arguments...), std::nullopt, arguments...);
}

template <detail::FunctionArgument... A>
[[nodiscard]] auto carlson_rf_gradient(const A&... arguments) noexcept {
  return detail::function_gradient_at(try_carlson_rf(arguments...), detail::EllipticFunction::rf,
                                      arguments...);
}

template <detail::FunctionArgument... A>
[[nodiscard]] auto carlson_rd_gradient(const A&... arguments) noexcept {
  return detail::function_gradient_at(try_carlson_rd(arguments...), detail::EllipticFunction::rd,
                                      arguments...);
}

template <detail::FunctionArgument... A>
[[nodiscard]] auto carlson_rj_gradient(const A&... arguments) noexcept {
  return detail::function_gradient_at(try_carlson_rj(arguments...), detail::EllipticFunction::rj,
                                      arguments...);
}

template <detail::FunctionArgument... A>
[[nodiscard]] auto ellint_f_gradient(const A&... arguments) noexcept {
  return detail::function_gradient_at(try_ellint_f(arguments...), detail::EllipticFunction::f, arguments...);
}

template <detail::FunctionArgument... A>
[[nodiscard]] auto ellint_k_gradient(const A&... arguments) noexcept {
  return detail::function_gradient_at(try_ellint_k(arguments...), detail::EllipticFunction::complete_k,
                                      arguments...);
}

template <detail::FunctionArgument... A>
[[nodiscard]] auto ellint_e_gradient(const A&... arguments) noexcept {
  using enum detail::EllipticFunction;
  return detail::function_gradient_at(try_ellint_e(arguments...), sizeof...(A) == 1 ? complete_e : e,
                                      arguments...);
}

template <detail::FunctionArgument... A>
[[nodiscard]] auto ellint_pi_gradient(const A&... arguments) noexcept {
  using enum detail::EllipticFunction;
  return detail::function_gradient_at(try_ellint_pi(arguments...), sizeof...(A) == 2 ? complete_pi : pi,
                                      arguments...);
}

template <detail::FunctionParameter A, detail::FunctionParameter C,
          detail::FunctionParameter B = detail::RealFor<A, C>,
          detail::FunctionArgument X = detail::RealFor<A, C>>
[[nodiscard]] auto lauricella_fd_gradient(const A& a, const std::vector<B>& b, const C& c,
                                          const std::vector<X>& x) noexcept {
  using T = detail::RealFor<A, B, C, X>;
  return detail::function_gradient<T, detail::ValueFor<A, B, C, X>, detail::Working<T>>(
      try_lauricella_fd(a, b, c, x), std::nullopt,
      detail::lauricella_numbers<detail::Working<T>>(a, b, c, x));
}

}  // namespace antideriv
