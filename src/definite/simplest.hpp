// Compares and shortens the formulas of a definite integral.
#pragma once

#include "formula/formula.hpp"

namespace antideriv::detail {

/// The highest class of function in it.
Method class_of(const Formula& formula);

/// The lower class first, then a formula without I and numbered roots, and then the shorter one.
bool is_simpler(const Formula& a, const Formula& b);

/// Multiplied out, or with common factors and logarithms collected, whichever is shortest.
Formula collected(const Formula& formula);

}  // namespace antideriv::detail
