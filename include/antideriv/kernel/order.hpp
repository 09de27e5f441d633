// The order of a panel's Gauss rule, from its singular points. With t = u - v, the rule's error is about
// M rho^(-2n), where M is the integrand's size on the ellipse with foci -1 and 1 and semi-axes that sum to
// rho. docs/methods.md derives the two bounds on M.
#pragma once

#include <antideriv/kernel/grade.hpp>
#include <antideriv/kernel/panel.hpp>
#include <antideriv/kernel/rule.hpp>
#include <numbers>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// Within 0.001, for a normal x > 0.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V rough_log2(const V& x) {
  using Traits = LaneTraits<V>;
  using Bits = typename Traits::Bits;
  const V m =
      Traits::of_bits((Traits::bits(x) & Bits(0x000fffffffffffffU)) | Bits(0x3ff0000000000000U)) - V(1.0);
  const V k = Traits::of_bits((Traits::bits(x) >> 52) | Bits(0x4330000000000000U)) - V(0x1p52 + 1023);
  return mul_add(m * m, mul_add(m, V(0.1564), V(-0.5773)), mul_add(m, V(1.4209), k));
}

/// Within 6%, for |x| < 1000.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V rough_exp2(const V& x) {
  return LaneTraits<V>::of_bits(LaneTraits<V>::bits(x + V(0x1p32 + 1023)) << 32);
}

/// 2n for each rank.
constexpr auto exact_degrees = tabulate<rule_orders.size()>(
    [](double rank) { return 2.0 * static_cast<int>(rule_orders[static_cast<std::size_t>(rank)]); });

/// For a rank that no rule has.
constexpr std::size_t no_rank = rule_orders.size();

/// The first rank from which on suffices(rank) holds for all lanes. Its nodes fill two whole registers or
/// more.
template <class V, class Suffices>
[[ANTIDERIV_ALWAYS_INLINE]] inline std::size_t least_rank(const KernelPanel<V>& panel, const Mask<V>& lanes,
                                                          Suffices suffices) {
  constexpr std::size_t width = Across<V>::width;
  const bool is_fitted = holds_in(lanes, panel.is_fitted());
  const std::size_t end = is_fitted ? fitted_ranks : no_rank;
  for (std::size_t rank = width == 8 ? 2 : 0; rank < end;
       rank += width == 8 && rule_orders[rank] < 40 ? 2 : 1) {
    if (!holds_in(lanes, !suffices(rank))) return rank;
  }
  return no_rank;
}

/// The same for a number of nodes that is known.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline std::size_t rank_for(const KernelPanel<V>& panel, const V& nodes,
                                                        const Mask<V>& lanes) {
  return least_rank(panel, lanes, [twice = nodes + nodes](std::size_t rank) ANTIDERIV_INLINE_LAMBDA {
    return twice <= V(exact_degrees[rank]);
  });
}

/// A singular point lies at u / v = -ratio, or for a pair at that distance from 0.
template <class V>
struct RatioRange {
  V low, high;

  /// The stretch that puts the nearest points equally far from the two ends.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V middle() const { return rough_root(low * high); }
};

/// For a panel whose singular points are all real: sets its grade, and returns its rank.
template <class Term, class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline std::size_t graded_rank(const Term& term, KernelPanel<V>& panel,
                                                           const RatioRange<V>& ratios,
                                                           const Mask<V>& lanes) {
  const V range = rough_log2(max(ratios.high / ratios.low, V(min_graded_ratio)));
  panel.is_graded = true;
  panel.grade = horner(grade_series, range);
  // A pole at an end is in the rule's weight.
  const auto own_pole = [](const KernelPoint<V>& end) {
    return max(V(1.0) - (end.whole + end.beta), V(0.0));
  };
  const double demand = 36 + graded_base_demand + graded_demand_per_pole * term.poles +
                        0.5 * term.polynomial_degree + 2 * term.observed_degree;
  const V nodes = mul_add(own_pole(panel.near) + own_pole(panel.far), V(-graded_demand_per_pole), V(demand)) *
                  horner(graded_nodes_series, range);
  return rank_for(panel, nodes, lanes);
}

