// The cases of RJ and of Legendre's integrals, for floating numbers, exact ones and balls alike.
// An argument on the negative axis is taken from above, except RJ's p, where it is the principal value.
#pragma once

#include <algorithm>
#include <antideriv/kernel/entries.hpp>
#include <antideriv/number/complex.hpp>
#include <antideriv/result.hpp>
#include <array>

namespace antideriv::detail {

/// For RF's three arguments or RJ's four.
template <class Arguments>
Fault carlson_divergence(const Arguments& z) {
  const auto& p = z.back();
  const bool has_pole =
      z.size() == 4 && p.im == 0 && (p.re == 0 || (p.re < 0 && std::count(z.begin(), z.end(), p) > 2));
  if (!has_pole && std::count(z.begin(), z.begin() + 3, 0) <= 1) return {};
  return {Status::divergent, "too many arguments are zero, or equal and negative"};
}

template <class Z>
bool are_real_and_not_negative(const std::array<Z, 3>& x) {
  return std::all_of(x.begin(), x.end(), [](const Z& z) { return z.im == 0 && (z.re == 0 || 0 < z.re); });
}

enum class RjCase { real, real_principal_value, from_above, complex_principal_value };

/// Where p repeats an argument, t = -p is a branch point and no pole.
template <class Z>
RjCase rj_case(const std::array<Z, 3>& x, const Z& p, bool p_repeats) {
  const bool has_pole = p.im == 0 && p.re < 0 && !p_repeats;
  if (p.im == 0 && are_real_and_not_negative(x))
    return has_pole ? RjCase::real_principal_value : RjCase::real;
  return has_pole ? RjCase::complex_principal_value : RjCase::from_above;
}

/// The three terms whose sum is the real principal value (DLMF 19.20.14), scaled so that none overflows.
template <class R, class Rf, class Rj>
std::array<R, 3> rj_principal_terms(R x, R y, R z, const R& p, const Rf& rf, const Rj& rj) {
  if (z < x) std::swap(x, z);
  if (z < y) std::swap(y, z);
  const R shifted = (x * ((z - y) / z) + y - p) * (z / (z - p));
  const R product = (x / z) * (y / z);
  const R rest = (-p / z) * (shifted / z);
  return {-((z - x) / (z - p)) * (z - y) * rj(x, y, z, shifted) / (z - p), -3 * rf(x, y, z) / (z - p),
          3 * sqrt(product / (product + rest)) / sqrt(z) * rf(product + rest, rest, rest) / (z - p)};
}

/// The complex principal value less the limit from above: pi i times the residue at t = -p.
template <class Real, class Sqrt>
Complex<Real> rj_half_residue(const std::array<Complex<Real>, 3>& x, const Complex<Real>& p, const Real& pi,
                              const Sqrt& root) {
  return Complex<Real>{0, pi * 3 / 2} / root(x[0] - p) / root(x[1] - p) / root(x[2] - p);
}

enum class LegendreKind { first = 1, second, third };

constexpr LegendreKind kind_of(EllipticFunction function) {
  return static_cast<LegendreKind>(static_cast<int>(function) % 3 + 1);
}

constexpr Fault pole_at_quarter_turn{Status::divergent,
                                     "the integrand has a pole at pi/2, since m or n is 1"};

template <class Z>
bool has_pole_at_quarter_turn(LegendreKind kind, const Z& n, const Z& m) {
  return (m == 1 && kind != LegendreKind::second) || (n == 1 && kind == LegendreKind::third);
}

constexpr int max_amplitude_height = 300;  ///< sin^2 phi stays below 1e261, within the range of double.
constexpr Fault amplitude_too_high{Status::limit, "the amplitude's imaginary part is above 300"};

/// F, E or Pi for |Re phi| <= pi / 2 (DLMF 19.25(i)). With one_minus(k) = 1 - k sin^2 phi,
/// rf(y) = RF(cos^2 phi, y, 1) and rj(k, y, p) = k sin^2 phi RJ(cos^2 phi, y, 1, p) / 3.
template <class Z, class Value, class OneMinus, class Rf, class Rj>
Value legendre_in_strip(LegendreKind kind, const Z& n, const Z& m, const Value& sine,
                        const OneMinus& one_minus, const Rf& rf, const Rj& rj) {
  if (kind == LegendreKind::second && m == 1) return sine;
  const auto delta = one_minus(m);
  if (kind == LegendreKind::first) return rf(delta) * sine;
  return (rf(delta) + (kind == LegendreKind::second ? rj(-m, delta, 1) : rj(n, delta, one_minus(n)))) * sine;
}

}  // namespace antideriv::detail
