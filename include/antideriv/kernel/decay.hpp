// A stretched panel under an exponential. The ellipse lies in a circle whose image in x is a circle again, so
// the exponential is largest where that meets the axis behind the heavier end.
#pragma once

#include <antideriv/kernel/order.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class V>
class PanelDecay {
  using Term = KernelTerm<V>;
  using Register = typename Roots<V>::Register;

 public:
  /// With infinity's, and that of the place where the exponential has grown by `max_rise`.
  RatioRange<V> ratios;

  /// A bent one must fall, with a power below 1, and the panel be off the origin.
  [[ANTIDERIV_ALWAYS_INLINE]] static bool suits(const Term& term, const KernelPanel<V>& panel,
                                                const Mask<V>& lanes) {
    if (term.oscillates || term.observer != nullptr || term.is_steep() ||
        term.positive_power() > max_positive_power)
      return false;
    const V& rate = term.wave->rate.hi;
    return term.is_bent ? term.wave_power < 1 && !holds_in(lanes, panel.near.x <= V(0.0) || rate > V(0.0))
                        : !holds_in(lanes, abs(rate) * panel.width > V(max_span));
  }

  [[ANTIDERIV_ALWAYS_INLINE]] PanelDecay(const Term& term, KernelPanel<V>& panel, const RatioRange<V>& own)
      : term_(term),
        panel_(panel),
        rises_(term.wave->rate.hi > V(0.0)),
        span_(abs(term.wave->rate.hi) * panel.width) {
    if (term.is_bent) span_ *= rough_power(panel.near.x, term.wave_power - 1);
    const V ratio = mul_add(span_, V(1 / max_rise), V(1.0));
    ratios = {min(own.low, select(rises_, V(1.0), rough_inverse(ratio))),
              max(own.high, select(rises_, ratio, V(1.0)))};
  }

  /// Else the plain panel is as fast.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Mask<V> gains() const {
    return ratios.low < V(1 / max_plain_ratio) || ratios.high > V(max_plain_ratio);
  }

  /// Stretches the panel.
  [[ANTIDERIV_ALWAYS_INLINE]] std::size_t find_rank(const Mask<V>& lanes) {
    if (holds_in(lanes, !(ratios.high < V(max_ratio_range) * ratios.low))) return no_rank;
    panel_.is_stretched = true;
    const V s = panel_.stretch = ratios.middle();
    // Infinity is an essential singularity, which counts as one more simple pole.
    EllipseBound<V> bound = PanelGeometry<Term>(term_, panel_).bound(V(0.0), abs(V(1.0) - s) / (V(1.0) + s));
    bound.strength += V(1.0);
    const V heavy = select(rises_, V(1.0), s) * (bound.axis - V(1.0));
    const V light = select(rises_, s, V(1.0)) * (bound.axis + V(1.0));
    panel_.fall = loss();  // By Jensen's inequality.
    bound.wave = (span_ * heavy / abs(light - heavy) + panel_.fall) * rough_inverse(bound.axis);
    return bound.rank(panel_.is_fitted(), lanes);
  }

 private:
  static constexpr double max_rise = 4, max_plain_ratio = 12;
  // Past these a probe asks for fewer nodes, and drops the panels whose span would swell the estimate.
  static constexpr double max_positive_power = 7, max_span = 100;

  // Bounds the logarithm of the powers' integral over that with the exponential, which is 1 at the heavier
  // end. If they grow like x^(P - 1) at most, the first 1/k of the panel has k^-P of their integral.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V loss() const {
    Register ahead(0.0);
    for_each_finite_root(term_, [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA {
      const Register near = panel_.near.sizes.from(j);
      const Register far = panel_.far.sizes.from(j);
      const Mask<Register> rises = Register(term_.wave->rate.hi) > Register(0.0);
      const Register height = term_.height.from(j);
      const Mask<Register> is_passed =
          panel_.near.values.from(j) * panel_.far.values.from(j) * height < Register(0.0);
      const Register least = select(is_passed, rough_root(height), min(near, far));
      const Register exponent = term_.exponent.from(j);
      const Register fall = rough_quotient(select(rises, far, near), least + Register(0x1p-500));
      ahead = mul_add(select(is_passed, abs(exponent), max(-exponent, Register(0.0))),
                      rough_log2(max(fall, Register(1.0))), ahead);
    });
    const V span =
        term_.is_bent ? abs(term_.wave->rate.hi) * rough_power(panel_.width, term_.wave_power) : span_;
    const double power = (1 + term_.positive_power()) / term_.wave_power;
    // A polynomial grows faster by Chebyshev's factor of 4 for each degree.
    const V bits = mul_add(V(power), rough_log2(max(span * V(1 / power), V(1.0))),
                           Roots<V>::sum(ahead) + V(2 * term_.polynomial_degree));
    return min(min(span, span_), mul_add(bits, V(std::numbers::ln2), V(power)));
  }

  const Term& term_;
  KernelPanel<V>& panel_;
  Mask<V> rises_;
  V span_;  // Of the exponential's argument, at its steepest slope.
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
