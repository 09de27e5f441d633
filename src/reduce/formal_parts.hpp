// The normal form of an integrand with parameters. No sign is known, so each radical as written is a
// piecewise constant times principal powers of coprime bases.
#pragma once

#include "exact/normal_form.hpp"
#include "reduce/substitution.hpp"

namespace antideriv::detail {

struct FormalPart {
  ExactPart part;
  Formula factor;  ///< Piecewise constant, such as sqrt(c x^2) / x.
  std::vector<ChosenBranch> branches;
};

/// `substitution` has the sum's y as its variable, and `u` is the sum's u. With `chooses_branches`, a
/// piecewise constant root of unity goes into the branch of one base instead of the factor, and the radical
/// shows as written.
std::vector<FormalPart> formal_parts(const ExactSum& sum, const Substitution& substitution, const Formula& u,
                                     bool chooses_branches);

/// With `is_mirrored`, its bases are polynomials in minus the substitution's variable.
Formula written_logarithm(const ExactLogarithm& logarithm, const Substitution& substitution, const Formula& u,
                          bool is_mirrored);

/// The bases of the radicals, as written.
std::vector<Formula> radicands(const ExactSum& sum, const Substitution& substitution, const Formula& u);

}  // namespace antideriv::detail
