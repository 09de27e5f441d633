// A term's gradient over all its panels: the sums, the corrections at the roots, the limits, and the errors.
#pragma once

#include <antideriv/kernel/piece.hpp>
#include <antideriv/kernel/shared/gradient_nodes.hpp>
#include <antideriv/simd/pair.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class V>
class GradientSums final : public PanelObserver<V> {
  using Lanes = Across<V>;

 public:
  /// Finishes the term. Returns the number of its sums.
  [[ANTIDERIV_ALWAYS_INLINE]] static std::size_t prepare(LeafTerm<V>& term) {
    term.needs_slopes = true;
    term.finish();
    std::size_t count = first_base_sum;
    double surplus = term.has_wave ? 1 : 0;  // The highest power of y that a sum has more than the term.
    for (const Leaf& leaf : term.all_leaves()) {
      // A logarithm is as strong as a simple pole.
      term.strengthen(leaf.base, max(1 - term.exponent[leaf.base], 1));
      surplus = max(surplus, static_cast<double>(leaf.size) - 1 - term.degree[leaf.base]);
      count += leaf.size + 1;
    }
    if (term.cofactor_count > 0) count += term.cofactors[0].degree + 1;
    term.strength[0] = max(term.strength[0], 1) + surplus;
    term.polynomial_degree += surplus;
    term.observed_degree = surplus + 2;
    term.is_refused = term.is_refused || count > max_shared_sums ||
                      (term.cofactor_count > 0 && (term.cofactor_count > 1 || term.cofactors[0].power > 1 ||
                                                   term.cofactor_place < term.leaf_count || term.oscillates));
    return count;
  }

  [[ANTIDERIV_ALWAYS_INLINE]] GradientSums(const LeafTerm<V>& term, std::size_t count)
      : term_(term), count_(count) {
    for (std::size_t j = term.has_wave ? rate_sum : first_base_sum; j < count; ++j) {
      sums_[j].clear();
      if (term.has_noise()) noises_[j].clear();
      corrections_[j] = {V(0.0), V(0.0)};
    }
    for (std::size_t l = 0; l < term.leaf_count; ++l) {
      is_negative_[l] = Mask<V>(false);
      highest_powers_[l] = V(HUGE_VAL);
    }
  }

  [[ANTIDERIV_FLATTEN]] void take_limits(const KernelPoint<V>& low, const KernelPoint<V>& high) override {
    const KernelPanel<V> range(low, high);
    if constexpr (Lanes::width > 1) {
      static constexpr std::array<double, 9> alternating{1, 0, 1, 0, 1, 0, 1, 0, 1};
      const auto both =
          lanes_of(powers_at(range, Lanes::load(alternating.data()), Lanes::load(&alternating[1])));
      at_limits_ = {value_at(low, both[0]), value_at(high, both[1])};
    } else {
      assign(at_limits_, {value_at(low, powers_at(range, V(1.0), V(0.0))),
                          value_at(high, powers_at(range, V(0.0), V(1.0)))});
    }
  }

  [[ANTIDERIV_FLATTEN]] RuleSum<V> sum(const KernelPanel<V>& panel, std::size_t rank,
                                       const Mask<V>& lanes) override {
    const V sign =
        term_.sign_between(panel.near, panel.far, lanes, [&](std::size_t l, const Mask<V>& is_negative) {
          is_negative_[l] = is_negative_[l] || is_negative;
          if (term_.is_nested(l)) is_good_ = is_good_ && !is_negative;
        });
    const V factor = panel.width * term_.coefficient * sign;
    GradientNodes<V> nodes(term_, panel, rank, lanes, factor, sums_.data(), noises_.data());
    const Mask<V> has_root = lanes && (panel.near.is_root || panel.far.is_root);
    std::array<V, max_roots> multiplicities;
    if (any(has_root)) examine_root(panel, has_root, multiplicities, nodes);
    nodes.add_all(any(has_root));
    const SignedSum<V> total = across(nodes.total);
    if (any(has_root)) correct_at_root(panel, has_root, multiplicities, nodes, total);
    V error = mul_add(total.size, nodes.wave.error + node_roundings(term_, panel),
                      abs(factor) * V(underflow_error));
    if (term_.has_noise()) error += Lanes::sum(nodes.noise);
    return {total.value * sign, total.size, error};
  }

