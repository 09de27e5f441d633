// Carlson's and Legendre's integrals in floating point for all arguments, with their errors.
#pragma once

#include <antideriv/special/carlson.hpp>
#include <antideriv/special/complete.hpp>
#include <antideriv/special/euler_integral.hpp>
#include <antideriv/special/rising_precision.hpp>

namespace antideriv::detail {

/// A result of duplication, whose terms had this size.
template <class Real>
ComplexEstimate<Real> duplicated(const Complex<Real>& value, const Plain<Real>& size = 0) {
  constexpr int duplication_ulps = 8;
  return ComplexEstimate<Real>{value, duplication_ulps * larger(size, size_of(value)) * rounding<Real>()}
      .balanced();
}

template <class Real>
ComplexEstimate<Real> rf_estimate(const std::array<Complex<Real>, 3>& x) {
  return duplicated<Real>(are_real_and_not_negative(x) ? carlson_rf<Real>(x[0].re, x[1].re, x[2].re)
                                                       : carlson_rf(x[0], x[1], x[2]));
}

template <class Real>
ComplexEstimate<Real> unscaled_rj_estimate(const std::array<Complex<Real>, 3>& x, const Complex<Real>& p) {
  using Z = Complex<Real>;
  using R = Plain<Real>;
  const RjCase which = rj_case(x, p, std::find(x.begin(), x.end(), p) != x.end());
  if (which == RjCase::real) return duplicated<Real>(carlson_rj<Real>(x[0].re, x[1].re, x[2].re, p.re));
  if (which == RjCase::real_principal_value) {
    R size = 0;
    const Real value = carlson_rj_principal(x[0].re, x[1].re, x[2].re, p.re, size);
    return duplicated<Real>(value, size);
  }
  if (is_safe_for_rj(x[0], x[1], x[2], p)) return duplicated(carlson_rj(x[0], x[1], x[2], p));

  // RJ = FD(3/2; 1/2, 1/2, 1/2, 1; 5/2; 1 - x, 1 - y, 1 - z, 1 - p), DLMF 19.25.35.
  const auto complement = [](const Z& z) { return 1 - Complex<Twofold<R>>{z.re, z.im}; };
  const auto [sum, step] = euler_integral<Real, R>(R(1.5), 1,
                                                   {{R(0.5), complement(x[0])},
                                                    {R(0.5), complement(x[1])},
                                                    {R(0.5), complement(x[2])},
                                                    {1, complement(p)}});
  ComplexEstimate<Real> value = sum * duplicated<Real>(Real(sqrt(Real(step)) * step * 3 / 2));
  if (which == RjCase::from_above) return value;
  value =
      value + duplicated(rj_half_residue(x, p, narrow<Real>(pi<R>()), [](const Z& z) { return sqrt(z); }));
  if (is_safe_for_rj(x[0], x[1], x[2], Z{0, 1}))
    value.value.im = 0;  // One argument is real and two conjugate.
  return value;
}

/// Scaled by a power of 4 towards the geometric mean, since the value is of degree -3/2.
template <class Real, class Z = Complex<Real>>
ComplexEstimate<Real> rj_estimate(const std::array<Z, 3>& x, const Z& p) {
  int least = binary_exponent(size_of(p));
  int greatest = least;
  for (const Z& z : x) greatest = z == Z() ? greatest : std::max(greatest, binary_exponent(size_of(z)));
  for (const Z& z : x) least = z == Z() ? least : std::min(least, binary_exponent(size_of(z)));
  const int quarter = (least + greatest) / 4;
  const auto scaled = [&](const Z& z) { return Z{ldexp(z.re, -2 * quarter), ldexp(z.im, -2 * quarter)}; };
  auto value = unscaled_rj_estimate<Real>({scaled(x[0]), scaled(x[1]), scaled(x[2])}, scaled(p));
  value.exponent -= 3 * quarter;
  return value;
}

template <class Real, class Parameter, class Z = Complex<Real>>
ComplexEstimate<Real> legendre_estimate(LegendreKind kind, const Parameter& n, const Parameter& m,
                                        const Complex<Real>& sine, const Complex<Real>& cosine) {
  const auto number = [](const Z& z) {
    return ComplexEstimate<Real>{z, size_of(z) * rounding<Real>()}.balanced();
  };
  if (sine == Z()) return {};
  // 1 - k sin^2 in the form that cancels less; `loss` collects what still does.
  Plain<Real> loss = 0;
  const auto one_minus = [&](const Parameter& k) {
    const Z rest = converted<Real>(1 - k) * sine * sine;
    const Z direct = converted<Real>(k) * sine * sine;
    const bool is_direct = 1 + size_of(direct) < size_of(cosine * cosine) + size_of(rest);
    Z value = is_direct ? Z(1) - direct : cosine * cosine + rest;
    loss += size_of(is_direct ? direct : rest) / size_of(value);
    return value;
  };
  const auto rf = [&](const Z& y) { return rf_estimate<Real>({cosine * cosine, y, 1}); };
  const auto rj = [&](const Parameter& k, const Z& y, const Z& p) {
    return number(converted<Real>(k) * sine * sine / Real(3)) *
           rj_estimate<Real, Z>({cosine * cosine, y, 1}, p);
  };
  ComplexEstimate<Real> value = legendre_in_strip(kind, n, m, number(sine), one_minus, rf, rj);
  value.error += size_of(value.value) * loss * rounding<Real>();
  return value;
}

/// An amplitude as a whole number of periods and a rest with |Re| <= pi / 2.
template <class R>
class Amplitude {
  using Wide = Twofold<R>;

