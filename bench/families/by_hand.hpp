// What a user would write on Boost's Carlson functions.
#pragma once

#include <array>
#include <boost/math/special_functions/ellint_rd.hpp>
#include <boost/math/special_functions/ellint_rf.hpp>
#include <boost/math/special_functions/ellint_rj.hpp>
#include <cmath>

namespace bench {

using NoPromotion = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

/// The integrals over s > 0 of 1 / D, 1 / ((a_i + s) D) and 1 / ((a_i + s) (a_j + s) D), for D^2 = prod (a_i
/// + s), in the order 1, 2, 3, 11, 22, 33, 12, 13, 23. Two RD give them all, by the relations among the index
/// symbols.
inline std::array<double, 10> ellipsoid_by_hand(const std::array<double, 3>& a) {
  const double volume = 2 / std::sqrt(a[0] * a[1] * a[2]);
  const double i1 = 2.0 / 3 * boost::math::ellint_rd(a[1], a[2], a[0], NoPromotion());
  const double i2 = 2.0 / 3 * boost::math::ellint_rd(a[0], a[2], a[1], NoPromotion());
  const double i3 = volume - i1 - i2;
  const double i12 = (i2 - i1) / (a[0] - a[1]), i13 = (i3 - i1) / (a[0] - a[2]),
               i23 = (i3 - i2) / (a[1] - a[2]);
  return {a[0] * i1 + a[1] * i2 + a[2] * i3,
          i1,
          i2,
          i3,
          (volume / a[0] - i12 - i13) / 3,
          (volume / a[1] - i12 - i23) / 3,
          (volume / a[2] - i13 - i23) / 3,
          i12,
          i13,
          i23};
}

/// The real roots of x^4 + p x^2 + q x + r in rising order, where all four are real: Ferrari's method, with
/// Viete's for the resolvent.
inline std::array<double, 4> real_quartic_roots(double p, double q, double r) {
  const double first = -p * p / 12 - r;
  const double second = -p / 3 * (p * p / 36 - r) - q * q / 8;
  const double radius = std::sqrt(-first / 3);
  const double z =
      std::sqrt(radius * std::cos(std::acos(-second / (2 * radius * radius * radius)) / 3) - p / 6);
  const double low = std::sqrt(-p / 2 - z * z + q / (4 * z));
  const double high = std::sqrt(-p / 2 - z * z - q / (4 * z));
  return {-z - low, -z + low, z - high, z + high};
}

/// The integral of 1 / ((x - pole) sqrt(x^4 + p x^2 + q x + r)) from the largest root up to `to`.
inline double kerr_by_hand(double p, double q, double r, double pole, double to) {
  const std::array<double, 4> roots = real_quartic_roots(p, q, r);
  const double top = roots[3];
  const auto ratio = [&](double point) { return (to - point) / (top - point); };
  const double x = ratio(roots[0]), y = ratio(roots[1]), z = ratio(roots[2]);
  const double scale =
      std::sqrt((to - top) / ((top - roots[0]) * (top - roots[1]) * (top - roots[2]))) / (top - pole);
  return scale *
         (2 * boost::math::ellint_rf(x, y, z, NoPromotion()) -
          2.0 / 3 * (to - top) / (top - pole) * boost::math::ellint_rj(x, y, z, ratio(pole), NoPromotion()));
}

}  // namespace bench
