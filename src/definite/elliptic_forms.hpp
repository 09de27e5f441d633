// Euler's integrals with half-integer exponents, as complete elliptic integrals.
#pragma once

#include "definite/stretches.hpp"

namespace antideriv::detail {

// A limit on the length: each term of a numerator is a function of its own.
constexpr int max_euler_terms = 64;

/// constant * v^(p - 1) * numerator * prod factors, where each base is 1 at v = 0.
struct EulerWeight {
  Formula constant;
  Exact p;
  Product<Exact> rest;
};

/// From 0 to infinity, in Carlson's integrals.
std::optional<Formula> symmetric_elliptic(const EulerWeight& weight, ParameterPoint& point);
/// From 0 to 1 and times (1 - v)^(q - 1), in K, E and Pi.
std::optional<Formula> complete_elliptic(const EulerWeight& weight, const Exact& q);

}  // namespace antideriv::detail
