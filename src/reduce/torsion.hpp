// Pseudo-elliptic terms. If A^2 - K B^2 W = c D^n for polynomials A and B, the points of y^2 = W above D have
// finite order, and atanh(B sqrt(K W) / A) has simple poles at them alone. A / B is a Pade approximant of
// sqrt(K W).
#pragma once

#include "reduce/terminal_forms.hpp"

namespace antideriv::detail {

struct ElementaryShare {
  Formula formula;
  Product<Exact> rest;
};

/// For poles beside the square root of a cubic or quartic. Nothing if no pole is found to have finite order.
std::optional<ElementaryShare> split_torsion_poles(const Product<Exact>& rest,
                                                   const Substitution& substitution, const Style& style);

}  // namespace antideriv::detail
