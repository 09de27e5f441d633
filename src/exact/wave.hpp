// The exact wave, whose arguments may be any rational functions.
#pragma once

#include <antideriv/integrand/term.hpp>

#include "exact/rational_function.hpp"

namespace antideriv::detail {

/// exp(rate x + offset + exponent(x)) * cos(frequency x + phase + angle(x)), or the same with sin. In a term
/// the two functions have no constant or linear part; in a part they are all that varies, if either is not
/// zero.
template <>
struct Wave<Exact> {
  Exact rate{}, offset{}, frequency{}, phase{};
  bool is_sine = false;
  RationalFunction exponent{}, angle{};

  [[nodiscard]] bool is_linear() const { return exponent.is_zero() && angle.is_zero(); }
  [[nodiscard]] bool oscillates() const { return !frequency.is_zero() || !angle.is_zero(); }
  [[nodiscard]] bool varies() const { return oscillates() || !rate.is_zero() || !exponent.is_zero(); }
  /// Whether an argument grows without bound at infinity.
  [[nodiscard]] bool has_tail() const {
    return is_linear() ? varies() : exponent.growth() + angle.growth() > 0;
  }

  friend bool operator==(const Wave&, const Wave&) = default;
};

/// The derivative of exponent + i angle, as (re + i im) / bottom.
struct WaveSlope {
  ExactPolynomial re, im, bottom;

  explicit WaveSlope(const Wave<Exact>& wave) {
    const RationalFunction first = wave.exponent.derivative(), second = wave.angle.derivative();
    const RationalFunction ratio(first.bottom(), second.bottom());
    re = first.top() * ratio.bottom();
    im = second.top() * ratio.top();
    bottom = first.bottom() * ratio.bottom();
  }
};

}  // namespace antideriv::detail
