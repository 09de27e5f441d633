// A term's gradient on one panel, as further sums over its nodes: f y^k / B for the coefficients of a base B,
// and f log B for its exponent. docs/derivatives.md derives what an end on a root adds.
#pragma once

#include <antideriv/kernel/node_values.hpp>
#include <antideriv/kernel/shared/leaves.hpp>
#include <antideriv/kernel/shared/slope_rule.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// A sum, and that of its terms' sizes.
template <class Register>
struct SignedSum {
  Register value, size;

  template <class Nodes>
  [[ANTIDERIV_ALWAYS_INLINE]] void add(const Nodes& terms) {
    value += sum_of_parts(terms);
    size += sum_of_parts(abs(terms));
  }
  [[ANTIDERIV_ALWAYS_INLINE]] void clear() { value = size = Register(0.0); }
};

template <class V>
class GradientNodes {
  using Lanes = Across<V>;
  using Register = typename Lanes::Register;
  using Sum = SignedSum<Register>;

 public:
  /// `sums` are numbered as GradientSum says, and `factor` has the panel's width in it.
  [[ANTIDERIV_ALWAYS_INLINE]] GradientNodes(const LeafTerm<V>& term, const KernelPanel<V>& panel,
                                            std::size_t rank, const Mask<V>& lanes, const V& factor,
                                            Sum* sums)
      : term_(term),
        panel_(panel),
        rule_(rank, panel, lanes),
        order_(rule_orders[rank]),
        lanes_(lanes),
        factor_(factor),
        sums_(sums) {
    if (term.has_wave) wave.take(term, panel);
    total.clear();
  }

  template <bool HasRoot>
  [[ANTIDERIV_ALWAYS_INLINE]] void add_all() {
    if constexpr (HasRoot) {
      logarithm.clear();
      finite_part.clear();
    }
    std::size_t i = 0;
    if constexpr (Lanes::width >= 4) {
      for (; order_ - i > 4 * Lanes::width || order_ - i == 3 * Lanes::width; i += 3 * Lanes::width)
        add<HasRoot, 0, 1, 2>(i);
    }
    if constexpr (Lanes::width > 1) {
      for (; i < order_; i += 2 * Lanes::width) add<HasRoot, 0, 1>(i);
    } else {
      for (; i < order_; ++i) add<HasRoot, 0>(i);
    }
  }

  // Where a root is an end, s is the rule's distance to it and t = 1 - s.
  V direction;                            ///< ds / du
  V own_power;                            ///< That of a line whose 1 / B has only a finite part there, or 0.
  std::array<Mask<V>, max_roots> is_own;  ///< Says which leaf that is. Its 1 / B is left out of the sums.
  bool has_own = false;

  PanelWave<V> wave;
  Sum total;
  Sum logarithm;                   ///< What the nodes miss of the integral of f log s.
  Sum finite_part;                 ///< The integral of t s^own_power (d/ds) (f / s^own_power).
  Register noise = Register(0.0);  ///< From the cofactor or the cosine, in eps.

 private:
  /// A factor that may change its sign, and its derivative in y.
  template <class Nodes>
  struct Modulation {
    Nodes value, slope;
  };

  // An idle lane may hold anything.
  template <class Nodes>
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Nodes unless_idle(const Nodes& x, double otherwise) const {
    if constexpr (std::same_as<V, double>) {
      return x;
    } else {
      return select(Mask<Nodes>(lanes_), x, Nodes(otherwise));
    }
  }

