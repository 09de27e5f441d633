// 2F1, Appell's F1 and Lauricella's FD, for all real parameters and real or complex arguments.
// Each argument has a branch cut on (1, infinity), where the value is the limit from below, as in mpmath.
// With real arguments the value is real, and a complex one is a `domain` error.
#pragma once

#include <antideriv/special/arrays.hpp>

namespace antideriv {

template <detail::FunctionParameter A, detail::FunctionParameter B, detail::FunctionParameter C,
          detail::FunctionArgument Z>
detail::ResultFor<A, B, C, Z> try_hyp2f1(const A& a, const B& b, const C& c, const Z& z) noexcept {
  using detail::to_working;
  using R = detail::Working<detail::RealFor<A, B, C, Z>>;
  return detail::gauss_of<detail::ResultFor<A, B, C, Z>, R>(
      {to_working<R>(a), to_working<R>(b), to_working<R>(c), to_working<R>(z)});
}

template <detail::FunctionParameter A, detail::FunctionParameter B1, detail::FunctionParameter B2,
          detail::FunctionParameter C, detail::FunctionArgument X, detail::FunctionArgument Y>
detail::ResultFor<A, B1, B2, C, X, Y> try_appell_f1(const A& a, const B1& b1, const B2& b2, const C& c,
                                                    const X& x, const Y& y) noexcept {
  using detail::to_working;
  using R = detail::Working<detail::RealFor<A, B1, B2, C, X, Y>>;
  return detail::lauricella_of<detail::ResultFor<A, B1, B2, C, X, Y>, R>(
      std::array{to_working<R>(a), to_working<R>(b1), to_working<R>(b2), to_working<R>(c), to_working<R>(x),
                 to_working<R>(y)});
}

/// `b` and `x` have the same length.
template <detail::FunctionParameter A, detail::FunctionParameter C,
          detail::FunctionParameter B = detail::RealFor<A, C>,
          detail::FunctionArgument X = detail::RealFor<A, C>>
detail::ResultFor<A, B, C, X> try_lauricella_fd(const A& a, const std::vector<B>& b, const C& c,
                                                const std::vector<X>& x) noexcept {
  using T = detail::RealFor<A, B, C, X>;
  using R = detail::Working<T>;
  if (b.size() != x.size()) return detail::failure<T, detail::ValueFor<A, B, C, X>>(detail::lengths_differ);
  return detail::lauricella_of<detail::ResultFor<A, B, C, X>, R>(detail::lauricella_numbers<R>(a, b, c, x));
}

/// hyp2f1(a, b, c, z)
template <detail::FunctionArgument... A>
auto hyp2f1(const A&... arguments) -> decltype(try_hyp2f1(arguments...).value) {
  return detail::value_or_raise(try_hyp2f1(arguments...));
}

/// appell_f1(a, b1, b2, c, x, y)
template <detail::FunctionArgument... A>
auto appell_f1(const A&... arguments) -> decltype(try_appell_f1(arguments...).value) {
  return detail::value_or_raise(try_appell_f1(arguments...));
}

/// lauricella_fd(a, {b1, b2, b3}, c, {x1, x2, x3})
template <detail::FunctionParameter A, detail::FunctionParameter C,
          detail::FunctionParameter B = detail::RealFor<A, C>,
          detail::FunctionArgument X = detail::RealFor<A, C>>
detail::ValueFor<A, B, C, X> lauricella_fd(const A& a, const std::vector<B>& b, const C& c,
                                           const std::vector<X>& x) {
  return detail::value_or_raise(try_lauricella_fd(a, b, c, x));
}

// The array forms, whose columns and output are as in elliptic.hpp.

template <detail::OutputArray Out>
[[nodiscard]] Status try_hyp2f1(const detail::ParameterColumn<Out>& a, const detail::ParameterColumn<Out>& b,
                                const detail::ParameterColumn<Out>& c, const detail::ArgumentColumn<Out>& z,
                                Out&& out) noexcept {
  return detail::lauricella_array(a, {&b, 1}, c, {&z, 1}, out).fault.status;
}
template <detail::OutputArray Out>
void hyp2f1(const detail::ParameterColumn<Out>& a, const detail::ParameterColumn<Out>& b,
            const detail::ParameterColumn<Out>& c, const detail::ArgumentColumn<Out>& z, Out&& out) {
  detail::lauricella_array(a, {&b, 1}, c, {&z, 1}, out).raise_if_any();
}

template <detail::OutputArray Out>
[[nodiscard]] Status try_appell_f1(const detail::ParameterColumn<Out>& a,
                                   const detail::ParameterColumn<Out>& b1,
                                   const detail::ParameterColumn<Out>& b2,
                                   const detail::ParameterColumn<Out>& c,
                                   const detail::ArgumentColumn<Out>& x, const detail::ArgumentColumn<Out>& y,
                                   Out&& out) noexcept {
  return detail::lauricella_array(a, std::array{b1, b2}, c, std::array{x, y}, out).fault.status;
}
template <detail::OutputArray Out>
void appell_f1(const detail::ParameterColumn<Out>& a, const detail::ParameterColumn<Out>& b1,
               const detail::ParameterColumn<Out>& b2, const detail::ParameterColumn<Out>& c,
               const detail::ArgumentColumn<Out>& x, const detail::ArgumentColumn<Out>& y, Out&& out) {
  detail::lauricella_array(a, std::array{b1, b2}, c, std::array{x, y}, out).raise_if_any();
}

template <detail::OutputArray Out>
[[nodiscard]] Status try_lauricella_fd(const detail::ParameterColumn<Out>& a,
                                       const std::vector<detail::ParameterColumn<Out>>& b,
                                       const detail::ParameterColumn<Out>& c,
                                       const std::vector<detail::ArgumentColumn<Out>>& x,
                                       Out&& out) noexcept {
  return detail::lauricella_array(a, b, c, x, out).fault.status;
}
template <detail::OutputArray Out>
void lauricella_fd(const detail::ParameterColumn<Out>& a, const std::vector<detail::ParameterColumn<Out>>& b,
                   const detail::ParameterColumn<Out>& c, const std::vector<detail::ArgumentColumn<Out>>& x,
                   Out&& out) {
  detail::lauricella_array(a, b, c, x, out).raise_if_any();
}

}  // namespace antideriv
