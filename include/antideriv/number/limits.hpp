// Limits of the header-only code; docs/accuracy.md states them.
#pragma once

#include <cstddef>

namespace antideriv::detail {

/// The degree of one base, after x^k is taken as the variable.
constexpr std::size_t max_degree = 512;
/// The degree up to which a whole power is multiplied out.
constexpr int max_cofactor_degree = 64;
/// The size of an exponent.
constexpr double max_exponent = 1e7;
/// The largest q of an exponential in y^q, where y = x^(1/q) is the variable of the bases.
constexpr int max_wave_degree = 10'000;
/// Series steps in one term's integral between two roots.
constexpr int max_panels = 200'000;
/// The order of a pole whose divergence may cancel against another's.
constexpr int max_cancelling_order = 64;
/// The sum of the sizes of a hypergeometric function's parameters.
constexpr int max_parameter_size = 100'000;
/// The product of (power + 1) over a term's logarithms, which is the number of series that it takes.
constexpr int max_logarithm_products = 256;
/// The sum of |exponent| * degree that the recurrences take on.
constexpr int max_reduction_size = 400;

}  // namespace antideriv::detail
