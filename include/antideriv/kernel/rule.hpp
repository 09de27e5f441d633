// Gauss rules on 0 <= u <= 1, with v = 1 - u, for an integrand that is u^(beta - 1) v^(beta' - 1) times a
// smooth function. Each beta is 1 or 1/2, or one is 1 and the other any in (0, 1).
#pragma once

#include <antideriv/kernel/gauss_table.hpp>
#include <antideriv/kernel/panel.hpp>
#include <antideriv/simd/power_product.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// A rule's rank is its place here. The first `fitted_ranks` exist for any beta.
constexpr std::array<std::size_t, 16> rule_orders{8,  12, 16, 20, 24, 28, 32, 36,
                                                  40, 48, 56, 64, 72, 80, 88, 96};
constexpr std::size_t fitted_ranks = 10;

/// For each rank, the nodes of all lower ones.
constexpr auto nodes_below = [] {
  std::array<std::size_t, rule_orders.size() + 1> sums{};
  for (std::size_t rank = 0; rank < rule_orders.size(); ++rank)
    sums[rank + 1] = sums[rank] + rule_orders[rank];
  return sums;
}();

struct GaussRule {
  const double *v, *u, *weights;
};

/// `halves` of the betas are 1/2, the near one first, and the others are 1.
[[ANTIDERIV_ALWAYS_INLINE]] inline GaussRule fixed_rule(std::size_t rank, std::size_t halves) {
  const double* first = fixed_rules + 3 * (halves * nodes_below.back() + nodes_below[rank]);
  return {first, first + rule_orders[rank], first + 2 * rule_orders[rank]};
}

using TwoBatches = Bundle<Batch, 0, 1>;

[[ANTIDERIV_ALWAYS_INLINE]] inline Batch in_first_lane(double first, double others) {
  static constexpr auto is_first = tabulate<batch_width>([](double i) { return i == 0 ? 1 : 0; });
  return select(load_lanes<Batch>(is_first.data()) == Batch(0.0), Batch(others), Batch(first));
}

/// Calls use(i, numbers) with a table's two numbers for each node from the i-th on, which are polynomials in
/// beta.
template <class Use>
[[ANTIDERIV_ALWAYS_INLINE]] inline void for_each_fitted(const double* tables, std::size_t rank, double beta,
                                                        Use use) {
  constexpr std::size_t terms = 16;
  const std::size_t order = rule_orders[rank];
  const bool is_upper = beta > 0.5;
  const Batch s(4 * beta - (is_upper ? 3 : 1));
  const Batch square = s * s;
  const double* table = tables + 2 * terms * ((is_upper ? nodes_below[fitted_ranks] : 0) + nodes_below[rank]);
  for (std::size_t i = 0; i < order; i += batch_width) {
    const double* row = table + (2 * terms * order + i);
    const auto next_lower = [&] {
      row -= 2 * order;
      return TwoBatches(TwoBatches::Parts(), load_lanes<Batch>(row), load_lanes<Batch>(row + order));
    };
    TwoBatches odd = next_lower();
    TwoBatches even = next_lower();
    ANTIDERIV_UNROLL(8)
    for (std::size_t k = 2; k < terms; k += 2) {
      odd = mul_add(odd, TwoBatches(square), next_lower());
      even = mul_add(even, TwoBatches(square), next_lower());
    }
    use(i, mul_add(odd, TwoBatches(s), even));
  }
}

// Nodes and weights are analytic in beta, but for a factor beta in the first node and beta^-beta in the first
// weight. A polynomial on each half of (0, 1) gives them.
struct FittedRule {
  using Rule = GaussRule;

