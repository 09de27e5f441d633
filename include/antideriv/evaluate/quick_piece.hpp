// Puts roots that are known in twofold precision on a chord, for the fast series.
#pragma once

#include <antideriv/evaluate/chord_series.hpp>
#include <antideriv/evaluate/weight.hpp>

namespace antideriv::detail {

/// The integral of prod |points|^exponent over [from, to], which has no real root inside, no pair's real
/// part inside, and at most one infinite limit.
template <std::size_t Lines, std::size_t Conics>
Quick<double> integrate_on_chord(std::span<const SingularPoint<double>> points, const Twofold<double>& from,
                                 const Twofold<double>& to) {
  const bool from_infinity = !isfinite(from.hi);
  const bool to_infinity = !isfinite(to.hi);
  Chord<double, Lines, Conics> chord;
  chord.left.fill(1);
  chord.right.fill(1);
  chord.exponents = {};
  chord.width = from_infinity || to_infinity ? 1 : (to - from).hi;
  bool is_tame = is_moderate(chord.width);
  std::size_t line = 1;
  std::size_t conic = 0;
  Twofold<double> at_infinity = -2;
  double power = 0;
  double doubt = 0;
  for (const SingularPoint<double>& point : points) {
    const double left = from_infinity ? -1 : (from - point.root.re).hi;
    const double right = to_infinity ? 1 : (to - point.root.re).hi;
    power += abs(point.exponent.hi) * point.degree();
    if (point.root.is_real()) {
      is_tame = is_tame && (left == 0 || is_moderate(abs(left))) && (right == 0 || is_moderate(abs(right)));
      doubt += point.root.doubt / (left * right == 0 ? abs(left + right) : min(abs(left), abs(right)));
      chord.exponents.set(line, point.exponent);
      chord.left[line] = abs(left);
      chord.right[line++] = abs(right);
      at_infinity -= point.exponent;
    } else {
      const double height = point.root.im.hi * point.root.im.hi;
      const Conic<double> form{left * left + (from_infinity ? 0 : height),
                               left * right + (from_infinity || to_infinity ? 0 : height),
                               right * right + (to_infinity ? 0 : height)};
      is_tame = is_tame && is_moderate(form.left) && is_moderate(form.right);
      doubt += 2 * point.root.doubt / point.root.im.hi;
      if constexpr (Conics > 0) {
        chord.exponents.set(Lines + conic, point.exponent);
        chord.conics[conic++] = form;
      }
      at_infinity -= point.exponent + point.exponent;
    }
  }
  if (!is_tame || power > most_quick_power || doubt > 1e-19) return no_quick_answer;
  chord.left[0] = from_infinity ? 0 : 1;
  chord.right[0] = to_infinity ? 0 : 1;
  chord.exponents.set(0, abs(at_infinity.hi) < 1e-25 ? 0 : at_infinity);
  return ChordSeries<double, Lines, Conics>::integrate(chord, nullptr);
}

/// The same for any range without a real root inside, if the points fit a chord. `Many` allows more than
/// four.
template <bool Many>
[[gnu::noinline]] Quick<double> quick_piece(std::span<const SingularPoint<double>> points,
                                            const Twofold<double>& from, const Twofold<double>& to) {
  std::size_t pairs = 0;
  for (const SingularPoint<double>& point : points) {
    if (point.root.is_real()) continue;
    ++pairs;
    const Twofold<double>& middle = point.root.re;
    const double height = point.root.im.hi * point.root.im.hi;
    if (from < middle && middle < to && (middle.hi - from.hi) * (to.hi - middle.hi) > height / 2) {
      const Quick<double> below = quick_piece<Many>(points, from, middle);
      const Quick<double> above = quick_piece<Many>(points, middle, to);
      return {below.value + above.value, below.estimate + above.estimate};
    }
  }
  if (!isfinite(from.hi) && !isfinite(to.hi)) return no_quick_answer;
  const std::size_t lines = 1 + points.size() - pairs;
  if (pairs == 0 && lines <= 4) return integrate_on_chord<4, 0>(points, from, to);
  if (pairs == 1 && lines <= 2) return integrate_on_chord<2, 1>(points, from, to);
  if constexpr (Many) {
    if (pairs == 0 && lines <= 7) return integrate_on_chord<7, 0>(points, from, to);
    if (pairs == 1 && lines <= 4) return integrate_on_chord<4, 1>(points, from, to);
    if (pairs == 2 && lines <= 2) return integrate_on_chord<2, 2>(points, from, to);
  }
  return no_quick_answer;
}

}  // namespace antideriv::detail
