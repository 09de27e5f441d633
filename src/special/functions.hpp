// The special functions in Arb, from exact arguments. Their cuts are those of the header-only functions.
#pragma once

#include <antideriv/kernel/entries.hpp>
#include <antideriv/special/lauricella_cases.hpp>

#include "enclose/piece.hpp"

namespace antideriv::detail {

// Found by LauricellaParameters through its argument.
inline bool is_nonpositive_integer(const Exact& x) {
  return x.is_whole() && x <= 0;
}

using ExactLauricella = LauricellaParameters<Exact>;

ComplexBall lauricella_fd(const ExactLauricella& given, const BallRequest& request);

ComplexBall elliptic_integral(EllipticFunction function, const std::vector<ExactComplex>& arguments,
                              const BallRequest& request);

/// The derivatives in one number, where the function has a value. FD counts a, b_1 ... b_n, c, x_1 ... x_n.
ComplexBall lauricella_derivative(ExactLauricella function, std::size_t index, const BallRequest& request);
ComplexBall elliptic_derivative(EllipticFunction function, const std::vector<ExactComplex>& arguments,
                                std::size_t index, const BallRequest& request);

}  // namespace antideriv::detail