 public:
  explicit Amplitude(const Complex<R>& phi)
      : periods(abs(phi.re) < 1.5 ? 0 : nearest_whole(phi.re / pi<R>())), angle_(phi.re) {  // 1.5 < pi / 2
    if (abs(phi.im) > 1) {
      const Wide rising = exp(Wide(phi.im));
      hyperbolic_ = {ldexp(rising + 1 / rising, -1), ldexp(rising - 1 / rising, -1)};
    } else if (phi.im != 0) {
      hyperbolic_ = factorial_series(Wide(phi.im), 1);
    }
  }

  /// at(sine, cosine) for the rest.
  template <class Real, class At>
  [[nodiscard]] ComplexEstimate<Real> in_strip(const At& at) const {
    // The functions of the built-in types reduce their argument exactly.
    Complex<Wide> unit =
        is_twofold<Real> ? unit_circle(Wide(angle_), true) : Complex<Wide>{R(cos(angle_)), R(sin(angle_))};
    if (is_odd(periods)) unit = -unit;
    return at(converted<Real>(Complex<Wide>{unit.im * hyperbolic_.re, unit.re * hyperbolic_.im}),
              converted<Real>(Complex<Wide>{unit.re * hyperbolic_.re, -unit.im * hyperbolic_.im}));
  }

  /// Each period adds twice the complete integral.
  template <class Real, class At>
  [[nodiscard]] ComplexEstimate<Real> over_periods(const At& at) const {
    const ComplexEstimate<Real> value = in_strip<Real>(at);
    return periods.hi == 0
               ? value
               : value + ComplexEstimate<Real>{converted<Real>(periods * 2)}.balanced() * at(1, 0);
  }

  Wide periods;

