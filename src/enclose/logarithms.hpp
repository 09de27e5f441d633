// Terminals of genus zero in Arb: a substitution makes them rational, and they are sums of logarithms.
#pragma once

#include "enclose/weight.hpp"

namespace antideriv::detail {

/// The integral of the terminals, whose poles index the weight's factors, times its powers that are not
/// whole. Nothing if the balls are too wide for the logarithms.
std::optional<Ball> logarithmic_terminals(const BallWeight& weight, const Terminals<Exact>& terminals,
                                          const Place& from, const Place& to, slong bits);

}  // namespace antideriv::detail
