#pragma once

#include "formula/formula.hpp"

namespace antideriv::detail {

/// The expressions whose signs may decide whether a formula holds: the unknowns, the radicands and the
/// divisors with either sign, and what keeps each function's argument off its cut.
std::vector<Formula> sign_candidates(const Formula& formula, const std::vector<Formula>& radicands,
                                     const std::vector<Formula>& unknowns);

/// 1 - z for each argument z of 2F1, F1 and FD.
std::vector<Formula> distances_to_cuts(const Formula& formula);

}  // namespace antideriv::detail
