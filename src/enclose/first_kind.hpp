// The elliptic integral of the first kind between any two limits, as one RF by Landen's transformation.
#pragma once

#include "enclose/weight.hpp"

namespace antideriv::detail {

/// A constant over the root of a cubic or a quartic.
bool is_first_kind(const BallWeight& weight);

/// Only `to` may be infinite. Nothing if the balls are too wide to order RF's arguments.
std::optional<Ball> first_kind_integral(const BallWeight& weight, const Place& from, const Place& to,
                                        slong bits);

}  // namespace antideriv::detail
