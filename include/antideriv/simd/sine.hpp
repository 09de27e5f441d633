// The sine in double lanes, for angles of a few hundred at most.
#pragma once

#include <antideriv/simd/batch.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

constexpr double pi_high = 3.141592653589793;
constexpr double pi_low = 1.2246467991473532e-16;

/// sin or cos of the given angle is sign * sin(angle).
template <class V>
struct ReducedAngle {
  V angle;  ///< Within a quarter turn of 0.
  V sign;
  V error;  ///< In eps, from the twofold precision of the given angle. NaN if that is too large.
};

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline ReducedAngle<V> reduced_angle(const Twofold<V>& given, bool is_sine) {
  using Traits = LaneTraits<V>;
  const V shift(is_sine ? 0 : 0.5);
  const V shifted = mul_add(given.hi, V(1 / pi_high), shift) + V(0x1.8p52);
  const V multiple = (shifted - V(0x1.8p52)) - shift;
  return {exact_mul_add(-multiple, V(pi_high), given.hi) + mul_add(-multiple, V(pi_low), given.lo),
          Traits::of_bits(Traits::bits(V(1.0)) + (Traits::bits(shifted) << 63)),
          select(abs(given.hi) < V(0x1p45), abs(given.hi) * V(0x1p-50),
                 V(std::numeric_limits<double>::quiet_NaN()))};
}

/// For |r| <= pi / 2.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V quarter_turn_sine(const V& r) {
  // sin r = r + r^3 P(r^2) within 2e-18, by mpmath's chebyfit.
  static constexpr std::array series{-0.16666666666666666,   0.008333333333333316,   -0.00019841269841254885,
                                     2.7557319219139183e-06, -2.505210761393476e-08, 1.6058977114074673e-10,
                                     -7.643963965925357e-13, 2.731365867494017e-15};
  return mul_add(r * r * r, horner(series, r * r), r);
}

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V sine_lanes(const V& angle) {
  using Traits = LaneTraits<V>;
  const V shifted = mul_add(angle, V(1 / pi_high), V(0x1.8p52));
  const V half_turns = shifted - V(0x1.8p52);
  // The first word of pi has 26 bits, so that its product is exact without a fused operation.
  constexpr double pi_short = 0x1.921fb58p1;
  const V r =
      mul_add(-half_turns, V((pi_high - pi_short) + pi_low), mul_add(-half_turns, V(pi_short), angle));
  return Traits::of_bits(Traits::bits(quarter_turn_sine(r)) + (Traits::bits(shifted) << 63));
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
