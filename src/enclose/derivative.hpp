// The derivative of an integral in a parameter is the finite part of the differentiated integrand's integral,
// plus what the limits and the singular points add as they move. docs/derivatives.md derives it.
#pragma once

#include "enclose/path.hpp"

namespace antideriv::detail {

/// All sums have the variable of the differentiated integrand.
struct Motion {
  ExactSum integrand;
  /// The second derivatives of sum log |B| over the bases that may be singular: in x twice, in both, and in
  /// the parameter twice. Their double poles give the roots' velocities.
  std::array<ExactSum, 3> curvatures;
  Exact from_velocity, to_velocity;
};

/// What is added to the finite part from `from` up to `to`. Throws unless the integral and its derivative
/// exist.
std::vector<ExactComplex> boundary_terms(const ExactSum& differentiated, const Motion& motion,
                                         const Extended& from, const Extended& to, bool principal_value,
                                         const Preimages& preimages);

}  // namespace antideriv::detail
