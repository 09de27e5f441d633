// Roots to eight digits or more: by Cardano's and Ferrari's formulas without a branch that lanes could
// disagree on, and above degree four by Aberth's iteration.
#pragma once

#include <antideriv/kernel/term.hpp>
#include <antideriv/simd/power_product.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// Roots 2k and 2k + 1 are a pair, or both real.
template <class V>
struct RoughRoots {
  PerRoot<V> re, im;

  /// Those of (x - shift)^2 + 2 half (x - shift) + constant.
  [[ANTIDERIV_ALWAYS_INLINE]] void set_two(std::size_t j, const V& half, const V& constant, const V& shift) {
    const V square = mul_add(half, half, -constant);
    const V root = sqrt(abs(square));
    const V half_gap = select(square < V(0.0), V(0.0), root);
    re[j] = (shift - half) - half_gap;
    re[j + 1] = (shift - half) + half_gap;
    im[j] = root - half_gap;
    im[j + 1] = half_gap - root;
  }
};

/// The largest real root of y^3 + a y^2 + b y + c.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V largest_cubic_root(const V& a, const V& b, const V& c) {
  // cos(acos(2 s^2 - 1) / 3) for 0 <= s <= 1 within 3e-13, by mpmath's chebyfit.
  static constexpr std::array third_of_angle{
      0.5000000000002846,      0.5773502690778485,   -0.11111110376460023,  0.0534581662931773,
      -0.03291916508002321,    0.022846167992015432, -0.016948570564984736, 0.01290260445724125,
      -0.009546040096702292,   0.006361832993569773, -0.00348452270319465,  0.0014109963756484363,
      -0.00036524209825288765, 4.460711812558622e-05};
  const V shift = a * V(1.0 / 3);
  const V q = mul_add(shift, shift, b * V(-1.0 / 3));
  const V r = mul_add(shift, mul_add(-shift, shift, b * V(0.5)), c * V(-0.5));
  const V excess = mul_add(r, r, -(q * q * q));
  V root(0.0);
  if (any(excess < V(0.0))) {
    const V size = sqrt(abs(q));
    root = (size + size) * horner(third_of_angle, sqrt(abs(r / ((q + q) * size) + V(0.5))));
  }
  if (!all(excess < V(0.0))) {
    PowerProduct<V> cube_root;
    cube_root.multiply(abs(r) + sqrt(abs(excess)), 1.0 / 3, 0.0);
    const V u = cube_root.value();
    root = select(excess < V(0.0), root, select(r < V(0.0), V(-1.0), V(1.0)) * (u + q / u));
  }
  return root - shift;
}

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline void closed_form_roots(const V* c, std::size_t degree,
                                                          RoughRoots<V>& roots) {
  const V inverse = V(1.0) / c[degree];
  const V next = c[degree - 1] * inverse;
  // t^4 + p t^2 + q t + r = (t^2 + s t + m - d) (t^2 - s t + m + d), where s^2 solves the resolvent cubic.
  const V h = next * V(0.25);
  const V p = mul_add(h * h, V(-6.0), c[2] * inverse);
  const V q = mul_add(-(h + h), mul_add(h + h, h, p), c[1] * inverse);
  const V r = mul_add(-h, mul_add(h, mul_add(h, h, p), q), c[0] * inverse);
  const bool is_cubic = degree == 3;
  const V root =
      largest_cubic_root(is_cubic ? next : p + p, is_cubic ? c[1] * inverse : mul_add(p, p, r * V(-4.0)),
                         is_cubic ? c[0] * inverse : -(q * q));
  if (is_cubic) {
    roots.set_two(0, (next + root) * V(0.5), mul_add(root, next + root, c[1] * inverse), V(0.0));
    roots.re[2] = root;
    roots.im[2] = V(0.0);
    return;
  }
  // 2 s d = q gives the one from the other, whose square cancels less.
  const V m = (p + root) * V(0.5);
  const V d_squared = mul_add(m, m, -r);
  const Mask<V> is_d_first = d_squared > root * root;
  const V first = sqrt(select(is_d_first, d_squared, root));
  const V second = q / (first + first);
  const V s = select(is_d_first, second, first);
  const V d = select(is_d_first, first, second);
  roots.set_two(0, s * V(0.5), m - d, -h);
  roots.set_two(2, s * V(-0.5), m + d, -h);
}

