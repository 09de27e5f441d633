// The fast path of 2F1 in double: its power series, four terms at a time.
#pragma once

#include <antideriv/kernel/entries.hpp>
#include <antideriv/simd/across.hpp>
#include <antideriv/simd/power_product.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// The value and its error; the error is NaN where the series is slow or cancels.
template <int>
std::array<double, 2> gauss_series(double a, double b, double c, double x) {
  using Terms = Across<double, ShortBatch>;
  using Register = Terms::Register;
  constexpr std::array<double, 2> no_answer{0, std::numeric_limits<double>::quiet_NaN()};
  constexpr double max_argument =
      0.93;  // 0.93^540 < 2^-56, which leaves 260 terms for the parameters' growth.
  constexpr double min_argument = -12;  // x / (x - 1) is then below max_argument.
  constexpr double max_ratio = 0.95;  // Of the last two terms, so that the rest is at most 19 times the last.
  constexpr double transform_below = -0.4;  // From here x / (x - 1) saves over a quarter of the terms.
  constexpr double max_parameters = 40;
  constexpr double max_terms = 800;
  constexpr double max_epsilons = 100;  // Below accepted_epsilons, with room for the rounding of the product.
  if (!(x > min_argument && x <= max_argument && abs(a) + abs(b) + abs(c) < max_parameters)) return no_answer;
  double factor = 1;
  double b_low = 0;
  double factor_error = 1;
  if (x < transform_below) {
    // Pfaff: (1 - x)^-a 2F1(a, c - b; c; x / (x - 1)), with the choice whose terms keep their sign.
    if (b > a) std::swap(a, b);
    const Twofold<double> difference = Twofold<double>::sum(c, -b);
    PowerProduct<double> power;
    power.multiply(1 - x, -a, 0);
    factor = power.value();
    factor_error += 1 + abs(a);
    b = difference.hi;
    b_low = difference.lo;
    x /= x - 1;
  }

  constexpr std::array<double, 4> steps{0, 1, 2, 3};
  const double least_terms = 2 * max(max(-a, -b), -c);
  double term = 1;
  double sum = 0;
  double size = 0;
  double weighted = 0;  // sum k |term|: each factor's rounding stays in all later terms.
  for (double k = 0; k < max_terms; k += 4) {
    std::array<double, 4> ratios{};
    ANTIDERIV_UNROLL(4)
    for (std::size_t j = 0; j < 4; j += Terms::width) {
      const Register n = Register(k) + Terms::load(&steps[j]);
      Terms::store((Register(a) + n) * (Register(b) + n + Register(b_low)) * Register(x) /
                       ((Register(c) + n) * (n + Register(1.0))),
                   &ratios[j]);
    }
    const double second = ratios[0] * ratios[1];
    const double fourth = second * (ratios[2] * ratios[3]);
    const double third = second * ratios[2];
    const double sizes = abs(term) * ((abs(ratios[0]) + abs(second)) + (abs(third) + abs(fourth)));
    sum += term * ((ratios[0] + second) + (third + fourth));
    size += sizes;
    weighted += (k + 2) * sizes;
    term *= fourth;
    if (abs(term) <= 0x1p-57 * (1 + size) && k >= least_terms && (abs(ratios[3]) < max_ratio || term == 0)) {
      const double error = 1 + 2 * size + weighted + abs(1 + sum) * factor_error;
      if (!(error <= max_epsilons * abs(1 + sum) && error < 1e200)) break;
      return {factor * (1 + sum), factor * error * 0x1p-52};
    }
  }
  return no_answer;
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