  template <bool HasRoot, std::size_t... I>
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void add(std::size_t first) {
    using Nodes = Bundle<Register, I...>;
    const Nodes rule_v = rule_.template load<I...>(&SlopeRule::v, first);
    const Nodes rule_u = rule_.template load<I...>(&SlopeRule::u, first);
    Nodes v = rule_v;
    Nodes u = rule_u;
    const Nodes speed = panel_.is_stretched ? stretch_nodes(panel_, v, u) : Nodes(1.0);
    Nodes weight = rule_.template load<I...>(&SlopeRule::weights, first) * Nodes(factor_) * speed;
    const Nodes y =
        unless_idle(mul_add(Nodes(panel_.near.homogeneous_x), v, Nodes(panel_.far.homogeneous_x) * u), 0);

    std::array<Nodes, max_roots> logarithms, inverses;
    PowerProduct<Nodes> powers = wave.constant.template broadcast<Nodes>();
    Nodes rate(term_.has_exponential ? term_.wave->rate.hi : V(0.0));  // d log(weight) / dy
    Nodes rate_size = abs(rate);
    std::size_t l = 0;
    for (RootSet rest = term_.bases; rest != 0; rest &= rest - 1, ++l) {
      const std::size_t b = first_of(rest);
      const Nodes base = unless_idle(base_at(term_, panel_, b, v, u, weight), 1);
      const SplitLogarithm<Nodes> split = split_logarithm(abs(base));
      powers.multiply(split, term_.exponent[b], term_.exponent_low[b]);
      logarithms[l] = mul_add(split.k, Nodes(std::numbers::ln2), split.rest);
      inverses[l] = inverse_of(base);
      if constexpr (HasRoot) {
        if (has_own && l < term_.leaf_count)
          inverses[l] = select(Mask<Nodes>(is_own[l]), Nodes(0.0), inverses[l]);
        const Nodes share = logarithmic_slope(b, v, u, inverses[l]) * Nodes(term_.exponent[b]);
        rate += share;
        rate_size += abs(share);
      }
    }
    if (term_.has_exponential) powers.multiply_small_exp(wave.fall_at(v, u));
    weight = unless_idle(weight * powers.value_or(Nodes(0.0)), 0);

    Nodes value = weight;
    Nodes value_slope(0.0);
    if (term_.cofactor_count > 0 || term_.oscillates) [[unlikely]] {
      const Modulation<Nodes> factor =
          term_.oscillates ? add_oscillation(weight, y, u) : add_cofactor(weight, y);
      value = weight * factor.value;
      value_slope = weight * factor.slope;
    }
    total.add(value);
    if (term_.has_wave) sums_[rate_sum].add(value * y);
    add_bases(value, y, logarithms, inverses);

    if constexpr (HasRoot) {
      // d log(w^(-2 - own_power)) / du, for the stretch's w.
      const V w_slope = mul_add(panel_.far.w, panel_.stretch, -panel_.near.w);
      Nodes bend(0.0);
      if (panel_.is_stretched)
        bend =
            Nodes((V(-2.0) - own_power) * w_slope) *
            inverse_of(mul_add(rule_v, Nodes(panel_.near.w), rule_u * Nodes(panel_.far.w * panel_.stretch)));
      const Nodes dy = speed * Nodes(panel_.width);
      const Nodes slope = mul_add(mul_add(value, rate, value_slope), dy, value * bend) * Nodes(direction);
      const Nodes slope_size =
          mul_add(mul_add(abs(value), rate_size, abs(value_slope)), dy, abs(value * bend));
      const Mask<Nodes> is_near(direction > V(0.0));
      Nodes weight_slope = rule_.template load<I...>(&SlopeRule::weight_slopes, first);
      const Nodes node_slope = rule_.template load<I...>(&SlopeRule::node_slopes, first);
      Nodes weight_size = abs(weight_slope);
      if (has_own) {
        const Nodes own = node_slope * Nodes(own_power) * inverse_of(select(is_near, rule_u, rule_v));
        weight_slope += own;
        weight_size += abs(own);
        const Nodes t = select(is_near, rule_v, rule_u);
        finite_part.value += sum_of_parts(slope * t);
        finite_part.size += sum_of_parts(slope_size * t);
      }
      logarithm.value += sum_of_parts(mul_add(value, weight_slope, node_slope * slope));
      logarithm.size += sum_of_parts(mul_add(abs(value), weight_size, abs(node_slope) * slope_size));
    }
  }

