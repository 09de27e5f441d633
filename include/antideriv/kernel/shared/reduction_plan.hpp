// The recurrences that take J(o), the integral to infinity of prod (x + r_j)^(-1/2 - o_j) over three lines,
// to seven terminals. They depend on the orders o alone.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace antideriv::detail {

class ReductionPlan {
 public:
  using Orders = std::array<int, 3>;

  /// With two lines, (r_j - r_i) J(o) = J(o - 1_j) - J(o - 1_i). With j = i, the derivative of the integrand
  /// of J(o - 1_i) gives (o_i - 1/2) J(o) = that integrand at the limit - (first + second) / 2.
  struct Step {
    Orders orders;
    std::size_t i = 0, j = 0, first = 0, second = 0;
    double share = 0;  ///< 1 / (o_i - 1/2)
  };

  static constexpr std::size_t terminal_count = 7;

  /// The terminals come first: J(0), each J(1_i), and for each k the J(1_i + 1_j) of the other two.
  std::vector<Step> steps{{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}},
                          {{0, 1, 1}}, {{1, 0, 1}}, {{1, 1, 0}}};

  /// The step that gives J(orders), which it plans if it is new.
  std::size_t step_for(const Orders& orders) {
    const auto known =
        std::find_if(steps.begin(), steps.end(), [&](const Step& step) { return step.orders == orders; });
    if (known != steps.end()) return static_cast<std::size_t>(known - steps.begin());
    const auto changed = [](Orders own, std::size_t k, int change) {
      own[k] += change;
      return own;
    };
    const std::size_t i = orders[0] > 0 ? 0 : orders[1] > 0 ? 1 : 2;
    const std::size_t j = orders[2] > 0 ? 2 : orders[1] > 0 ? 1 : 0;
    const Orders lower = changed(orders, i, -1);
    const std::size_t first = step_for(i != j ? changed(orders, j, -1) : changed(lower, (i + 1) % 3, 1));
    const std::size_t second = step_for(i != j ? lower : changed(lower, (i + 2) % 3, 1));
    steps.push_back({orders, i, j, first, second, 1 / (orders[i] - 0.5)});
    return steps.size() - 1;
  }
};

}  // namespace antideriv::detail
