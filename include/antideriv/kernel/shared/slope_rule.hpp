// The Gauss rules' derivatives in the power at their singular end. They integrate that end's logarithm as
// exactly as the rule does the power.
#pragma once

#include <antideriv/kernel/gauss_slope_table.hpp>
#include <antideriv/kernel/rule.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// For a panel with a root at one end at most. The slopes are those of the distance to that end, and of the
/// weight's logarithm.
struct SlopeRule : GaussRule {
  const double *node_slopes, *weight_slopes;
};

class SlopeRuleSource {
 public:
  using Rule = SlopeRule;

  template <class V>
  [[ANTIDERIV_ALWAYS_INLINE]] static V key_of(const KernelPoint<V>& end) {
    return select(end.is_root, end.beta, V(no_root));
  }

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] SlopeRule rule_for(std::size_t rank, double near, double far,
                                                               bool /*is_fitted*/) {
    const double beta = min(min(near, far), 1);
    const bool is_fitted = beta != 1 && beta != 0.5;
    SlopeRule rule{plain_.rule_for(rank, beta, 1, is_fitted), node_slopes_.data(), weight_slopes_.data()};
    if (far < near) std::swap(rule.v, rule.u);
    if (is_fitted) {
      const auto [twos, rest] = split_logarithm(beta);
      const Batch singular_part = in_first_lane(mul_add(twos, std::numbers::ln2, rest), 0);
      for_each_fitted(
          fitted_slopes, rank, beta, [&](std::size_t i, const TwoBatches& slopes) ANTIDERIV_INLINE_LAMBDA {
            store_lanes(slopes.part[0], &node_slopes_[i]);
            store_lanes(i == 0 ? slopes.part[1] - singular_part : slopes.part[1], &weight_slopes_[i]);
          });
    } else if (rank < fitted_ranks) {
      rule.node_slopes = fixed_slopes + 2 * ((beta < 1 ? nodes_below[fitted_ranks] : 0) + nodes_below[rank]);
      rule.weight_slopes = rule.node_slopes + rule_orders[rank];
    }
    return rule;
  }

 private:
  static constexpr double no_root = 2;

  FittedRule plain_;
  alignas(64) std::array<double, rule_orders[fitted_ranks - 1]> node_slopes_, weight_slopes_;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
