// One positive base that is linear in sin^2 x or in cos x, over any range, from at most three calls of its
// kernel.
#pragma once

#include <antideriv/evaluate/models/half_angle.hpp>

#ifndef ANTIDERIV_COMPILED
#include <antideriv/kernel/sine_power.hpp>
#endif

namespace antideriv::detail {

/// The value and its estimate, which is NaN for any other base. The limits rise.
template <int = 0>
[[ANTIDERIV_FLATTEN]] std::array<double, 2> by_sine_power(const AngleBase<double>& base,
                                                          AngleVariable variable, double low, double high) {
  constexpr double max_power = 8, max_angle = 1e6, min_base = 1e-30, max_base = 1e30;
  using Wide = Twofold<double>;
  const bool is_quarter = variable == AngleVariable::tangent_squared;
  // With w = x or x / 2, the base's values at w = 0 and at w = pi / 2.
  Wide first, last;
  for (const auto& [c, sine, cosine] : base.monomials) {
    if (variable == AngleVariable::half_tangent || sine + cosine > (is_quarter ? 2 : 1))
      return {0, no_estimate};
    if (sine == 0) first += c;
    if (cosine != 2) last += cosine == 1 ? -c : c;
  }
  const bool falls = last < first;
  const SinePower power{falls ? last.hi : first.hi, abs((last - first).hi), base.exponent};
  if (!(power.least > min_base && power.least + power.rise < max_base && abs(base.exponent.hi) <= max_power &&
        larger(-low, high) < max_angle))
    return {0, no_estimate};

  // The quarter turn of w, and the distance from its start and to its end.
  const double share = is_quarter ? 1 : 0.5;
  const Wide quarter{1.5707963267948966, 6.123233995736766e-17};
  struct Place {
    double cell, behind, ahead;
  };
  const auto place_of = [&](double x) {
    if (x == 0) return Place{0, 0, quarter.hi};
    double cell = std::floor(x * share * (1 / quarter.hi));
    Wide behind = cell == 0 ? Wide(x * share) : x * share - quarter * cell;
    if (behind.hi < 0 || quarter < behind) {
      const double step = behind.hi < 0 ? -1 : 1;
      cell += step;
      behind -= quarter * step;
    }
    return Place{cell, behind.hi, (quarter - behind).hi};
  };
  const Place from = place_of(low), to = place_of(high);
  std::array<double, 2> sum{};
  const auto add = [&](double cell, double behind, double ahead, double length, double copies) {
    if (!(length > 0 && copies > 0)) return;
    const bool is_mirrored = falls != (std::floor(cell / 2) * 2 != cell);
    const auto [value, estimate] = integrate_sine_power(power, is_mirrored ? ahead : behind, length);
    sum = {sum[0] + value * copies / share, sum[1] + estimate * copies / share};
  };
  if (from.cell == to.cell) {
    add(from.cell, from.behind, to.ahead, (high - low) * share, 1);
    return sum;
  }
  const bool starts_whole = from.behind == 0;
  add(from.cell, from.behind, 0, from.ahead, starts_whole ? 0 : 1);
  add(0, 0, 0, quarter.hi, to.cell - from.cell - (starts_whole ? 0 : 1));
  add(to.cell, 0, to.ahead, to.behind, 1);
  return sum;
}

}  // namespace antideriv::detail
