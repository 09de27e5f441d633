// Writes a formula in t again in the variable before a change.
#pragma once

#include "formula/formula.hpp"
#include "substitute/change.hpp"

namespace antideriv::detail {

/// For a real tree of the substitution stage.
Formula formula_of(const Expression& tree, const std::string& variable);

/// It holds on the change's interval, and is written so that it goes on analytically where it can: the root
/// of 1 - sin^2 is the cosine, and that of x^2 is x.
Formula substituted_back(const Formula& formula, const Change& change, const std::string& variable);

bool is_trigonometric(const Change& change);

/// For a trigonometric change: the formula in the angle modulo pi, plus `rise` for each half turn.
Formula joined_over_periods(const Formula& formula, const Formula& rise, const Change& change,
                            const std::string& variable);

}  // namespace antideriv::detail
