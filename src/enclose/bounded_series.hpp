// The series of W with D W' = M W and W(0) = 1, summed on integers with a proved error bound.
//
// Balls would widen exponentially through the recurrence, so it runs in fixed point. The computed
// polynomial V satisfies D V' - M V = r, where r holds both the rounding and the truncation, and so
//     V - W = W * integral of r / (D W),    |V - W| <= exp(2 growth) * sum |r_k| / (k + 1) / min |D|
// on the unit disc.
//
// With logarithms L_i that vanish at 0 and have D L_i' = A_i, W stands for W exp(sum delta_i L_i), a
// polynomial in the delta_i that is cut off above the logarithms' powers. Its coefficients are the
// components, numbered in a mixed radix. With the sum of their sizes as the norm, the bound holds as it is.
#pragma once

#include "exact/atom_ring.hpp"

namespace antideriv::detail {

/// Polynomials with one common unit: each coefficient is (value +- error) * unit.
struct ScaledIntegers {
  std::vector<std::vector<Integer>> values;
  Ball unit;
  Ball error;
};

ScaledIntegers scaled_integers(const std::vector<ExactPolynomial>& polynomials, slong bits);
ScaledIntegers scaled_integers(const std::vector<Polynomial<Ball>>& polynomials, slong bits);

/// A real equation exactly, where its coefficients are irrational.
struct RingEquation {
  AtomRing ring;
  std::vector<AtomRing::Element> d, m;
};

struct LocalEquation {
  ScaledIntegers polynomials;  ///< D, Re M, Im M and each A_i.
  Ball growth;                 ///< Bounds |log W| on the unit disc.
  Ball least_d;                ///< Bounds |D / D(0)| from below there.
  std::vector<int> logarithm_powers = {};
  std::optional<RingEquation> in_ring = {};  ///< For binary splitting.
};

/// What multiplies W under the integral.
struct LocalWeight {
  ScaledIntegers numerator;
  Exact order;     ///< The power of t. Terms that diverge at 0 give their finite part.
  bool symmetric;  ///< The range is [-1, 1], and the order 0; otherwise it is [0, 1].
  Ball log_step;   ///< The finite part of dt / t.
  /// For each component, its factor as a polynomial in log t.
  std::vector<Polynomial<Ball>> factors = {{1}};
};

ComplexBall integrate_series(const LocalEquation& equation, const LocalWeight& weight, slong bits);

/// The first `count` coefficients of a real W, whose components have these constant factors.
std::vector<Ball> series_coefficients(const LocalEquation& equation,
                                      const std::vector<Polynomial<Ball>>& factors, std::size_t count,
                                      slong bits);

}  // namespace antideriv::detail
