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

/// Up to 6% too large, for |x| < 1000.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V rough_exp2(const V& x) {
  return LaneTraits<V>::of_bits(LaneTraits<V>::bits(x + V(0x1p32 + 1023)) << 32);
}

/// From above, for a normal x > 0. It is within 7% for |exponent| < 5, and saturates at 2^-999 and 2^999.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V rough_power(const V& x, double exponent) {
  return rough_exp2(
      min(max(mul_add(V(exponent), rough_log2(x), V(abs(exponent) * 0.001)), V(-999.0)), V(999.0)));
}

/// 2n for each rank.
constexpr auto exact_degrees = tabulate<rule_orders.size()>(
    [](double rank) { return 2.0 * static_cast<int>(rule_orders[static_cast<std::size_t>(rank)]); });

/// For a rank that no rule has.
constexpr std::size_t no_rank = rule_orders.size();

/// The first rank from which on suffices(rank) holds for all lanes. Its nodes fill two whole registers or
/// more.
template <class V, class Suffices>
[[ANTIDERIV_ALWAYS_INLINE]] inline std::size_t least_rank(const Mask<V>& is_fitted, const Mask<V>& lanes,
                                                          Suffices suffices) {
  constexpr std::size_t width = Across<V>::width;
  const std::size_t end = holds_in(lanes, is_fitted) ? fitted_ranks : no_rank;
  for (std::size_t rank = width == 8 ? 2 : 0; rank < end;
       rank += width == 8 && rule_orders[rank] < 40 ? 2 : 1) {
    if (!holds_in(lanes, !suffices(rank))) return rank;
  }
  return no_rank;
}

/// The same for a number of nodes that is known.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline std::size_t rank_for(const Mask<V>& is_fitted, const V& nodes,
                                                        const Mask<V>& lanes) {
  return least_rank<V>(is_fitted, lanes, [twice = nodes + nodes](std::size_t rank) ANTIDERIV_INLINE_LAMBDA {
    return twice <= V(exact_degrees[rank]);
  });
}

/// A singular point lies at u / v = -ratio, or for a pair at that distance from 0.
template <class V>
struct RatioRange {
  V low, high;

  /// The stretch that puts the nearest points equally far from the two ends, within 6%. A double's bits are
  /// its log2 within 0.09, and the nodes wait for this.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V middle() const {
    return Traits::of_bits((Traits::bits(low) + Traits::bits(high)) >> 1);
  }

  /// log2 of the range that is centred on that stretch and holds both ratios, or up to 0.35 more.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V log2_range() const {
    using Bits = typename Traits::Bits;
    const Bits gap = (Traits::bits(high) - Traits::bits(min(low, high))) >> 32;
    return Traits::of_bits(gap | Bits(0x41f0000000000000U)) - V(0x1p32 - 0.18);
  }

 private:
  using Traits = LaneTraits<V>;
};

/// Up to this |rate| + |frequency| times half the panel's length, the simple bound asks for few more nodes
/// than a probe would.
constexpr double max_bounded_wave = 16;

/// The highest rules take singular points whose ratios differ by this factor at most, unless they are graded.
constexpr double max_ratio_range = 0x1p14;

/// For a panel whose singular points are all real.
template <class V>
struct GradedRule {
  V grade, nodes;

  /// `poles` is the sum of the orders of those off the ends, and `degree` that of the polynomial factors.
  [[ANTIDERIV_ALWAYS_INLINE]] GradedRule(const RatioRange<V>& ratios, const V& poles, double degree) {
    const V range = max(ratios.log2_range(), V(min_graded_bits));
    grade = horner(grade_series, range);
    nodes = mul_add(poles, V(graded_demand_per_pole), V(36 + graded_base_demand + 0.5 * degree)) *
            horner(graded_nodes_series, range);
  }
};

/// The order of a pole at an end, which is in the rule's weight.
template <class End>
[[ANTIDERIV_ALWAYS_INLINE]] inline auto pole_at(const End& end) {
  using V = decltype(end.beta);
  return max(V(1.0) - (end.whole + end.beta), V(0.0));
}

/// Sets the panel's grade, and returns its rank.
template <class Term, class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline std::size_t graded_rank(const Term& term, KernelPanel<V>& panel,
                                                           const RatioRange<V>& ratios,
                                                           const Mask<V>& lanes) {
  const GradedRule<V> rule(ratios, V(term.poles) - (pole_at(panel.near) + pole_at(panel.far)),
                           term.polynomial_degree + 4 * term.observed_degree);
  panel.is_graded = true;
  panel.grade = rule.grade;
  return rank_for(panel.is_fitted(), rule.nodes, lanes);
}

/// The ranks whose nodes fill two whole registers or more. The last one fills up the list.
struct RegisterRanks {
  std::array<std::size_t, no_rank> ranks{};
  alignas(64) std::array<double, no_rank> exact_degrees{}, log_scales{};
};

/// n nodes suffice if 2n log rho >= demand + (strength - 1) log(2n / tanh log rho). The ellipse has the
/// semi-major axis `axis`, and `degree` is that of the polynomial factors with the ends' whole powers.
template <class V>
struct EllipseBound {
  V axis, strength, degree, wave;

