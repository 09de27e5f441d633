// An integral between neighbouring singular points as a complete one: beta, gamma, K, E, Pi, 2F1, F1 or FD.
#pragma once

#include "definite/stretches.hpp"

namespace antideriv::detail {

/// Nothing if a part has logarithms, or an exponential beside more than a power.
std::optional<Formula> euler_form(const Stretch& stretch, ParameterPoint& point);

}  // namespace antideriv::detail
