// Roots to about ten digits: by Cardano's and Ferrari's formulas without a branch that lanes could disagree
// on, and above degree four by Aberth's iteration.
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

/// For one polynomial whose constant is not zero. False if the roots do not pair up.
template <int = 0>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] bool aberth_roots(const double* c, std::size_t degree,
                                                            RoughRoots<double>& roots) {
  // The convergence is cubic, so the last step leaves rounding errors only. Roots that are far enough apart
  // for the kernel are not within `real_share` of their conjugates.
  constexpr int max_sweeps = 50;
  constexpr double last_step = 0x1p-20, real_share = 0x1p-20;
  using Z = Complex<ShortBatch>;
  RoughRoots<double> z{};
  const auto n = static_cast<double>(degree);
  const std::complex<double> turn = std::polar(1.0, 2 * 3.141592653589793 / n);
  // Off the axes, which the iteration would never leave.
  std::complex<double> start = std::complex(0.96, 0.28) * std::pow(abs(c[0] / c[degree]), 1 / n);
  for (std::size_t k = 0; k < degree; ++k, start *= turn) {
    z.re[k] = start.real();
    z.im[k] = start.imag();
  }
  bool is_done = false;
  for (int sweep = 0; sweep < max_sweeps && !is_done; ++sweep) {
    is_done = true;
    for (std::size_t j = 0; j < degree; j += Roots<double>::width) {
      const Z own{z.re.from(j), z.im.from(j)};
      Z value{ShortBatch(c[degree]), ShortBatch(0.0)};
      Z slope{ShortBatch(0.0), ShortBatch(0.0)};
      Z repulsion = slope;
      for (std::size_t k = degree; k-- > 0;) {
        slope = slope * own + value;
        value = value * own + Z{ShortBatch(c[k]), ShortBatch(0.0)};
        const Z gap = own - Z{ShortBatch(z.re[k]), ShortBatch(z.im[k])};
        repulsion = repulsion + conj(gap) * rough_inverse(norm(gap) + ShortBatch(0x1p-1000));
      }
      const Z divisor = slope - value * repulsion;
      const Z step = value * conj(divisor) * rough_inverse(norm(divisor));
      const Mask<ShortBatch> is_spare = norm(own) == ShortBatch(0.0);
      z.re.set_from(j, select(is_spare, own.re, own.re - step.re));
      z.im.set_from(j, select(is_spare, own.im, own.im - step.im));
      is_done = is_done && all(is_spare || norm(step) < norm(own) * ShortBatch(last_step * last_step));
    }
  }
  std::size_t pairs = 0;
  std::size_t reals = degree;
  for (std::size_t k = 0; k < degree; ++k) {
    const bool is_real = abs(z.im[k]) <= real_share * abs(z.re[k]);
    if (!is_real && z.im[k] < 0) continue;
    if (pairs + (is_real ? 1 : 2) > reals) return false;
    for (const double sign : {1, -1}) {
      const std::size_t j = is_real ? --reals : pairs++;
      roots.re[j] = z.re[k];
      roots.im[j] = is_real ? 0 : sign * z.im[k];
      if (is_real) break;
    }
  }
  return is_done && pairs == reals;
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
