// Formulas with parameters are chosen to be real for the usual signs: each parameter, and each irreducible
// factor, is taken as positive. The trials then show for which other signs they hold too.
#pragma once

#include "formula/formula.hpp"

namespace antideriv::detail {

int usual_sign(const Exact& x);

/// Whether it is negative for all positive parameters.
bool is_surely_negative(const Exact& x);

/// A root of x times its usual sign, taken factor by factor.
Formula usual_root(const Exact& x, int index);

}  // namespace antideriv::detail
