// Raises the working precision until an enclosure has the digits that were asked for.
#pragma once

#include <functional>

#include "reduce/ball.hpp"

namespace antideriv::detail {

constexpr int most_digits = 1'000'000;

/// Calls enclose(bits, attempt), which may throw NeedsPrecision. An enclosure that still holds zero with
/// 4096 bits (or the precision again) to spare is returned as it is.
ComplexBall refine(int digits, const std::function<ComplexBall(slong bits, int attempt)>& enclose);

}  // namespace antideriv::detail