 private:
  R angle_;
  Complex<Wide> hyperbolic_ = 1;
};

/// F(phi | m), E(phi | m) or Pi(n; phi | m).
template <class R>
FunctionValue<R> legendre_integral(LegendreKind kind, const Complex<R>& n, const Complex<R>& phi,
                                   const Complex<R>& m) {
  if (!(abs(phi.im) < max_amplitude_height)) return {{}, amplitude_too_high};
  const Amplitude<R> amplitude(phi);
  if (amplitude.periods.hi != 0 && has_pole_at_quarter_turn(kind, n, m)) return {{}, pole_at_quarter_turn};
  return with_rising_precision<R, false>([&]<class Real>(std::type_identity<Real>) {
    const auto at = [&](const Complex<Real>& sine, const Complex<Real>& cosine) {
      return legendre_estimate(kind, widen(n), widen(m), sine, cosine);
    };
    return amplitude.template over_periods<Real>(at).template rounded_to<R>();
  });
}

/// K(m), E(m) or Pi(n | m) for real n and m < 1, by the arithmetic-geometric mean.
template <class R>
R complete_by_means(LegendreKind kind, const R& n, const R& m) {
  const auto root = [](const R& square) -> R { return sqrt(square); };
  GaussTransformation<R> means{1, root(1 - m), 1, 1 - m, 1};
  R factor = pi<R>().hi / 2;
  if (kind == LegendreKind::third) {
    means.p = root(n < 1 ? R(1 - n) : R((n - m) / n));
    means.b = 1 / means.p;
    if (n > 1) {  // The principal value is K - Pi(m / n), DLMF 19.6.5.
      means.a = 0;
      factor *= -m / n;
    }
  }
  const R close = sqrt(epsilon<R>());
  for (bool is_last = false; !is_last;) {
    is_last = !(abs(means.mu - means.nu) > means.mu * close);
    means.step(kind == LegendreKind::first, R(0.5), root);
  }
  return means.over_half_pi(kind == LegendreKind::first, means.mu) * factor;
}

template <class R>
FunctionValue<R> complete_integral(LegendreKind kind, const Complex<R>& n, const Complex<R>& m) {
  constexpr double max_mean_parameter = 0x1p100;  // The means' products then stay in range.
  constexpr int mean_ulps = 8;
  if (has_pole_at_quarter_turn(kind, n, m)) return {{}, pole_at_quarter_turn};
  if (n.im == 0 && m.im == 0 && m.re < 1 && abs(n.re) + abs(m.re) < max_mean_parameter) {
    const R value = complete_by_means(kind, n.re, m.re);
    return {ComplexEstimate<R>{value, mean_ulps * abs(value) * epsilon<R>()}.balanced(), {}};
  }
  return with_rising_precision<R, false>([&]<class Real>(std::type_identity<Real>) {
    return legendre_estimate<Real>(kind, widen(n), widen(m), Complex<Real>(1), Complex<Real>(0))
        .template rounded_to<R>();
  });
}

/// RF from three arguments, RJ from four.
template <class R>
FunctionValue<R> carlson_integral(std::span<const Complex<R>> z) {
  if (const Fault fault = carlson_divergence(z)) return {{}, fault};
  return with_rising_precision<R, false>([&]<class Real>(std::type_identity<Real>) {
    const auto lift = [](const Complex<R>& x) { return converted<Real>(widen(x)); };
    const std::array x{lift(z[0]), lift(z[1]), lift(z[2])};
    return (z.size() == 3 ? rf_estimate(x) : rj_estimate<Real>(x, lift(z.back()))).template rounded_to<R>();
  });
}

/// `z` holds the function's arguments in their order.
template <class R>
FunctionValue<R> elliptic_integral(EllipticFunction function, std::span<const Complex<R>> z) {
  const LegendreKind kind = kind_of(function);
  if (function == EllipticFunction::rd) return carlson_integral<R>(std::array{z[0], z[1], z[2], z[2]});
  if (function <= EllipticFunction::rj) return carlson_integral(z);
  const Complex<R> n = kind == LegendreKind::third ? z[0] : Complex<R>();
  return function <= EllipticFunction::pi ? legendre_integral(kind, n, z[z.size() - 2], z.back())
                                          : complete_integral(kind, n, z.back());
}

}  // namespace antideriv::detail