  /// `sum` is the term's own, and `sign` is -1 where y runs downwards.
  template <class Store>
  [[ANTIDERIV_ALWAYS_INLINE]] void report(const KernelSum<V>& sum, const V& sign, Store store) const {
    const V estimate = select(is_good_ && !sum.is_complex, sum.estimate(), V(no_estimate));
    // A sum has one more factor than the term, whose rounding counts as a power's does.
    const V relative = mul_add(estimate, V(1.25) / sum.size, V(0x1p-50));
    const auto checked = [&](const V& error, const V& scale) ANTIDERIV_INLINE_LAMBDA {
      return select(error <= V(max_kernel_error * 0x1p-52) * max(scale, sum.size) && scale < V(0x1p900),
                    error, V(no_estimate));
    };
    store(value_sum, sum.re, estimate);
    const V at_from = select(sign < V(0.0), at_limits_[1], at_limits_[0]);
    const V at_to = select(sign < V(0.0), at_limits_[0], at_limits_[1]);
    store(from_sum, V(0.0) - at_from, checked(abs(at_from) * relative, abs(at_from)));
    store(to_sum, at_to, checked(abs(at_to) * relative, abs(at_to)));
    const auto summed = [&](std::size_t j, double factor, V floor) ANTIDERIV_INLINE_LAMBDA {
      if (term_.has_noise()) floor = mul_add(Lanes::sum(noises_[j].size), V(abs(factor) * 0x1p-52), floor);
      const SignedSum<V> own = across(sums_[j]);
      const V value = mul_add(own.value, V(factor), corrections_[j].value);
      const V size = own.size * V(abs(factor));
      return std::pair(value * sign,
                       checked(mul_add(size + corrections_[j].size, relative, floor), max(size, abs(value))));
    };
    const auto put = [&](std::size_t j, const std::pair<V, V>& own)
                         ANTIDERIV_INLINE_LAMBDA { store(j, own.first, own.second); };
    const std::pair none(V(0.0), V(no_estimate));
    store(offset_sum, sum.re, estimate);
    put(rate_sum, term_.has_wave ? summed(rate_sum, 1, V(0.0)) : none);
    for (const std::size_t j : {frequency_sum, phase_sum})
      put(j, term_.oscillates ? summed(j, 1, V(0.0)) : none);
    std::size_t j = first_base_sum;
    for (std::size_t l = 0; l < term_.leaf_count; ++l) {
      const Leaf& leaf = term_.leaves[l];
      V spare = leaf.exponent == 0 ? V(HUGE_VAL) : highest_powers_[l];
      for (const std::size_t end = j + leaf.size; j < end; ++j, spare += V(-1.0))
        put(j, summed(j, leaf.exponent, select(spare >= V(0.0), V(0.0), V(no_estimate))));
      // A logarithm has its base's relative error as an absolute one.
      const double factor = exponent_factor(leaf);
      const auto [value, error] =
          summed(j, factor, sum.size * V(0x1p-51 * term_.degree[leaf.base] * factor + 0x1p-52));
      store(j++, value, select(is_negative_[l] && error >= V(0.0), V(-1.0), error));
    }
    for (; j < count_; ++j) put(j, summed(j, 1, V(0.0)));
  }

 private:
  [[ANTIDERIV_ALWAYS_INLINE]] static SignedSum<V> across(const SignedSum<typename Lanes::Register>& sum) {
    const auto [value, size] = Lanes::sums(sum.value, sum.size);
    return {value, size};
  }

  // log u is log y over the variable's power.
  [[nodiscard]] double exponent_factor(const Leaf& leaf) const {
    return leaf.size == 0 ? 1 / term_.variable_power : 1;
  }

  // Without the differential's.
  template <class Ends>
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Ends powers_at(const KernelPanel<V>& range, const Ends& v,
                                                        const Ends& u) const {
    PowerProduct<Ends> powers;
    Ends value(1.0);
    for (const Leaf& leaf : term_.all_leaves()) {
      if (leaf.exponent != 0)
        powers.multiply(abs(base_at(term_, range, leaf.base, v, u, value)), leaf.exponent, leaf.exponent_low);
    }
    return value * powers.value();
  }