  alignas(64) std::array<double, rule_orders[fitted_ranks - 1]> v, u, weights;

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] GaussRule fill(std::size_t rank, double beta) {
    PowerProduct<double> first_weight;
    first_weight.multiply(beta, -beta, 0.0);
    for_each_fitted(fitted_rules, rank, beta, [&](std::size_t i, TwoBatches fitted) ANTIDERIV_INLINE_LAMBDA {
      if (i == 0)
        fitted *=
            TwoBatches(TwoBatches::Parts(), in_first_lane(beta, 1), in_first_lane(first_weight.value(), 1));
      // The table has u - 1 for the upper nodes.
      const Batch shift = select(fitted.part[0] < Batch(0.0), Batch(1.0), Batch(0.0));
      store_lanes((Batch(1.0) - shift) - fitted.part[0], &v[i]);
      store_lanes(shift + fitted.part[0], &u[i]);
      store_lanes(fitted.part[1], &weights[i]);
    });
    return {v.data(), u.data(), weights.data()};
  }

  [[ANTIDERIV_ALWAYS_INLINE]] GaussRule rule_for(std::size_t rank, double near_beta, double far_beta,
                                                 bool is_fitted) {
    const std::size_t halves = (near_beta < 1 ? 1U : 0U) + (far_beta < 1 ? 1U : 0U);
    GaussRule rule = is_fitted ? fill(rank, min(near_beta, far_beta)) : fixed_rule(rank, halves);
    if (far_beta < near_beta) std::swap(rule.v, rule.u);
    return rule;
  }

  /// Lanes that agree in this at both ends share a rule.
  template <class V>
  [[ANTIDERIV_ALWAYS_INLINE]] static const V& key_of(const KernelPoint<V>& end) {
    return end.beta;
  }
};

/// Each lane's rule, all of one order.
template <class V, class Source = FittedRule>
class PanelRule {
  using Rule = typename Source::Rule;

 public:
  [[ANTIDERIV_ALWAYS_INLINE]] PanelRule(std::size_t rank, const KernelPanel<V>& panel, Mask<V> lanes) {
    const V& near = Source::key_of(panel.near);
    const V& far = Source::key_of(panel.far);
    if constexpr (std::same_as<V, double>) {
      rules_[0] = sources_[0].rule_for(rank, near, far, panel.is_fitted());
    } else {
      const auto least = [](const Mask<V>& among, const V& x) {
        return Across<double, V>::least(select(among, x, V(HUGE_VAL)));
      };
      for (; any(lanes); lanes = lanes && !lanes_[count_++]) {
        const double near_key = least(lanes, near);
        const double far_key = least(lanes && near == V(near_key), far);
        lanes_[count_] = near == V(near_key) && far == V(far_key);
        rules_[count_] =
            sources_[count_].rule_for(rank, near_key, far_key, any(lanes_[count_] && panel.is_fitted()));
      }
    }
  }

  /// The same nodes for all.
  explicit PanelRule(const Rule& rule) : rules_{rule} {}

  [[nodiscard]] bool is_shared() const { return count_ <= 1; }
  /// The first lane's rule.
  [[nodiscard]] const Rule& shared() const { return rules_[0]; }

  /// A register of v, u or the weights, from the node i on.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] auto load(const double* Rule::*items, std::size_t i) const {
    auto own = Across<V>::load(rules_[0].*items + i);
    if constexpr (!std::same_as<V, double>) {
      for (std::size_t k = 1; k < count_; ++k) own = select(lanes_[k], V((rules_[k].*items)[i]), own);
    }
    return own;
  }

  /// Calls use(v, u, weight) for each register of the nodes from i up to `end`.
  template <class Use>
  [[ANTIDERIV_ALWAYS_INLINE]] void for_each_node(std::size_t i, std::size_t end, Use use) const {
    using Lanes = Across<V>;
    GaussRule first = rules_[0];  // As a const, g++ 12 would copy it in wider pieces, which have to wait.
    const std::size_t count = count_;
    do {
      auto v = Lanes::load(first.v + i), u = Lanes::load(first.u + i),
           weight = Lanes::load(first.weights + i);
      if constexpr (!std::same_as<V, double>) {
        for (std::size_t k = 1; k < count; ++k) {
          v = select(lanes_[k], V(rules_[k].v[i]), v);
          u = select(lanes_[k], V(rules_[k].u[i]), u);
          weight = select(lanes_[k], V(rules_[k].weights[i]), weight);
        }
      }
      use(v, u, weight);
    } while ((i += Lanes::width) < end);
  }

 private:
  std::array<Source, LaneTraits<V>::count> sources_;
  std::array<Mask<V>, LaneTraits<V>::count> lanes_;
  std::array<Rule, LaneTraits<V>::count> rules_;
  std::size_t count_ = 0;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
