// Carlson's and Legendre's elliptic integrals for real or complex arguments, in mpmath's order and with
// the parameter m = k^2. With real arguments the value is real, and a complex one is a `domain` error.
//
// Carlson's arguments have a cut on the negative axis, where the value is the limit from above; for RJ's p,
// and so for Pi with n sin^2 phi > 1, it is Cauchy's principal value.
#pragma once

#include <antideriv/special/arrays.hpp>

namespace antideriv {

template <detail::FunctionArgument X, detail::FunctionArgument Y, detail::FunctionArgument Z>
detail::ResultFor<X, Y, Z> try_carlson_rf(const X& x, const Y& y, const Z& z) noexcept {
  return detail::elliptic_at(detail::EllipticFunction::rf, x, y, z);
}

template <detail::FunctionArgument X, detail::FunctionArgument Y, detail::FunctionArgument Z>
detail::ResultFor<X, Y, Z> try_carlson_rd(const X& x, const Y& y, const Z& z) noexcept {
  return detail::elliptic_at(detail::EllipticFunction::rd, x, y, z);
}

template <detail::FunctionArgument X, detail::FunctionArgument Y, detail::FunctionArgument Z,
          detail::FunctionArgument P>
detail::ResultFor<X, Y, Z, P> try_carlson_rj(const X& x, const Y& y, const Z& z, const P& p) noexcept {
  return detail::elliptic_at(detail::EllipticFunction::rj, x, y, z, p);
}

template <detail::FunctionArgument Phi, detail::FunctionArgument M>
detail::ResultFor<Phi, M> try_ellint_f(const Phi& phi, const M& m) noexcept {
  return detail::elliptic_at(detail::EllipticFunction::f, phi, m);
}

template <detail::FunctionArgument Phi, detail::FunctionArgument M>
detail::ResultFor<Phi, M> try_ellint_e(const Phi& phi, const M& m) noexcept {
  return detail::elliptic_at(detail::EllipticFunction::e, phi, m);
}

template <detail::FunctionArgument N, detail::FunctionArgument Phi, detail::FunctionArgument M>
detail::ResultFor<N, Phi, M> try_ellint_pi(const N& n, const Phi& phi, const M& m) noexcept {
  return detail::elliptic_at(detail::EllipticFunction::pi, n, phi, m);
}

template <detail::FunctionArgument M>
detail::ResultFor<M> try_ellint_k(const M& m) noexcept {
  return detail::elliptic_at(detail::EllipticFunction::complete_k, m);
}

template <detail::FunctionArgument M>
detail::ResultFor<M> try_ellint_e(const M& m) noexcept {
  return detail::elliptic_at(detail::EllipticFunction::complete_e, m);
}

template <detail::FunctionArgument N, detail::FunctionArgument M>
detail::ResultFor<N, M> try_ellint_pi(const N& n, const M& m) noexcept {
  return detail::elliptic_at(detail::EllipticFunction::complete_pi, n, m);
}

/// carlson_rf(x, y, z)
template <detail::FunctionArgument... A>
auto carlson_rf(const A&... arguments) -> decltype(try_carlson_rf(arguments...).value) {
  return detail::value_or_raise(try_carlson_rf(arguments...));
}

/// carlson_rd(x, y, z)
template <detail::FunctionArgument... A>
auto carlson_rd(const A&... arguments) -> decltype(try_carlson_rd(arguments...).value) {
  return detail::value_or_raise(try_carlson_rd(arguments...));
}

/// carlson_rj(x, y, z, p)
template <detail::FunctionArgument... A>
auto carlson_rj(const A&... arguments) -> decltype(try_carlson_rj(arguments...).value) {
  return detail::value_or_raise(try_carlson_rj(arguments...));
}

/// ellint_f(phi, m)
template <detail::FunctionArgument... A>
auto ellint_f(const A&... arguments) -> decltype(try_ellint_f(arguments...).value) {
  return detail::value_or_raise(try_ellint_f(arguments...));
}

/// ellint_e(phi, m), or the complete ellint_e(m)
template <detail::FunctionArgument... A>
auto ellint_e(const A&... arguments) -> decltype(try_ellint_e(arguments...).value) {
  return detail::value_or_raise(try_ellint_e(arguments...));
}

/// ellint_pi(n, phi, m), or the complete ellint_pi(n, m)
template <detail::FunctionArgument... A>
auto ellint_pi(const A&... arguments) -> decltype(try_ellint_pi(arguments...).value) {
  return detail::value_or_raise(try_ellint_pi(arguments...));
}

/// ellint_k(m)
template <detail::FunctionArgument... A>
auto ellint_k(const A&... arguments) -> decltype(try_ellint_k(arguments...).value) {
  return detail::value_or_raise(try_ellint_k(arguments...));
}

// The array forms. Each argument is one number for all rows, or a span, a vector or an Eigen array with one
// for each. `out` takes values or Results. A `try_` form fills every row and returns the status of the first
// that fails; the other throws Error for that row.

template <detail::OutputArray Out>
[[nodiscard]] Status try_carlson_rf(const detail::ArgumentColumn<Out>& x,
                                    const detail::ArgumentColumn<Out>& y,
                                    const detail::ArgumentColumn<Out>& z, Out&& out) noexcept {
  return detail::elliptic_array(detail::EllipticFunction::rf, out, x, y, z).fault.status;
}
template <detail::OutputArray Out>
void carlson_rf(const detail::ArgumentColumn<Out>& x, const detail::ArgumentColumn<Out>& y,
                const detail::ArgumentColumn<Out>& z, Out&& out) {
  detail::elliptic_array(detail::EllipticFunction::rf, out, x, y, z).raise_if_any();
}

template <detail::OutputArray Out>
[[nodiscard]] Status try_carlson_rd(const detail::ArgumentColumn<Out>& x,
                                    const detail::ArgumentColumn<Out>& y,
                                    const detail::ArgumentColumn<Out>& z, Out&& out) noexcept {
  return detail::elliptic_array(detail::EllipticFunction::rd, out, x, y, z).fault.status;
}
template <detail::OutputArray Out>
void carlson_rd(const detail::ArgumentColumn<Out>& x, const detail::ArgumentColumn<Out>& y,
                const detail::ArgumentColumn<Out>& z, Out&& out) {
  detail::elliptic_array(detail::EllipticFunction::rd, out, x, y, z).raise_if_any();
}

template <detail::OutputArray Out>
[[nodiscard]] Status try_carlson_rj(const detail::ArgumentColumn<Out>& x,
                                    const detail::ArgumentColumn<Out>& y,
                                    const detail::ArgumentColumn<Out>& z,
                                    const detail::ArgumentColumn<Out>& p, Out&& out) noexcept {
  return detail::elliptic_array(detail::EllipticFunction::rj, out, x, y, z, p).fault.status;
}
template <detail::OutputArray Out>
void carlson_rj(const detail::ArgumentColumn<Out>& x, const detail::ArgumentColumn<Out>& y,
                const detail::ArgumentColumn<Out>& z, const detail::ArgumentColumn<Out>& p, Out&& out) {
  detail::elliptic_array(detail::EllipticFunction::rj, out, x, y, z, p).raise_if_any();
}

template <detail::OutputArray Out>
[[nodiscard]] Status try_ellint_f(const detail::ArgumentColumn<Out>& phi,
                                  const detail::ArgumentColumn<Out>& m, Out&& out) noexcept {
  return detail::elliptic_array(detail::EllipticFunction::f, out, phi, m).fault.status;
}
template <detail::OutputArray Out>
void ellint_f(const detail::ArgumentColumn<Out>& phi, const detail::ArgumentColumn<Out>& m, Out&& out) {
  detail::elliptic_array(detail::EllipticFunction::f, out, phi, m).raise_if_any();
}

template <detail::OutputArray Out>
[[nodiscard]] Status try_ellint_e(const detail::ArgumentColumn<Out>& phi,
                                  const detail::ArgumentColumn<Out>& m, Out&& out) noexcept {
  return detail::elliptic_array(detail::EllipticFunction::e, out, phi, m).fault.status;
}
template <detail::OutputArray Out>
void ellint_e(const detail::ArgumentColumn<Out>& phi, const detail::ArgumentColumn<Out>& m, Out&& out) {
  detail::elliptic_array(detail::EllipticFunction::e, out, phi, m).raise_if_any();
}

template <detail::OutputArray Out>
[[nodiscard]] Status try_ellint_pi(const detail::ArgumentColumn<Out>& n,
                                   const detail::ArgumentColumn<Out>& phi,
                                   const detail::ArgumentColumn<Out>& m, Out&& out) noexcept {
  return detail::elliptic_array(detail::EllipticFunction::pi, out, n, phi, m).fault.status;
}
template <detail::OutputArray Out>
void ellint_pi(const detail::ArgumentColumn<Out>& n, const detail::ArgumentColumn<Out>& phi,
               const detail::ArgumentColumn<Out>& m, Out&& out) {
  detail::elliptic_array(detail::EllipticFunction::pi, out, n, phi, m).raise_if_any();
}

template <detail::OutputArray Out>
[[nodiscard]] Status try_ellint_k(const detail::ArgumentColumn<Out>& m, Out&& out) noexcept {
  return detail::elliptic_array(detail::EllipticFunction::complete_k, out, m).fault.status;
}
template <detail::OutputArray Out>
void ellint_k(const detail::ArgumentColumn<Out>& m, Out&& out) {
  detail::elliptic_array(detail::EllipticFunction::complete_k, out, m).raise_if_any();
}

template <detail::OutputArray Out>
[[nodiscard]] Status try_ellint_e(const detail::ArgumentColumn<Out>& m, Out&& out) noexcept {
  return detail::elliptic_array(detail::EllipticFunction::complete_e, out, m).fault.status;
}
template <detail::OutputArray Out>
void ellint_e(const detail::ArgumentColumn<Out>& m, Out&& out) {
  detail::elliptic_array(detail::EllipticFunction::complete_e, out, m).raise_if_any();
}

template <detail::OutputArray Out>
[[nodiscard]] Status try_ellint_pi(const detail::ArgumentColumn<Out>& n, const detail::ArgumentColumn<Out>& m,
                                   Out&& out) noexcept {
  return detail::elliptic_array(detail::EllipticFunction::complete_pi, out, n, m).fault.status;
}
template <detail::OutputArray Out>
void ellint_pi(const detail::ArgumentColumn<Out>& n, const detail::ArgumentColumn<Out>& m, Out&& out) {
  detail::elliptic_array(detail::EllipticFunction::complete_pi, out, n, m).raise_if_any();
}

}  // namespace antideriv