/// n nodes suffice if 2n log rho >= demand + (strength - 1) log(2n / tanh log rho).
template <class V>
struct EllipseBound {
  // The last logarithm for each rank, where 2n log rho = 45.
  static constexpr std::array<double, no_rank> log_scales{2.78, 3.23, 3.59, 3.90, 4.18, 4.43, 4.66, 4.87,
                                                          5.06, 5.39, 5.68, 5.94, 6.17, 6.37, 6.56, 6.73};
  V log_rho, strength, demand;

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] std::size_t rank(const KernelPanel<V>& panel,
                                                          const Mask<V>& lanes) const {
    return least_rank(panel, lanes, [&](std::size_t own) ANTIDERIV_INLINE_LAMBDA {
      return V(exact_degrees[own]) * log_rho >= mul_add(V(log_scales[own]), strength - V(1.0), demand);
    });
  }
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V rough_nodes() const {
    return mul_add(V(4.6), strength - V(1.0), demand) / (log_rho + log_rho);
  }
};

/// The singular points off a panel.
template <class Term>
class PanelGeometry {
  using V = typename Term::V;
  using Register = typename Roots<V>::Register;

 public:
  [[ANTIDERIV_ALWAYS_INLINE]] PanelGeometry(const Term& term, const KernelPanel<V>& panel)
      : term_(term), panel_(panel) {}

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] RatioRange<V> ratios() const {
    Register low(0x1p500);
    Register high(0x1p-500);
    for_each_root(term_, [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA {
      const Register ratio = rough_quotient(panel_.near.sizes.from(j), panel_.far.sizes.from(j));
      const Mask<Register> counts = is_point(j);
      low = select(counts, min(low, ratio), low);
      high = select(counts, max(high, ratio), high);
    });
    return {Roots<V>::least(low), Roots<V>::most(high)};
  }

  /// For each singular point, one over the semi-major axis of the ellipse through it. Returns the largest.
  [[ANTIDERIV_ALWAYS_INLINE]] V find_reaches(PerRoot<V>& reaches) const {
    const Register stretch(panel_.stretch);
    Register largest(0.0);
    for_each_root(term_, [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA {
      Register gap = abs(mul_add(panel_.far.values.from(j), stretch, -panel_.near.values.from(j)));
      if (has_pair(term_, j)) {
        const Register w_gap(mul_add(panel_.far.w, panel_.stretch, -panel_.near.w));
        gap = rough_root(mul_add(gap, gap, term_.height.from(j) * w_gap * w_gap));
      }
      const Register sum = mul_add(panel_.far.sizes.from(j), stretch, panel_.near.sizes.from(j));
      const Register reach = select(is_point(j), rough_quotient(gap, sum), Register(0.0));
      reaches.set_from(j, reach);
      largest = max(largest, reach);
    });
    return Roots<V>::most(largest) * V(1 + 0x1p-12);
  }

  /// For moderate exponents, and a wave whose argument is within `wave` |t| of that in the middle. The
  /// ellipse passes through the nearest singular point.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] EllipseBound<V> bound(const V& wave) const {
    PerRoot<V> reaches;
    // For exp(mu t) and 16 nodes the best axis is 32 / mu; with axis 16 the fewest nodes are enough.
    const V reach = max(find_reaches(reaches), max(wave * V(1.0 / 32), V(1.0 / 16)));
    const V axis = rough_inverse(reach);
    Register each(0.0);
    for_each_root(term_, [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA {
      const Register x = reaches.from(j) * Register(axis);
      each = mul_add(term_.strength.from(j) * x, mul_add(x * x * x, Register(0.64), Register(0.36)), each);
    });
    const V strength = Roots<V>::sum(each);
    const V log_rho =
        rough_log2(axis + rough_root(max(mul_add(axis, axis, V(-1.0)), V(0.0)))) * V(std::numbers::ln2);
    const V degree = panel_.near.whole + panel_.far.whole + V(term_.polynomial_degree);
    const V demand =
        mul_add(degree, log_rho + V(0.35), mul_add(wave, axis, mul_add(strength, V(-0.92), V(38.6))));
    return {log_rho, strength, demand};
  }

 private:
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Mask<Register> is_point(std::size_t j) const {
    return min(min(panel_.near.sizes.from(j), panel_.far.sizes.from(j)), term_.strength.from(j)) >
           Register(0.0);
  }

  const Term& term_;
  const KernelPanel<V>& panel_;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
