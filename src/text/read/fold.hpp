// Folds a sum of terms into one quotient of polynomials.
#pragma once

#include "text/read/expand.hpp"

namespace antideriv::detail {

// A power above this of a sum is multiplied out only where it stands inside another base.
constexpr int max_folded_power = 16;

/// A polynomial in real powers of u, over powers of other such polynomials.
struct Quotient {
  Sparse top;
  std::vector<std::pair<Sparse, int>> bottom;

  int& power_of(const Sparse& base) {
    for (auto& [known, count] : bottom) {
      if (known == base) return count;
    }
    return bottom.emplace_back(base, 0).second;
  }
};

/// Nothing if it is none; `forced` allows denominators and any whole power. May throw NeedsHalfLine.
std::optional<Quotient> folded(const WrittenSum& sum, bool forced, const Expansion& how);

bool has_logarithm(const WrittenTerm& term);

}  // namespace antideriv::detail
