// Integrates one panel's series term by term, for a weight with logarithms. At an end, each W_a has a power
// of log t beside it.
#pragma once

#include <antideriv/series/logarithms.hpp>
#include <antideriv/series/panel_sum.hpp>

namespace antideriv::detail {

template <class Real, Features Has>
class LogarithmPanelSum {
  using R = Plain<Real>;
  using Wide = Twofold<R>;

 public:
  /// The panel has one moment, without a pole.
  [[ANTIDERIV_NOINLINE]] static void add(const Panel<R, Has>& panel, Divergences<R> Piece<R>::*end,
                                         const R& slack, Piece<R>& piece) {
    const LocalMoment<R, Has>& moment = panel.moments[0];
    piece.conditional = piece.conditional || moment.order <= -1;
    if (moment.order < -max_cancelling_order) return piece.diverge(moment.order + 1, end);
    LogarithmPanelSum sum(panel, end == nullptr, moment.order <= -1 ? slack : R(0));
    sum.run();
    const RealEstimate<R> factor = panel.prefactor().times(moment.scale);
    piece.integral.add(factor.times(sum.integral()));
    for (const Divergence<R>& own : sum.divergences_)
      (piece.*end).push_back({own.order, factor.times(own.coefficient), own.logarithms});
  }

 private:
  /// factor (log t)^logarithms W_a
  struct Share {
    Real factor = 1;
    int logarithms = 0;
    R peak = 0;  // Of its coefficients' sizes.
  };

  LogarithmPanelSum(const Panel<R, Has>& panel, bool is_symmetric, const R& slack)
      : panel_(panel),
        moment_(panel.moments[0]),
        series_(panel, slack),
        is_symmetric_(is_symmetric),
        shares_(series_.count()) {
    for (const auto& slope : panel.slopes) series_.add_slope(converted<Real>(slope));
    if (panel.weight.wave.oscillates()) unit_ = panel.template oscillation<Real>(slack);
    for (std::size_t a = 0; a < shares_.size(); ++a) {
      for (std::size_t i = 0; i < series_.logarithms.size(); ++i) {
        const LocalLogarithm<R>& logarithm = series_.logarithms[i];
        // The binomial theorem, for (value + L + multiple log t)^power.
        for (int k = 1; k <= logarithm.power - series_.power_in(a, i); ++k, ++shares_[a].logarithms)
          shares_[a].factor =
              shares_[a].factor * narrow<Real>(logarithm.multiple) * (logarithm.power + 1 - k) / k;
      }
    }
  }

  void run() {
    int least_terms = static_cast<int>(larger<R>(0, -moment_.order.hi)) + 1;
    for (const LocalLogarithm<R>& logarithm : series_.logarithms) least_terms += logarithm.power;
    const int least_quiet = 2 + static_cast<int>(panel_.slopes.size());
    for (int k = 0, quiet = 0; k <= least_terms || quiet < least_quiet; ++k, series_.advance()) {
      ++quiet;
      for (std::size_t a = 0; a < shares_.size(); ++a) {
        const R& size = series_.size_of_terms(a);
        shares_[a].peak = larger(shares_[a].peak, size);
        if (size > shares_[a].peak * rounding<Real>() / 4) quiet = 0;
        if (leading(shares_[a].factor) != 0) add_coefficient(k, a);
      }
    }
  }

  void add_coefficient(int k, std::size_t a) {
    const Complex<Real>& z = series_.coefficient_of(a);
    const Real c = (unit_.re * z.re - unit_.im * z.im) * shares_[a].factor;
    // A sine's first coefficient is as accurate as it is small.
    const R size = (k == 0 ? size_of(c) : R(series_.size_of_terms(a) * size_of(shares_[a].factor)));
    for (int i = 0; i <= std::max(moment_.numerator.degree(), 0); ++i) {
      const Real own = moment_.numerator.is_zero() ? Real(1) : narrow<Real>(moment_.numerator[i]);
      const Wide order = moment_.order + (k + i + 1);
      const Real weight = own * integral_of_power(order, shares_[a].logarithms);
      if (!is_symmetric_ || (k + i) % 2 == 0) sum_ += Wide(Real(c * weight));
      size_ += size_of(c) * size_of(weight);
      noise_ += size * size_of(weight);
      if (order.hi <= 0 && leading(Real(c * own)) != 0)
        add_divergences(order, shares_[a].logarithms, Wide(Real(c * own)), size * size_of(own));
    }
  }

  // The distance to the end is this times t.
  [[nodiscard]] Wide cut() const {
    return panel_.frame.at_infinity ? 1 / panel_.frame.step : abs(panel_.frame.step);
  }

  // The finite part of t^(order - 1) (log t)^logarithms from 0 to 1.
  [[nodiscard]] Real integral_of_power(const Wide& order, int logarithms) const {
    const Real first = order.hi == 0 ? narrow<Real>(log(cut())) : Real(1 / narrow<Real>(order));
    Real value = first;
    for (int p = 1; p <= logarithms; ++p) value = -value * first * p / (order.hi == 0 ? p + 1 : 1);
    return value;
  }

  [[ANTIDERIV_COLD]] void add_divergences(const Wide& order, int logarithms, const Wide& c, const R& size) {
    LogProduct<R> unscale;
    unscale.multiply(cut(), -order);
    RealEstimate<R> term = unscale.value().times(RealEstimate<R>{c, 4 * size * rounding<Real>(), size});
    for (int p = logarithms; p >= 0; --p) {
      divergences_.push_back({order, term, p});
      term = term.times(-log(cut()) * p / (logarithms - p + 1));
    }
  }

  [[nodiscard]] RealEstimate<R> integral() const {
    R relative = moment_.parameter_error + rounding<Real>() * (2 + panel_.growth / 2) +
                 moment_.numerator_error / moment_.numerator_size;
    for (const LocalLogarithm<R>& logarithm : series_.logarithms) {
      R size = abs(logarithm.value.hi) + abs(logarithm.multiple.hi);
      for (std::size_t j = 0; j < logarithm.counts.size(); ++j)
        size +=
            abs(logarithm.counts[j].hi) * (size_of(panel_.factors[j].p) + size_of(panel_.factors[j].q)) / 4;
      relative +=
          logarithm.power * (rounding<Real>() + (logarithm.error == 0 ? R(0) : R(logarithm.error / size)));
    }
    // On a symmetric panel the odd terms count in the size, and so half of all do.
    const int halves = is_symmetric_ ? 2 : 1;
    return {sum_ * halves, (size_ * relative + noise_ * rounding<Real>()) * halves,
            larger<R>(size_, abs(sum_.hi) * halves)};
  }

  const Panel<R, Has>& panel_;
  const LocalMoment<R, Has>& moment_;
  LogarithmCoefficients<Real, Complex<Real>> series_;
  bool is_symmetric_;
  std::vector<Share> shares_;
  Complex<Real> unit_ = 1;
  Wide sum_;
  R size_ = 0, noise_ = 0;
  Divergences<R> divergences_;
};

}  // namespace antideriv::detail
