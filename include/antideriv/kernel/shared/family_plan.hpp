// How a family's members follow from one weight at each node. It depends on the exponents' shifts alone.
#pragma once

#include <antideriv/kernel/shared/reduction_plan.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <vector>

namespace antideriv::detail {

struct FamilyPlan {
  /// A factor is x, or for the j-th exponent its base, 1 + 2j, or one over that, 2 + 2j.
  static constexpr std::size_t x_factor = 0;

  /// Each order above two divides by a difference of roots, and past this one most rows would cancel.
  static constexpr int max_reduced_order = 3;

  /// An earlier product times a factor. The first is the weight itself.
  struct Product {
    std::size_t parent, factor;
    std::size_t step = 0;  ///< Of the reduction, while that is possible.
    double length = 0;     ///< Its number of factors.
  };
  struct ShiftRange {
    int least, most;
  };

  std::vector<Product> products{{0, 0}};
  double longest = 0;
  std::vector<ShiftRange> shifts;  ///< For each exponent.
  int degree = 0;                  ///< The highest power of x.
  int raised = 0, lowered = 0;     ///< The most that one member's shifts sum to, upwards and downwards.

  bool branches = false;  ///< Some product's parent is not the one before it.

  ReductionPlan reduction;
  bool can_reduce = true;  ///< Each factor is one over one of the first three bases, and the orders are low.

  /// The product with these shifts, which it adds if it is new.
  std::size_t product_for(const std::vector<int>& own) {
    shifts.resize(std::max(shifts.size(), own.size()));
    std::size_t product = 0;
    int up = 0;
    int down = 0;
    for (std::size_t j = 0; j < own.size(); ++j) {
      shifts[j] = {std::min(shifts[j].least, own[j]), std::max(shifts[j].most, own[j])};
      (own[j] > 0 ? up : down) += std::abs(own[j]);
      for (int k = 0; k < std::abs(own[j]); ++k) product = times(product, 2 * j + (own[j] > 0 ? 1 : 2));
    }
    raised = std::max(raised, up);
    lowered = std::max(lowered, down);
    return product;
  }

  std::size_t times(std::size_t parent, std::size_t factor) {
    for (std::size_t p = parent + 1; p < products.size(); ++p) {
      if (products[p].parent == parent && products[p].factor == factor) return p;
    }
    branches = branches || parent + 1 < products.size();
    products.push_back({parent, factor, 0, products[parent].length + 1});
    longest = std::max(longest, products.back().length);
    can_reduce = can_reduce && factor != x_factor && factor % 2 == 0 && factor <= 6 &&
                 products.back().length <= max_reduced_order;
    if (can_reduce) {
      ReductionPlan::Orders orders = reduction.steps[products[parent].step].orders;
      ++orders[factor / 2 - 1];
      products.back().step = reduction.step_for(orders);
    }
    return products.size() - 1;
  }
};

}  // namespace antideriv::detail
