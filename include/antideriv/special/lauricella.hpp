// Lauricella's FD for real parameters and complex arguments; with one argument it is 2F1, with two Appell's
// F1. Each argument has its cut on (1, infinity), where the value is the limit from below.
#pragma once

#include <antideriv/special/beta.hpp>
#include <antideriv/special/euler_integral.hpp>

namespace antideriv::detail {

template <class R>
class Lauricella {
  using Wide = Twofold<R>;
  using Parameters = LauricellaParameters<Wide>;

 public:
  static FunctionValue<R> evaluate(Parameters f) {
    f.merge_arguments();
    // 2F1 is symmetric in a and b, and Euler's integral cancels least where a and c - a are not far below 0.
    const auto badness = [&](const Wide& x) {
      return is_nonpositive_integer(x) ? R(-1 / (1 - x.hi))
                                       : larger<R>(0, -x.hi) + larger<R>(0, (x - f.c).hi);
    };
    if (f.arguments.size() == 1 && badness(f.arguments[0].b) < badness(f.a)) std::swap(f.a, f.arguments[0].b);
    ComplexEstimate<R> factor{1};
    const LauricellaCase<Wide> found =
        f.classify([&](const Wide& x) { factor = factor * ComplexEstimate<R>{x.hi}; });
    if (found.fault || found.kind == LauricellaKind::zero) return {{}, found.fault};
    const Formula formula = choose_formula(f, found.kind);
    const int degree = found.kind == LauricellaKind::general ? -1 : static_cast<int>(found.degree.hi);
    if (formula == Formula::transformed_series) {
      for (const auto& [b, x] : f.arguments) factor = factor * principal_power(1 - x, -b);
    }
    return with_rising_precision<R, true>([&]<class Real>(std::type_identity<Real>) {
      return factor * (formula == Formula::integral ? integral<Real>(f)
                                                    : series<Real>(f, formula != Formula::series, degree));
    });
  }

 private:
  enum class Formula { series, transformed_series, integral };

  // Here the series needs 2.4 terms for each bit, about as many as all the panels of Euler's integral.
  static constexpr double max_series_radius = 0.75;
  static constexpr double near_pole = 0.01;

  static Formula choose_formula(const Parameters& f, LauricellaKind kind) {
    if (kind == LauricellaKind::polynomial) return Formula::series;
    if (kind == LauricellaKind::transformed_polynomial) return Formula::transformed_series;
    R radius = 0;
    R transformed_radius = 0;
    for (const auto& [b, x] : f.arguments) {
      radius = larger(radius, abs(narrow(x)));
      transformed_radius = larger<R>(transformed_radius, abs(narrow(x)) / abs(narrow(x - 1)));
    }
    if (smaller(radius, transformed_radius) > max_series_radius) return Formula::integral;
    return transformed_radius < radius ? Formula::transformed_series : Formula::series;
  }

  static ComplexEstimate<R> principal_power(const Complex<Wide>& base, const Wide& exponent) {
    LogProduct<R> size;
    size.multiply_by_norm(base, ldexp(exponent, -1));
    const RealEstimate<R> magnitude = size.value();
    Complex<Wide> unit = 1;
    if (base.im.hi != 0) {
      // One Newton step makes the angle twofold, for a large exponent.
      const R angle = argument(narrow(base));
      const Complex<Wide> turned = base * conj(unit_circle(Wide(angle), true));
      unit = unit_circle((turned.im / turned.re + angle) * exponent, false);
    } else if (base.re.hi < 0) {
      unit = half_turns(exponent, false);
    }
    return {narrow(unit * magnitude.value), magnitude.error + magnitude.size * epsilon<R>(), magnitude.size,
            magnitude.exponent};
  }

  // sum (a)_k / (c)_k times the coefficient of t^k in prod (1 - x t)^-b, up to `degree` if that is not
  // negative. Transformed, it has c - a for a and x / (x - 1) for x.
  template <class Real>
  static ComplexEstimate<R> series(const Parameters& f, bool is_transformed, int degree) {
    using Size = Plain<Real>;
    const Wide a = is_transformed ? f.c - f.a : f.a;
    // Until k has passed twice the negative parameters, small terms may still be followed by large ones.
    R least_terms = 2 * larger<R>(-a.hi, -f.c.hi);
    SmallVector<LocalFactor<Complex<Real>>, 6> factors;
    SmallVector<Size, 6> radii;
    for (const auto& [b, x] : f.arguments) {
      radii.push_back(Size(R(abs(narrow(x)) / (is_transformed ? abs(narrow(x - 1)) : R(1)))));
      least_terms = larger<R>(least_terms, -2 * b.hi);
      const Complex<Real> p = converted<Real>(x);
      factors.push_back({is_transformed ? p / converted<Real>(x - 1) : p, 0, -converted<Real>(b)});
    }
    ComplexEstimate<Real> sum;
    Size previous = 0;
    // Where k + b is near 0 a factor's later terms are small, but their errors are not. These are the sizes
    // that they would have had.
    SmallVector<Size, 6> uncancelled;
    for (std::size_t j = 0; j < factors.size(); ++j) uncancelled.push_back(0);
    for (WeightCoefficients<Complex<Real>> terms(factors); isfinite(sum.error);) {
      const int k = terms.index();
      Size size = terms.state_size();
      for (const Size& other : uncancelled) size = larger(size, other);
      sum.value += terms.coefficient();
      sum.size += size;
      sum.error += size * (1 + k) * rounding<Real>();
      const bool has_ended = k > least_terms && size <= previous && 8 * size <= sum.size * rounding<Real>();
      if (degree >= 0 ? k == degree : has_ended) break;
      previous = size;
      const Real ratio = (Real(a.hi) + k + Real(a.lo)) / (Real(f.c.hi) + k + Real(f.c.lo));
      for (std::size_t j = 0; j < factors.size(); ++j) {
        const Size gap = size_of(Real(factors[j].exponent - k));
        if (k > 0 && gap < 1) uncancelled[j] = size;
        uncancelled[j] *= radii[j] * size_of(ratio) * larger<Size>(gap, 1) / (k + 1);
      }
      terms.advance(&ratio);
    }
    return sum.template rounded_to<R>();
  }

  template <class Real>
  static ComplexEstimate<R> integral(const Parameters& f) {
    const auto [sum, first_step] = euler_integral<Real>(f.a, f.c - f.a, f.arguments);
    ComplexEstimate<R> finite_part = sum.template rounded_to<R>() * principal_power(Wide(first_step), f.a);
    // Next to a pole in c, 1 / B no longer cancels the finite part's pole, whose residue may be a small
    // difference.
    const auto pole_gap = [](const Wide& x) { return x.hi < 0.5 ? R(abs((x - nearest_whole(x)).hi)) : R(1); };
    if (pole_gap(f.c) < near_pole) {
      const R gap = smaller(pole_gap(f.a), pole_gap(f.c - f.a));
      finite_part =
          finite_part + ComplexEstimate<R>{0, R(static_cast<R>(rounding<Real>()) * 8 / gap)}.balanced();
    }
    return finite_part * reciprocal_beta(f.a, f.c - f.a);
  }
};

}  // namespace antideriv::detail
