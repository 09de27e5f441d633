// A graded panel's cubic, (v : u) -> (v (u + c v)^2 : u (v + c u)^2). It keeps the ends and crowds the nodes
// there. docs/methods.md derives it, and scripts/graded_rule.py fits the numbers.
#pragma once

#include <array>

namespace antideriv::detail {

/// The singular points' ratios may differ by a factor up to this. Fewer bits of it count as these.
constexpr double min_graded_bits = 2, max_graded_ratio = 0x1p22;

/// Polynomials in log2 of that factor: the grade c, and 1 / (2 log rho).
constexpr std::array grade_series{1.017, 7.091e-3, 9.673e-3, -2.258e-4, 1.753e-5};
constexpr std::array graded_nodes_series{0.1689, 0.03777, -4.272e-4, 3.537e-5};

/// With poles whose orders sum to P, the error is below exp(base + per_pole P - 2n log rho) in double.
constexpr double graded_base_demand = 3.25, graded_demand_per_pole = 2.5;

}  // namespace antideriv::detail
