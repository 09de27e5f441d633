// Integrates one panel's series term by term, for each moment.
#pragma once

#include <antideriv/number/limits.hpp>
#include <antideriv/result.hpp>
#include <antideriv/series/panel.hpp>

namespace antideriv::detail {

/// coefficient * s^(order - 1) (log s)^logarithms ds with order <= 0, where s is the distance to the end (1/y
/// at infinity).
template <class R>
struct Divergence {
  Twofold<R> order;
  RealEstimate<R> coefficient;
  int logarithms = 0;
};

template <class R>
using Divergences = SmallVector<Divergence<R>, 2>;

/// The integral of a weight between two neighbouring singular points or limits.
template <class R, class Value = Twofold<R>>
struct Piece {
  Estimate<Value> integral;        ///< The finite part, where an end diverges.
  Divergences<R> low, high;        ///< What diverges at each end, over the real field.
  bool conditional = false;        ///< The integral of the absolute value is infinite.
  bool beyond_cancelling = false;  ///< A divergence is listed with a stand-in coefficient.
  Fault fault;

  void diverge(const Twofold<R>& order, Divergences<R> Piece::*end) {
    (this->*end).push_back({order, {1}});
    beyond_cancelling = true;
  }
};

/// One moment's integral over 0 <= t <= 1 for a panel at an end, else over -1 <= t <= 1. Powers that diverge
/// at t = 0 give their finite part (Hadamard's).
template <class Real, Features Has>
class MomentSum {
  using R = Plain<Real>;
  using Wide = Twofold<R>;
  using Z = FieldOf<Real, Has>;
  using Value = FieldOf<Wide, Has>;

 public:
  MomentSum(const Panel<R, Has>& panel, std::size_t position, bool is_symmetric)
      : moment(panel.moments[position]),
        index(position),
        panel_(panel),
        is_symmetric_(is_symmetric),
        last_divergent_(moment.order <= -1 ? static_cast<int>(floor(-moment.order).hi) : -1),
        first_power_(narrow<Real>(moment.order + 1)) {}

  /// Takes the coefficient of t^k, with the size of all that later ones are made from. Says if more are
  /// needed.
  [[ANTIDERIV_ALWAYS_INLINE]] bool add(int k, const Z& c, const R& state_size) {
    Z& sum = k < head_terms ? head_ : tail_;
    if (is_plain_) {
      add_term(k, c, sum);
    } else {
      Z row(0);
      for (int i = 0; i <= moment.numerator.degree(); ++i) {
        const Z product = c * narrow<Real>(moment.numerator[i]);
        if (is_symmetric_ && (k + i) % 2 == 1) odd_size_ += size_of(product) / (k + i + 1);
        add_term(k + i, product, row);
      }
      sum += row;
    }
    quiet_ = state_size > rounding_ / 4 ? 0 : quiet_ + 1;
    return quiet_ < 2 || k <= last_divergent_;
  }

  [[nodiscard]] Estimate<Value> integral() const {
    const int halves = is_symmetric_ ? 2 : 1;
    const R roundings = R(1.5 + std::sqrt(moment.numerator.degree() + 1.0) / 2) + panel_.growth / 2;
    const R error =
        size_ * (rounding_ * roundings + moment.parameter_error) + odd_size_ * moment.parameter_error;
    return {Value(converted<Wide>(Z(head_ * Real(halves)))) + converted<Wide>(Z(tail_ * Real(halves))),
            error * halves + moment.numerator_error};
  }

  const LocalMoment<R, Has>& moment;
  std::size_t index;
  int pole = moment.pole;
  Divergences<R> divergences;  ///< Without the prefactor.

 private:
  [[ANTIDERIV_ALWAYS_INLINE]] void add_term(int k, const Z& c, Z& sum) {
    if (is_symmetric_ && k % 2 == 1) return;
    const Z term =
        k <= last_divergent_ ? finite_part(c, moment.order + (k + 1)) : Z(c / Real(first_power_ + k));
    size_ += size_of(term);
    sum += term;
  }

