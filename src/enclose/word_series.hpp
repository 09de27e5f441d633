// A real series whose recurrence has one word in each number, on bare limbs. At a hundred digits FLINT's care
// for each integer's sign and size takes more than half of a step.
#pragma once

#include "enclose/splitting.hpp"

namespace antideriv::detail {

/// Advances the series for as long as that holds and it has not converged, and adds the terms that it passes
/// to the sum. Each coefficient and each term is rounded once, by less than a unit.
void sum_in_words(FixedPointSeries& series, const Summand& summand, Integer& sum);

}  // namespace antideriv::detail
