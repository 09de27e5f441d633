// Carlson's RF, RD and RJ for positive arguments in double lanes. Duplication (DLMF 19.26.18, 19.26.20) runs
// only until the arguments are within 1/8 of their mean: a longer series is cheaper than more square roots.
#pragma once

#include <antideriv/simd/arc_tangent.hpp>
#include <antideriv/simd/triple.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// Arguments during duplication, kept 4^n times too large to save the scaling.
template <class V>
struct Duplication {
  using Three = Triples<V>;
  using Triple = typename Three::Triple;

  Triple arguments;
  V dx, dz;  // The mean less x and less z, which duplication leaves as they are.
  V needed;
  double scale = 1;  // 2^n

  [[ANTIDERIV_ALWAYS_INLINE]] Duplication(const V& x, const V& y, const V& z)
      : arguments(Three::of(x, y, z)),
        dx(((y - x) + (z - x)) * V(1.0 / 3)),
        dz(((x - z) + (y - z)) * V(1.0 / 3)),
        needed(V(8.0) * max(max(abs(dx), abs(dz)), abs(dx + dz))) {}

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V argument(std::size_t i) const { return Three::item(arguments, i); }
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V mean() const { return argument(0) + dx; }
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] bool is_wide() const {
    return any(mean() < needed) && scale < 0x1p14;
  }

  /// Returns the roots of the old arguments.
  [[ANTIDERIV_ALWAYS_INLINE]] Triple step() {
    // x + lambda = (sqrt x + sqrt y) (sqrt x + sqrt z)
    scale *= 2;
    const Triple roots =
        Three::each([](const auto& x) ANTIDERIV_INLINE_LAMBDA { return root_of(x); }, arguments);
    arguments = (roots + Three::template turned<1>(roots)) * (roots + Three::template turned<2>(roots));
    return roots;
  }
};

/// -e2 and e3 of three gaps from the mean, as shares of it.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline std::pair<V, V> symmetric_gaps(const V& dx, const V& dz) {
  return {mul_add(dx, dx + dz, dz * dz), negated(dx * dz) * (dx + dz)};
}

/// Calls use(k, f_k) for k = 2 ... 16, where sum f_k t^k = (1 + e2 t^2 - e3 t^3)^(-1/2).
template <class V, class Use>
[[ANTIDERIV_ALWAYS_INLINE]] inline void for_each_carlson_term(const V& dx, const V& dz, Use use) {
  const auto [minus_e2, e3] = symmetric_gaps(dx, dz);
  std::array<V, 3> f{V(1.0), V(0.0), V(0.0)};  // f_(k-2), f_(k-3), f_(k-1)
  ANTIDERIV_UNROLL(16)
  for (int k = 2; k <= 16; ++k) {
    const V next = mul_add(minus_e2 * V((k - 1.0) / k), f[0], e3 * V((k - 1.5) / k) * f[1]);
    use(static_cast<std::size_t>(k), next);
    assign(f, {f[2], f[0], next});
  }
}

/// The terms in t^k of t^Shift (1 + e2 t^2 - e3 t^3)^(-Odd/2) for k = 1 ... 16, each times Odd / (2k + Odd).
/// As a polynomial in e2 and e3 that takes half the steps of the recurrence.
template <int Odd, int Shift, class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V carlson_series(const V& minus_e2, const V& e3) {
  // The factor of e3^J, from the power First of -e2 on, by the binomial series (Odd/2)_(i+J) / (i! J!).
  const auto row =
      [&]<int J, int First>(std::integer_sequence<int, J, First> /*row*/) ANTIDERIV_INLINE_LAMBDA {
        static constexpr auto c = tabulate<(16 - Shift - 3 * J) / 2 + 1 - First>([](double k) {
          double share = Odd / (4 * (k + First) + 6 * J + 2 * Shift + Odd);
          for (int n = 0; n < k + First + J; ++n) share *= (n + Odd / 2.0) / (n < J ? n + 1 : n + 1 - J);
          return share;
        });
        return horner(c, minus_e2);
      };
  const V first = row(std::integer_sequence<int, 0, (Shift == 0 ? 1 : 0)>());
  const V low = mul_add(row(std::integer_sequence<int, 1, 0>()), e3, Shift == 0 ? first * minus_e2 : first);
  const V high =
      mul_add(mul_add(row(std::integer_sequence<int, 4, 0>()), e3, row(std::integer_sequence<int, 3, 0>())),
              e3, row(std::integer_sequence<int, 2, 0>()));
  return mul_add(high, e3 * e3, low);
}

/// RF over its leading term, less 1.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V rf_series(const V& dx, const V& dz) {
  const auto [minus_e2, e3] = symmetric_gaps(dx, dz);
  return carlson_series<1, 0>(minus_e2, e3);
}

