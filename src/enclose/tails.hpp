// Proved bounds for an exponential far from every singular point.
#pragma once

#include "enclose/weight.hpp"

namespace antideriv::detail {

/// A regular rational point.
Place rational_place(const Exact& y, slong bits);

/// sum |P^(i)(y) / i!| radius^i
Ball taylor_bound(const ExactPolynomial& polynomial, const Place& y, const Exact& radius);

/// The distance to the singular points at which by_parts reaches this many bits, for a wave of degree 1.
Exact by_parts_radius(const BallWeight& weight, slong bits);

/// An antiderivative at y by repeated integration by parts. Its radius covers the remainder over a range
/// next to y that is no longer than `radius` and that far from all singular points, and over [y, infinity)
/// if they all lie that far to the left and the exponential does not grow.
Ball by_parts(const BallWeight& weight, const Place& y, const Exact& radius, slong bits);

/// Bounds the integral over [y, infinity) of a decaying weight whose singular points lie at least `gap` to
/// the left of y > 0. Nothing if the powers still outweigh the decay there.
std::optional<Ball> decaying_tail_bound(const BallWeight& weight, const Place& y, const Exact& gap);

/// The same from the powers alone, if they fall fast enough and the exponential does not grow.
std::optional<Ball> power_tail_bound(const BallWeight& weight, const Place& y, const Exact& gap);

}  // namespace antideriv::detail