  // Of c t^(order - 1).
  [[ANTIDERIV_COLD]] Z finite_part(const Z& c, const Wide& order) {
    if constexpr (Has.complex_field) {
      return c / narrow<Real>(order);
    } else {
      if (leading(c) == 0) return c;
      const Wide cut = panel_.frame.at_infinity ? 1 / panel_.frame.step : abs(panel_.frame.step);
      if (order.hi <= 0) {
        LogProduct<R> unscale;
        unscale.multiply(cut, -order);
        divergences.push_back({order, unscale.value().times(Wide(c))});
      }
      return narrow<Real>(order.hi == 0 ? Wide(c) * log(cut) : Wide(c) / order);
    }
  }

  const Panel<R, Has>& panel_;
  bool is_symmetric_;
  bool is_plain_ = moment.numerator.is_zero();
  int last_divergent_;
  int quiet_ = 0;
  Real first_power_;
  R rounding_ = rounding<Real>();
  Z head_{}, tail_{};  // Apart, so that the tail is rounded at its own size.
  R size_ = 0;
  R odd_size_ = 0;  // Odd terms integrate to zero, but not their products with the error of W.
};

/// Calls use(series, project), where project(series.coefficient()) is a coefficient of the panel's W times
/// its oscillation.
template <class Real, Features Has, class Use>
void with_coefficients(const Panel<Plain<Real>, Has>& panel, const Plain<Real>& slack, Use use) {
  if constexpr (Has.waves) {
    if (panel.weight.wave.oscillates()) {
      WeightCoefficients<Real, Complex<Real>> series(panel.factors);
      for (const auto& slope : panel.slopes) series.add_slope(converted<Real>(slope));
      const Complex<Real> unit = panel.template oscillation<Real>(slack);
      return use(series, [&](const Complex<Real>& c) -> Real { return unit.re * c.re - unit.im * c.im; });
    }
  }
  if constexpr (Has.complex_field) {
    if (std::any_of(panel.factors.begin(), panel.factors.end(), [](const auto& f) { return f.p.im != 0; })) {
      WeightCoefficients<Complex<Real>> series(panel.factors);
      return use(series, [](const Complex<Real>& c) { return c; });
    }
  }
  WeightCoefficients<Real> series(panel.factors);
  for (const auto& slope : panel.slopes) series.add_slope(narrow<Real>(slope.re));
  use(series, [](const Real& c) { return FieldOf<Real, Has>(c); });
}

/// Over the complex field, the weight where the last panel ended. From a singular point it and the integrals
/// lack the factor first_step^(order + 1), and the weight's regular part is 1 there.
template <class R>
struct Continuation {
  ComplexEstimate<Twofold<R>> weight{1};
  R first_step = 0;

