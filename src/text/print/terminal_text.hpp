#pragma once

#include "enclose/piece.hpp"

namespace antideriv::detail {

/// The function that the terminal is a value of, such as "elliptic, second kind".
std::string terminal_name(const BallSteps::Terminal& terminal);

/// The integrand in t, as `integrate` reads it.
std::string weight_text(const BallWeight& weight, const Exact& inside);

std::string place_text(const Place& place, int digits);

}  // namespace antideriv::detail