/// Puts the pairs first and the real roots last. False where the roots do not pair up.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline Mask<V> pair_up(const RoughRoots<V>& z, std::size_t degree,
                                                   RoughRoots<V>& roots) {
  // Roots that are far enough apart for the kernel are not this close to their conjugates.
  constexpr double real_share = 0x1p-20;
  const V zero(0.0);
  V pairs = zero;
  V reals(root_indices[degree]);
  for (std::size_t j = 0; j < degree; ++j) roots.re[j] = roots.im[j] = zero;
  for (std::size_t k = 0; k < degree; ++k) {
    const Mask<V> is_real = abs(z.im[k]) <= V(real_share) * abs(z.re[k]);
    const V im = select(is_real, zero, z.im[k]);
    reals = select(is_real, reals - V(1.0), reals);
    const V place = select(is_real, reals, select(im > zero, pairs, V(-1.0)));
    const V twin = select(im > zero, pairs + V(1.0), V(-1.0));
    pairs = max(pairs, twin + V(1.0));
    for (std::size_t j = 0; j < degree; ++j) {
      const V index(root_indices[j]);
      roots.re[j] = select(place == index || twin == index, z.re[k], roots.re[j]);
      roots.im[j] = select(place == index, im, select(twin == index, -im, roots.im[j]));
    }
  }
  return pairs == reals;
}

/// For a polynomial whose constant is not zero.
template <class V>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] Mask<V> aberth_roots(const V* c, std::size_t degree,
                                                               RoughRoots<V>& roots) {
  // The convergence is cubic, so the last step leaves eight digits or more. At a double root, which only one
  // integral takes, it is linear.
  constexpr int max_sweeps = 50;
  constexpr double last_step = std::same_as<V, double> ? 0x1p-20 : 0x1p-13;
  using Register = typename Roots<V>::Register;
  using Z = Complex<Register>;
  const Register zero(0.0);
  RoughRoots<V> z;
  if constexpr (std::same_as<V, double>) z = {};
  const double n = root_indices[degree];
  // The start is a circle about the roots' mean, at the geometric mean of their distances.
  const V inverse = V(1.0) / c[degree];
  const V centre = c[degree - 1] * inverse * V(-1 / n);
  V at_centre = c[degree];
  for (std::size_t k = degree; k-- > 0;) at_centre = mul_add(at_centre, centre, c[k]);
  PowerProduct<V> product;
  product.multiply(max(abs(at_centre), abs(c[0]) * V(0x1p-20)) * abs(inverse), 1 / n, 0.0);
  const V radius = product.value();
  const std::complex<double> turn = std::polar(1.0, 2 * std::numbers::pi / n);
  std::complex start(0.96, 0.28);  // Off the axes, which the iteration would never leave.
  for (std::size_t k = 0; k < degree; ++k, start *= turn) {
    z.re[k] = mul_add(radius, V(start.real()), centre);
    z.im[k] = radius * V(start.imag());
  }
  Mask<V> moves(true);
  for (int sweep = 0; sweep < max_sweeps && any(moves); ++sweep) {
    moves = Mask<V>(false);
    for (std::size_t j = 0; j < degree; j += Roots<V>::width) {
      const Z own{z.re.from(j), z.im.from(j)};
      Z value{Register(c[degree]), zero};
      Z slope{zero, zero};
      Z repulsion = slope;
      for (std::size_t k = degree; k-- > 0;) {
        slope = slope * own + value;
        value = value * own + Z{Register(c[k]), zero};
        const Z gap = own - Z{Register(z.re[k]), Register(z.im[k])};
        repulsion = repulsion + conj(gap) * rough_inverse(norm(gap) + Register(0x1p-1000));
      }
      const Z divisor = slope - value * repulsion;
      const Z step = value * conj(divisor) * rough_inverse(norm(divisor));
      const Mask<Register> is_root = norm(own) > zero;  // Else the place is spare.
      z.re.set_from(j, select(is_root, own.re - step.re, own.re));
      z.im.set_from(j, select(is_root, own.im - step.im, own.im));
      moves = moves || Roots<V>::some(is_root && norm(step) > norm(own) * Register(last_step * last_step));
    }
  }
  return pair_up(z, degree, roots) && !moves;
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