  /// Crosses a panel whose W(1) and W(-1) are even + odd and even - odd, and returns its prefactor.
  ComplexEstimate<Twofold<R>> cross(const Twofold<R>& step, bool is_symmetric,
                                    const Complex<Twofold<R>>& even, const Complex<Twofold<R>>& odd,
                                    const R& error) {
    using Value = ComplexEstimate<Twofold<R>>;
    const Value length = Value{step}.balanced();
    if (!is_symmetric) first_step = step.hi;
    const Value centre = is_symmetric ? weight * Value{even - odd, error}.inverse() : length.inverse();
    weight = centre * Value{even + odd, error};
    return centre * length;
  }
};

/// Adds each moment's integral over the panel to its piece, from one run of the recurrence. A panel at no
/// `end` is symmetric about its centre.
template <class Real, class R, Features Has, class Integral>
[[ANTIDERIV_NOINLINE]] void add_panel(const Panel<R, Has>& panel, Divergences<R> Integral::*end,
                                      const R& slack, std::span<Integral> pieces,
                                      Continuation<R>& continuation) {
  using Wide = Twofold<R>;
  SmallVector<MomentSum<Real, Has>, 1> sums;
  bool diverges = false;
  for (std::size_t m = 0; m < pieces.size(); ++m) {
    const Wide& order = panel.moments[m].order;
    if (order <= -1) diverges = pieces[m].conditional = true;
    if (!Has.complex_field && order < -max_cancelling_order) {
      pieces[m].diverge(order + 1, end);
    } else {
      sums.push_back({panel, m, end == nullptr});
    }
  }
  FieldOf<Real, Has> even{}, odd{};  // Of W(1) - 1, so that they are rounded at their own size.
  R size = 0;
  with_coefficients<Real>(panel, diverges ? slack : R(0), [&](auto& series, auto project) {
    for (;; series.advance()) {
      const int k = series.index();
      bool needs_more = false;
      for (MomentSum<Real, Has>& sum : sums)
        needs_more |= sum.add(k, project(series.coefficient(sum.pole)), series.state_size(sum.pole));
      if (Has.complex_field && k > 0) {
        (k % 2 == 0 ? even : odd) += project(series.coefficient());
        size += series.state_size();
      }
      if (!needs_more) break;
    }
  });
  Estimate<FieldOf<Wide, Has>> prefactor;
  if constexpr (Has.complex_field) {
    prefactor =
        continuation.cross(panel.frame.step, end == nullptr, 1 + converted<Wide>(even), converted<Wide>(odd),
                           (size * rounding<Real>() + panel.parameter_error) / 2);
  } else {
    prefactor = panel.prefactor();
  }
  for (const MomentSum<Real, Has>& sum : sums) {
    const auto& scale = sum.moment.scale;
    const auto factor = scale.value == 1 && scale.exponent == 0 ? prefactor : prefactor.times(scale);
    pieces[sum.index].integral.add(factor.times(sum.integral()));
    if constexpr (!Has.complex_field) {
      for (const Divergence<R>& own : sum.divergences)
        (pieces[sum.index].*end).push_back({own.order, factor.times(own.coefficient)});
    }
  }
}

/// A moment's antiderivative at the panel's centre by repeated integration by parts,
///     exp(lambda y) sum (-1)^k f^(k)(y) / lambda^(k+1),
/// for a panel whose step is 1 / |lambda| and whose singular points are many steps away. `series` gives the
/// coefficients of f.
template <class Real, Features Has, class Series>
RealEstimate<Plain<Real>> sum_by_parts(const Panel<Plain<Real>, Has>& panel,
                                       const LocalMoment<Plain<Real>, Has>& moment, Series series) {
  using R = Plain<Real>;
  const R eps = rounding<Real>();
  const Complex<Real> ratio = Complex<Real>(-1) / converted<Real>(panel.slopes[0]);
  const Polynomial<Twofold<R>> numerator =
      moment.numerator.is_zero() ? Polynomial<Twofold<R>>{1} : moment.numerator;
  Complex<Real> sum;
  Complex<Real> multiplier = -ratio;  // (-1)^k k! / (lambda step)^(k+1)
  R size = 0;
  R last = 0;
  // The series is asymptotic. At the engine's clearance it needs fewer than one term for each bit.
  const int max_terms = 3 * precision_bits<R>();
  for (int k = 0, quiet = 0; quiet < 2 && k < max_terms; series.advance()) {
    const Real c = series.coefficient(moment.pole);
    Complex<Real> later = multiplier;
    R weights = 0;
    for (int i = 0; i <= numerator.degree(); ++i) {
      sum += later * Real(c * narrow<Real>(numerator[i]));
      weights += size_of(later) * size_of(numerator[i]);
      later = later * ratio * Real(k + i + 1);
    }
    size += weights * size_of(c);
    last = weights * series.state_size(moment.pole);
    quiet = last > eps * size / 4 ? 0 : quiet + 1;
    multiplier = multiplier * ratio * Real(++k);
  }
  if (panel.weight.wave.oscillates()) sum *= panel.template oscillation<Real>(0);
  const R error = size * (2 * eps + moment.parameter_error + moment.numerator_error) + last;
  return panel.prefactor().times(moment.scale).times(RealEstimate<R>{sum.re, error, size_of(sum)});
}

}  // namespace antideriv::detail
