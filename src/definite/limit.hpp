#pragma once

#include "definite/parameter_point.hpp"
#include "exact/normal_form.hpp"

namespace antideriv::detail {

/// The limit of a formula at x, from above if `side` is 1 and from below if it is -1. Nothing if it is
/// infinite or cannot be found.
std::optional<Formula> limit_of(const Formula& formula, const Extended& x, int side, ParameterPoint& point);

}  // namespace antideriv::detail
