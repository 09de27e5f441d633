// x^m exp(-rate x^2) from 0 is an incomplete gamma function, whose series takes a fifth of the kernel's time.
#pragma once

#include <antideriv/kernel/entries.hpp>

#ifndef ANTIDERIV_COMPILED
#include <antideriv/kernel/power.hpp>
#endif

namespace antideriv::detail {

/// The value and its estimate, which is NaN if the term is no power of x. DLMF 8.7.1.
template <int = 0>
std::array<double, 2> gaussian_moment(const FloatTerm<double>& term, double rate, double limit) {
  // Within these nothing overflows, and the rounding of the order changes the value by 30 eps at most.
  constexpr double max_order = 16, max_argument = 50, min_size = 1e-8, max_size = 1e8;
  if (term.nodes.size() > 1 || (term.nodes.size() == 1 && term.nodes[0].kind != BaseKind::variable))
    return {0, no_estimate};
  const Twofold<double> power = term.nodes.size() == 0 ? Twofold<double>(1) : term.nodes[0].exponent + 1;
  const double order = power.hi / 2, argument = rate * limit * limit;
  if (!(order > min_size && order < max_order && rate > min_size && rate < max_size && limit > min_size))
    return {0, no_estimate};
  if (!isfinite(limit)) {
    const double value = std::tgamma(order) * power_in_double(rate, {-order, -power.lo / 2}) / 2;
    return {value, (6 + 2 * order) * epsilon<double>() * value};
  }
  if (!(argument < max_argument)) return {0, no_estimate};
  double sum = 1, last = 1, count = 1;
  for (; last > 0x1p-56 * sum; count += 2) {
    const double next = last * (argument / (order + count));
    last = next * (argument / (order + count + 1));
    sum += next + last;
  }
  const double value = power_in_double(limit, power) * std::exp(-argument) * sum / power.hi;
  return {value, (6 + 2 * order + argument) * epsilon<double>() * value};
}

}  // namespace antideriv::detail
