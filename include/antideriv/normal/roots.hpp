// Roots of floating polynomials in twofold precision: what a root is, and degrees one and two.
#pragma once

#include <antideriv/number/twofold.hpp>

namespace antideriv::detail {

/// A real root, or with im > 0 a conjugate pair.
template <class R>
struct Root {
  Twofold<R> re;
  Twofold<R> im;
  R doubt = 0;  ///< The error of the computed position, where it is ill-conditioned.
  int multiplicity = 1;

  [[nodiscard]] bool is_real() const { return im.hi == 0; }
};

/// How finely the input is known. Roots that its rounding cannot tell apart are one root.
template <class R>
struct Resolution {
  R input_epsilon;        ///< The epsilon of the user's type.
  bool is_exact = false;  ///< The coefficients are known not to be rounded.

  /// Half an ulp; zero for a whole number or one with bits to spare, which are taken as meant.
  [[nodiscard]] R uncertainty(const R& coefficient) const {
    constexpr int spare_bits = 16;
    if (is_exact || (floor(coefficient) == coefficient && abs(coefficient) * input_epsilon < 2)) return 0;
    const R ulp = unit_in_last_place(coefficient, input_epsilon);
    const R units = ldexp(coefficient / ulp, -spare_bits);
    return floor(units) == units ? R(0) : R(ulp / 2);
  }

  /// Whether the coefficients' errors can cancel a quadratic's discriminant, given as a share of c1^2.
  [[nodiscard]] bool has_double_root(const R& c0, const R& c1, const R& c2, const R& share) const {
    const auto spread = [&](const R& coefficient) { return uncertainty(coefficient) / abs(coefficient); };
    return share <= 3 * input_epsilon && share <= spread(c0) + 2 * spread(c1) + spread(c2);
  }
};

template <class R>
Root<R> linear_root(const R& c0, const R& c1) {
  return {Twofold<R>(-c0) / c1, 0};
}

/// Appends the roots of c0 + c1 y + c2 y^2, where neither c0 nor c2 is zero.
template <class R, class Roots>
void add_quadratic_roots(const R& c0, const R& c1, const R& c2, const Resolution<R>& resolution,
                         Roots& roots) {
  // With y = 2^scale z, the outer coefficients are near one.
  static constexpr double max_unscaled = 1e50;
  const auto is_moderate = [](const R& c) { return abs(c) < max_unscaled && abs(c) > 1 / max_unscaled; };
  const bool as_given = is_moderate(c0) && is_moderate(c2);
  const int top = as_given ? 0 : binary_exponent(c0);
  const int scale = as_given ? 0 : (top - binary_exponent(c2)) / 2;
  const R a = as_given ? c2 : R(ldexp(c2, 2 * scale - top));
  const R b = as_given ? c1 : R(ldexp(c1, scale - top));
  const R c = as_given ? c0 : R(ldexp(c0, -top));
  const auto unscaled = [&](const Twofold<R>& z) { return as_given ? z : ldexp(z, scale); };

  if (!(b * b * rounding<Twofold<R>>() <= 4 * abs(a * c))) {
    roots.push_back(linear_root(c0, c1));
    roots.push_back(linear_root(c1, c2));
    return;
  }
  const Twofold<R> discriminant = Twofold<R>::product(b, b) - Twofold<R>::product(4 * a, c);
  if (resolution.has_double_root(c0, c1, c2, abs(discriminant.hi) / (b * b))) {
    roots.push_back({unscaled(Twofold<R>(-b) / R(2 * a)), 0, 0, 2});
  } else if (discriminant.hi < 0) {
    roots.push_back({unscaled(Twofold<R>(-b) / R(2 * a)), unscaled(sqrt(-discriminant) / R(2 * abs(a)))});
  } else {
    const Twofold<R> far = b < 0 ? sqrt(discriminant) - b : -sqrt(discriminant) - b;
    roots.push_back({unscaled(far / R(2 * a)), 0});
    roots.push_back({unscaled(Twofold<R>(2 * c) / far), 0});
  }
}

}  // namespace antideriv::detail