/// The same for RD, by 1 + e2 t^2 - e3 t^3 = (1 - dz t) (1 + dz t + (dz^2 + e2) t^2).
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V rd_series(const V& dx, const V& dz) {
  const auto [minus_e2, e3] = symmetric_gaps(dx, dz);
  return mul_add(carlson_series<3, 1>(minus_e2, e3), dz,
                 mul_add(carlson_series<3, 2>(minus_e2, e3), negated(dx * (dx + dz)),
                         carlson_series<3, 0>(minus_e2, e3)));
}

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V carlson_rf_lanes(const V& x, const V& y, const V& z) {
  Duplication<V> d(x, y, z);
  while (d.is_wide()) d.step();
  const V inverse = inverse_of(d.mean());
  const V lead = root_of(inverse) * V(d.scale);
  return mul_add(rf_series(d.dx * inverse, d.dz * inverse), lead, lead);
}

template <class V>
struct CarlsonValues {
  V rf, rj;
};

/// RF and RJ once the arguments are close. `p_gap` is the mean less p, and `shed` what duplication took off
/// RJ.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline CarlsonValues<V> carlson_remainders(const Duplication<V>& d,
                                                                       const V& p_gap, const V& shed) {
  const V inverse = inverse_of(d.mean());
  const V dp = p_gap * inverse;
  const V rf_lead = root_of(inverse) * V(d.scale);
  const V lead = inverse * rf_lead;
  // The series of RF over (1 - dp t). A single integral takes its even and odd terms apart, to wait less.
  std::array terms{V(1.0), dp};
  std::array sums{V(0.0), dp * V(0.6)};
  V before(0.0);
  for_each_carlson_term(d.dx * inverse, d.dz * inverse, [&](std::size_t k, const V& term_factor) {
    terms[k % 2] = LaneTraits<V>::count == 1
                       ? mul_add(terms[k % 2], dp * dp, mul_add(before, dp, term_factor))
                       : mul_add(terms[1 - k % 2], dp, term_factor);
    sums[k % 2] = mul_add(terms[k % 2], V(3 / (2 * static_cast<double>(k) + 3)), sums[k % 2]);
    before = term_factor;
  });
  return {mul_add(rf_series(d.dx * inverse, d.dz * inverse), rf_lead, rf_lead),
          mul_add(sums[0] + sums[1], lead, lead + shed)};
}

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline CarlsonValues<V> carlson_rf_and_rd(const V& x, const V& y, const V& z) {
  Duplication<V> d(x, y, z);
  V shed(0.0);
  while (d.is_wide()) {
    const V weight(3 * d.scale);
    const V product = Triples<V>::item(d.step(), 2);
    const V below = product * d.argument(2);
    shed += has_rough_inverse<V> ? weight * inverse_of(below) : weight / below;
  }
  const V inverse = inverse_of(d.mean());
  const V rf_lead = root_of(inverse) * V(d.scale);
  const V lead = inverse * rf_lead;
  return {mul_add(rf_series(d.dx * inverse, d.dz * inverse), rf_lead, rf_lead),
          mul_add(rd_series(d.dx * inverse, d.dz * inverse), lead, lead + shed)};
}

/// Step n sheds 6 2^n atan(sqrt(delta) / D_n) / sqrt(delta), where delta is the product of the p - x, and D_n
/// that of the sqrt p + sqrt x (DLMF 19.26.22). Halving their sum at each step leaves one arc tangent in all.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline CarlsonValues<V> carlson_rf_and_rj(const V& x, const V& y, const V& z,
                                                                      const V& given_p) {
  Duplication<V> d(x, y, z);
  V p = given_p;
  const V p_gap = ((x - p) + (y - p) + (z - p)) * V(1.0 / 3);
  const V delta = (p - x) * (p - y) * (p - z);
  d.needed = max(d.needed, V(8.0) * abs(p_gap));
  Angle<V> angle{V(0.0), V(0.0)};
  do {
    const V root_p = root_of(p);
    const auto three = d.step();
    const std::array roots{Triples<V>::item(three, 0), Triples<V>::item(three, 1),
                           Triples<V>::item(three, 2)};
    p += mul_add(roots[0], roots[1] + roots[2], roots[1] * roots[2]);
    const V cosine = (root_p + roots[0]) * (root_p + roots[1]) * (root_p + roots[2]);
    const V radius_squared = V(2.0) * root_p * p * cosine;
    if (d.scale == 2) {
      angle = {cosine, root_of(radius_squared)};
      continue;
    }
    const V half = angle.cosine + angle.radius;
    const V inverse = inverse_of(half + cosine);
    angle = {mul_add(half, cosine, -delta) * inverse,
             root_of(V(2.0) * angle.radius * half * radius_squared) * inverse};
  } while (d.is_wide());
  // A p far above the other arguments needs more steps than are taken.
  return carlson_remainders(
      d, p_gap,
      angle.over_sine(delta) *
          select(d.mean() < d.needed, V(std::numeric_limits<double>::quiet_NaN()), V(3 * d.scale)));
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