  // 0 at infinity, and on a root, where a limit stays.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V value_at(const KernelPoint<V>& end, const V& powers) const {
    Mask<V> is_zero = end.w == V(0.0);
    for (std::size_t l = 0; l < term_.leaf_count && any(end.is_root); ++l) {
      if (term_.leaves[l].exponent != 0)
        is_zero = is_zero || term_.multiplicity(term_.leaves[l].base, end) > V(0.0);
    }
    if (all(is_zero)) return V(0.0);
    V value = powers * term_.coefficient * V(1 / term_.scale) *
              term_.sign_between(end, end, !is_zero, [](std::size_t, const Mask<V>&) {});
    if (term_.has_wave) {
      PanelWave<V> wave;
      wave.take(term_, KernelPanel<V>(end, end));
      value *= wave.constant.value();
      if (term_.oscillates) value *= sine_lanes(wave.start.angle) * wave.start.sign;
    }
    if (term_.cofactor_count > 0) {
      // In twofold precision, since the error of the term's sum says nothing of this point.
      const auto& cofactor = term_.cofactors[0];
      Pair<V> sum(V(0.0));
      for (std::size_t k = cofactor.degree + 1; k-- > 0;)
        sum = sum * Pair<V>(end.x, end.low) + cofactor.coefficients[k];
      value *= sum.hi + sum.lo;
    }
    return select(is_zero, V(0.0), select(abs(value) > V(0x1p-900), value, V(no_estimate)));
  }

  // Finds each leaf's multiplicity at the root, and the powers of y that converge over it.
  [[ANTIDERIV_ALWAYS_INLINE]] void examine_root(const KernelPanel<V>& panel, const Mask<V>& has_root,
                                                std::array<V, max_roots>& multiplicities,
                                                GradientNodes<V>& nodes) {
    const Mask<V> is_near = panel.near.is_root;
    const V whole = select(is_near, panel.near.whole, panel.far.whole);
    const Mask<V> is_finite = select(is_near, panel.near.w, panel.far.w) != V(0.0);
    V roots(0.0);  // Of the bases that have a power.
    std::size_t l = 0;
    for (RootSet rest = term_.bases; rest != 0; rest &= rest - 1, ++l) {
      const std::size_t b = first_of(rest);
      if constexpr (std::same_as<V, double>) {
        multiplicities[l] = term_.multiplicity(b, is_near ? panel.near : panel.far);
      } else {
        multiplicities[l] = select(
            has_root, select(is_near, term_.multiplicity(b, panel.near), term_.multiplicity(b, panel.far)),
            V(0.0));
      }
      if (term_.exponent[b] != 0) roots += multiplicities[l];
    }
    nodes.direction = select(is_near, V(1.0), V(-1.0));
    nodes.own_power = V(0.0);
    for (l = 0; l < term_.leaf_count; ++l) {
      const Leaf& leaf = term_.leaves[l];
      const V spare = select(has_root, whole - multiplicities[l], V(HUGE_VAL));
      const bool is_line = leaf.size == 2 && leaf.exponent != 0;
      nodes.is_own[l] = Mask<V>(is_line) && is_finite && spare < V(0.0) && roots == V(1.0);
      nodes.has_own = nodes.has_own || any(nodes.is_own[l]);
      nodes.own_power = select(nodes.is_own[l], V(leaf.exponent), nodes.own_power);
      highest_powers_[l] = min(highest_powers_[l],
                               select(nodes.is_own[l] || (is_finite && spare >= V(0.0)), V(HUGE_VAL), spare));
    }
  }

  [[ANTIDERIV_ALWAYS_INLINE]] void correct_at_root(const KernelPanel<V>& panel, const Mask<V>& has_root,
                                                   const std::array<V, max_roots>& multiplicities,
                                                   const GradientNodes<V>& nodes, const SignedSum<V>& total) {
    const auto add = [&](std::size_t j, const Mask<V>& lanes, const V& value, const V& size)
                         ANTIDERIV_INLINE_LAMBDA {
                           corrections_[j].value += select(lanes, value, V(0.0));
                           corrections_[j].size += select(lanes, size, V(0.0));
                         };
    const SignedSum<V> missed = across(nodes.logarithm);
    const Mask<V> is_near = panel.near.is_root;
    std::size_t j = first_base_sum;
    for (std::size_t l = 0; l < term_.leaf_count; j += term_.leaves[l++].size + 1) {
      const Leaf& leaf = term_.leaves[l];
      if (!any(multiplicities[l] != V(0.0))) continue;
      const V count = multiplicities[l] * V(exponent_factor(leaf));
      add(j + leaf.size, has_root, count * missed.value, abs(count) * missed.size);
      if (!any(nodes.is_own[l])) continue;
      // 1 / B is (w + turned t / s) / B at the other end, and t / s goes by parts.
      const V inverse = V(1.0) / select(is_near, panel.far.values[leaf.base], panel.near.values[leaf.base]);
      const V own = nodes.own_power * select(is_near, panel.far.w, panel.near.w);
      const SignedSum<V> by_parts = across(nodes.finite_part);
      const V turned = select(is_near, V(1.0) / panel.stretch, panel.stretch);
      const V value = mul_add(own, total.value, turned * by_parts.value) * inverse;
      const V size = mul_add(abs(own), total.size, turned * by_parts.size) * abs(inverse);
      const V root = select(is_near, panel.near.x, panel.far.x);
      const V share = nodes.own_power / term_.slope[leaf.base];
      add(j, nodes.is_own[l], value, size);
      add(j + 1, nodes.is_own[l], mul_add(root, value, share * total.value),
          mul_add(abs(root), size, abs(share) * total.size));
    }
  }

  const LeafTerm<V>& term_;
  std::size_t count_;
  std::array<SignedSum<typename Lanes::Register>, max_shared_sums> sums_, noises_;
  std::array<SignedSum<V>, max_shared_sums> corrections_;  // Their sizes are no part of the scale.
  std::array<V, max_roots> highest_powers_;                // Of y over each leaf, among those that converge.
  std::array<Mask<V>, max_roots> is_negative_;
  std::array<V, 2> at_limits_{V(0.0), V(0.0)};
  Mask<V> is_good_ = Mask<V>(true);
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