  // B' / B, factor by factor.
  template <class Nodes>
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Nodes logarithmic_slope(std::size_t b, const Nodes& v,
                                                                 const Nodes& u, const Nodes& inverse) const {
    if ((term_.lines >> b & 1U) != 0) return Nodes(term_.slope[b]) * inverse;
    const std::size_t end = b + term_.degree[b];
    Nodes sum(0.0);
    if ((end - b) % 2 == 1) sum = Nodes(term_.slope[end - 1]) * inverse_of(line_at(panel_, end - 1, v, u));
    for (std::size_t j = b; j + 1 < end; j += 2) {
      const Nodes first = line_at(panel_, j, v, u);
      const Nodes second = line_at(panel_, j + 1, v, u);
      sum = mul_add((first + second) * Nodes(term_.slope[j]),
                    inverse_of(mul_add(first, second, Nodes(term_.height[j]))), sum);
    }
    return sum;
  }

  template <class Nodes>
  [[ANTIDERIV_ALWAYS_INLINE]] void add_bases(const Nodes& value, const Nodes& y,
                                             const std::array<Nodes, max_roots>& logarithms,
                                             const std::array<Nodes, max_roots>& inverses) {
    Sum* sum = sums_ + first_base_sum;
    for (std::size_t l = 0; l < term_.leaf_count; ++l) {
      Nodes term = value * inverses[l];
      for (std::size_t k = term_.leaves[l].size; k > 0; --k, term *= y) (sum++)->add(term);
      (sum++)->add(value * logarithms[l]);
    }
  }

  template <class Nodes>
  [[ANTIDERIV_NOINLINE, ANTIDERIV_FLATTEN]] Modulation<Nodes> add_cofactor(const Nodes& weight,
                                                                           const Nodes& y) {
    const auto& cofactor = term_.cofactors[0];
    Sum* sum = sums_ + first_base_sum;
    for (const Leaf& leaf : term_.all_leaves()) sum += leaf.size + 1;
    Modulation<Nodes> factor{Nodes(0.0), Nodes(0.0)};
    Nodes error(0.0);
    Nodes term = weight;
    for (std::size_t k = 0; k <= cofactor.degree; ++k, term *= y) {
      sum[k].add(term);
      const Nodes c(cofactor.coefficients[cofactor.degree - k]);
      error = mul_add(error + abs(factor.value + factor.value), abs(y), abs(c));
      factor = {mul_add(factor.value, y, c), mul_add(factor.slope, y, factor.value)};
    }
    noise += sum_of_parts(abs(weight) * error);
    return {unless_idle(factor.value, 0), factor.slope};
  }

  template <class Nodes>
  [[ANTIDERIV_NOINLINE, ANTIDERIV_FLATTEN]] Modulation<Nodes> add_oscillation(const Nodes& weight,
                                                                              const Nodes& y,
                                                                              const Nodes& u) {
    const Nodes frequency(term_.wave->frequency.hi);
    const Nodes travelled = frequency * Nodes(panel_.width) * u;
    const Nodes angle = unless_idle(travelled + Nodes(wave.start.angle), 0);
    const Nodes sign = unless_idle(Nodes(wave.start.sign), 0);
    const Nodes turned = sine_lanes(angle + Nodes(pi_high / 2)) * sign;
    sums_[phase_sum].add(weight * turned);
    sums_[frequency_sum].add(weight * turned * y);
    noise += sum_of_parts(abs(weight) *
                          unless_idle(abs(travelled) + Nodes(abs(wave.start.angle) + wave.start.error), 0));
    return {sine_lanes(angle) * sign, turned * frequency};
  }

  const LeafTerm<V>& term_;
  const KernelPanel<V>& panel_;
  PanelRule<V, SlopeRuleSource> rule_;
  std::size_t order_;
  Mask<V> lanes_;
  V factor_;
  Sum* sums_;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
