// Binary splitting where the recurrence has irrational coefficients. A run of steps is multiplied out exactly
// over the ring of their atoms, and only its matrix is evaluated. With a free atom the entries' degrees grow,
// so runs stay short.
#pragma once

#include "enclose/splitting.hpp"

namespace antideriv::detail {

/// False where single steps are as fast.
bool pays_to_split(const RingEquation& equation, slong bits);

/// Advances the series until it has converged, and returns the sum of the terms that it has passed. Each run
/// rounds the coefficients once, by less than a unit.
Ball sum_in_ring(const RingEquation& equation, const Summand& summand, FixedPointSeries& series);

}  // namespace antideriv::detail
