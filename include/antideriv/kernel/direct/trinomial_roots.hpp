// Where the roots in x of a + b x^g + c x^(2g) lie, for a whole g: at the g-th roots of those in y = x^g.
#pragma once

#include <antideriv/simd/inverse.hpp>
#include <antideriv/simd/two_lanes.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

constexpr unsigned max_direct_stride = 4;

/// For positive a and c, and no root y > 0.
struct TrinomialRoots {
  /// Roots that lie at this radius, and at least at this angle from the positive axis.
  struct Ring {
    double radius, one_less_cosine, count;

    [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] TwoLanes distance_from(const TwoLanes& x) const {
      const TwoLanes gap = x - TwoLanes(radius);
      return sqrt(mul_add(gap, gap, x * TwoLanes(2 * one_less_cosine * radius)));
    }
  };

  std::array<Ring, 2> rings;
  double condition;  ///< The terms' sizes over their sum is at most this for x >= 0.

  [[ANTIDERIV_ALWAYS_INLINE]] TrinomialRoots(const double* c, unsigned stride) {
    // 1 - cos(pi / g), rounded down.
    static constexpr std::array<double, max_direct_stride + 1> of_negative_root{0, 2, 1, 0.5, 0.29};
    const double g = stride;
    const double mean = rough_root(c[0] * c[2]);
    const double half = c[1] / 2;
    if (half < mean) {
      // A pair at the angle theta has one at theta / g, and the others beyond pi / g. With t = 1 - cos theta,
      // 1 - cos(theta / g) is above t (1 + t / 8) / g^2.
      const double t = 1 + half / mean;
      const double radius = rough_whole_root(mean / c[2], stride);
      assign(rings, {Ring{radius, t * mul_add(t, 0.125, 1.0) * (1 / (g * g)), 2},
                     Ring{radius, of_negative_root[stride], 2 * g - 2}});
      condition = t > 0 ? max(2 / t - 1, 1) : HUGE_VAL;
    } else {
      const double sum = half + rough_root((half - mean) * (half + mean));
      assign(rings, {Ring{rough_whole_root(c[0] / sum, stride), of_negative_root[stride], g},
                     Ring{rough_whole_root(sum / c[2], stride), of_negative_root[stride], g}});
      condition = 1;
    }
  }

 private:
  // Within 0.6%: dividing the bits is right within 6%, and Newton's step follows.
  [[ANTIDERIV_ALWAYS_INLINE]] static double rough_whole_root(double y, unsigned g) {
    if (g != 3) return g == 2 ? rough_root(y) : rough_root(rough_root(y));
    constexpr auto one = std::bit_cast<std::int64_t>(1.0);
    const auto x = std::bit_cast<double>((std::bit_cast<std::int64_t>(y) - one) / 3 + one);
    return mul_add(x, 2.0 / 3, y / (3 * x * x));
  }
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