  /// The ellipse passes through the nearest singular point, whose own axis is 1 / reach. For exp(mu t) and 16
  /// nodes the best axis is 32 / mu; with axis 16 the fewest nodes are enough.
  [[ANTIDERIV_ALWAYS_INLINE]] static V axis_for(const V& reach, const V& wave) {
    return rough_inverse(max(reach * V(1 + 0x1p-12), max(wave * V(1.0 / 32), V(1.0 / 16))));
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] std::size_t rank(const Mask<V>& is_fitted,
                                                          const Mask<V>& lanes) const {
    if constexpr (std::same_as<V, double> && batch_width >= 4) {
      return rank_where(is_fitted, 0, 0, [](const Batch& /*log_rho*/) { return Mask<Batch>(true); });
    } else {
      const V own = log_rho();
      const V rest = mul_add(degree, own, demand());
      return least_rank<V>(is_fitted, lanes, [&](std::size_t k) ANTIDERIV_INLINE_LAMBDA {
        return V(exact_degrees[k]) * own >= mul_add(V(log_scales[k]), strength - V(1.0), rest);
      });
    }
  }

  /// For one integral, with a rank in each lane, which needs no logarithm. is_free(log rho) may rule an
  /// ellipse out, for points that see a strength less by `relief` and a degree less by `spared`.
  template <class IsFree>
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] std::size_t rank_where(bool is_fitted, double relief, double spared,
                                                                IsFree is_free) const {
    for (std::size_t first = 0; first < no_rank; first += batch_width) {
      const Batch room = max(load_lanes<Batch>(&usable.exact_degrees[first]) - Batch(degree), Batch(0.5));
      const Batch scale = load_lanes<Batch>(&usable.log_scales[first]);
      const Batch total = mul_add(scale, Batch(strength - 1), Batch(demand()));
      const Batch needed = total * rough_inverse(room);
      // Above cosh, up to the largest axis.
      const Batch square = needed * needed;
      const Batch cosh = mul_add(mul_add(square, Batch(1.0 / 560), Batch(1.0 / 24)), square * square,
                                 mul_add(square, Batch(0.5), Batch(1.0)));
      std::uint32_t set = set_of(
          cosh <= Batch(axis) &&
          is_free(rough_quotient(mul_add(Batch(0.92) - scale, Batch(relief), total), room + Batch(spared))));
      if (set == 0) continue;
      // By branches, so that the nodes need not wait for it.
      for (; set % 2 == 0; set /= 2) ++first;
      return is_fitted && usable.ranks[first] >= fitted_ranks ? no_rank : usable.ranks[first];
    }
    return no_rank;
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V rough_nodes() const {
    return mul_add(mul_add(V(4.6), strength - V(1.0), demand()), rough_inverse(log_rho()), degree) * V(0.5);
  }

 private:
  // The last logarithm for each rank, where 2n log rho = 45.
  static constexpr std::array<double, no_rank> log_scales{2.78, 3.23, 3.59, 3.90, 4.18, 4.43, 4.66, 4.87,
                                                          5.06, 5.39, 5.68, 5.94, 6.17, 6.37, 6.56, 6.73};
  static constexpr RegisterRanks usable = [] {
    RegisterRanks own;
    for (std::size_t k = 0, rank = 0; k < no_rank; ++k, rank = std::min(rank + 1, no_rank - 1)) {
      while (rule_orders[rank] % batch_width != 0 || rule_orders[rank] < 2 * batch_width) ++rank;
      own.ranks[k] = rank;
      own.exact_degrees[k] = exact_degrees[rank];
      own.log_scales[k] = log_scales[rank];
    }
    return own;
  }();

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V log_rho() const {
    return rough_log2(axis + rough_root(max(mul_add(axis, axis, V(-1.0)), V(0.0)))) * V(std::numbers::ln2);
  }

  // Without the degree's share of log rho.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V demand() const {
    return mul_add(strength, V(-0.92), mul_add(wave, axis, mul_add(degree, V(0.35), V(38.6))));
  }
};

/// A point 1 / x times as far as the nearest counts with s x + (1 - s) x^4 of its strength, for this s.
constexpr double linear_share = 0.36;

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
    return Roots<V>::most(largest);
  }

  /// For moderate exponents, and a wave whose argument is within `wave` |t| of that in the middle. The
  /// ellipse passes through the nearest singular point, or one of this reach.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] EllipseBound<V> bound(const V& wave, const V& reach = V(0.0)) const {
    PerRoot<V> reaches;
    const V axis = EllipseBound<V>::axis_for(max(find_reaches(reaches), reach), wave);
    Register each(0.0);
    for_each_root(term_, [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA {
      const Register x = reaches.from(j) * Register(axis);
      each = mul_add(term_.strength.from(j) * x,
                     mul_add(x * x * x, Register(1 - linear_share), Register(linear_share)), each);
    });
    return {axis, Roots<V>::sum(each), panel_.near.whole + panel_.far.whole + V(term_.polynomial_degree),
            wave};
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
