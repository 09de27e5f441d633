// The circular or hyperbolic arc tangent in double lanes, by halving the angle.
#pragma once

#include <antideriv/simd/inverse.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// An angle whose cotangent is cosine / sqrt(sine_squared). With sine_squared < 0 it is hyperbolic.
template <class V>
struct Angle {
  V cosine;
  V radius;  ///< sqrt(cosine^2 + sine_squared), which the caller may know without the cancellation.

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Angle half() const {
    return {cosine + radius, root_of(V(2.0) * radius * (cosine + radius))};
  }

  /// The angle over sqrt(sine_squared), for cosine >= 0. That is Carlson's RC(cosine^2, radius^2).
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V over_sine(const V& sine_squared) const {
    // 11 terms of atan t / t leave 1e-18 for t^2 <= 1/32.
    static constexpr auto series = tabulate<11>([](double k) { return 1 / (2 * k + 1); });
    Angle angle = *this;
    double multiple = 1;
    for (; any(abs(sine_squared) * V(32.0) > angle.cosine * angle.cosine) && multiple < 0x1p20; multiple *= 2)
      angle = angle.half();
    const V inverse = inverse_of(angle.cosine);
    return horner(series, -sine_squared * inverse * inverse) * (inverse * V(multiple));
  }
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
