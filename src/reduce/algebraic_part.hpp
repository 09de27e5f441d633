#pragma once

#include "reduce/substitution.hpp"

namespace antideriv::detail {

/// The product with each exponent raised by one, up to a constant, in the shortest of: one quotient, partial
/// fractions, and powers of a line. `integrand` is its derivative's numerator, or nearly; its factors are
/// tried.
Formula algebraic_part(const Product<Exact>& product, const ExactPolynomial& integrand,
                       const Substitution& substitution);

}  // namespace antideriv::detail
