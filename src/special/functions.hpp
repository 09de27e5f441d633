// The special functions in Arb, from exact arguments. Their cuts are those of the header-only functions.
#pragma once

#include <antideriv/kernel/entries.hpp>
#include <antideriv/special/lauricella_cases.hpp>

#include "enclose/piece.hpp"

namespace antideriv::detail {

using ExactLauricella = LauricellaParameters<Exact>;

ComplexBall lauricella_fd(const ExactLauricella& given, const BallRequest& request);

ComplexBall elliptic_integral(EllipticFunction function, const std::vector<ExactComplex>& arguments,
                              const BallRequest& request);

}  // namespace antideriv::detail
