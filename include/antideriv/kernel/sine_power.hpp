// (least + rise sin^2 w)^p by Legendre's rule in w itself. It takes a third of the time that the kernel needs
// in tan^2 w, where the range has singular ends and there are two powers more.
#pragma once

#include <antideriv/kernel/entries.hpp>
#include <antideriv/kernel/rule.hpp>
#include <antideriv/simd/sine.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <int>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] std::array<double, 2> integrate_sine_power(const SinePower& given,
                                                                                     double start,
                                                                                     double length) {
  const double p = given.exponent.hi, end = start + length;
  // The roots nearest to the range are +-i asinh(sqrt(least / rise)), and this is the square of a lower
  // bound.
  const double height = given.least / (given.rise + given.least / 3);
  const double axis = (std::sqrt(height + start * start) + std::sqrt(height + end * end)) / length;
  const auto [twos, rest] = split_logarithm(axis + std::sqrt(axis * axis - 1));
  // 2 n log(rho) for one eps; the tests sweep it.
  const double needed = (36.5 + (p < 0 ? -4 : 1) * p) / (2 * (twos * 0.693 + rest));
  std::size_t rank = 0;
  while (rank < rule_orders.size() && !(static_cast<double>(rule_orders[rank]) >= needed)) ++rank;
  if (rank == rule_orders.size()) return {0, no_estimate};

  const std::size_t order = rule_orders[rank];
  const double* nodes = fixed_rules + 3 * nodes_below[rank] + order;
  // Sines, logarithms and powers each get a pass, so that the processor overlaps more of the long chains.
  std::array<double, rule_orders.back()> bases, logarithms, twos_of;
  const auto for_each_register = [&](auto use) ANTIDERIV_INLINE_LAMBDA {
    // One that would pass the rule's end is moved back.
    for (std::size_t i = 0; i < order; i += batch_width) use(std::min(i, order - batch_width), i);
  };
  for_each_register([&](std::size_t first, std::size_t /*i*/) ANTIDERIV_INLINE_LAMBDA {
    const Batch sine =
        quarter_turn_sine(mul_add(load_lanes<Batch>(nodes + first), Batch(length), Batch(start)));
    store_lanes(mul_add(sine * sine, Batch(given.rise), Batch(given.least)), &bases[first]);
  });
  for_each_register([&](std::size_t first, std::size_t /*i*/) ANTIDERIV_INLINE_LAMBDA {
    const SplitLogarithm<Batch> own = split_logarithm(load_lanes<Batch>(&bases[first]));
    store_lanes(own.k, &twos_of[first]);
    store_lanes(own.rest, &logarithms[first]);
  });
  Batch sum(0.0);
  for_each_register([&](std::size_t first, std::size_t i) ANTIDERIV_INLINE_LAMBDA {
    static constexpr auto places = tabulate<batch_width>([](double k) { return k; });
    PowerProduct<Batch> power;
    power.multiply(
        SplitLogarithm<Batch>{load_lanes<Batch>(&twos_of[first]), load_lanes<Batch>(&logarithms[first])},
        {p, given.exponent.lo});
    const auto is_repeated = load_lanes<Batch>(places.data()) < Batch(static_cast<double>(i - first));
    sum = mul_add(power.value(), select(is_repeated, Batch(0.0), load_lanes<Batch>(nodes + order + first)),
                  sum);
  });
  double value = 0;
  for (const double lane : lanes_of(sum)) value += lane;
  return {value * length, (4 + 2 * abs(p)) * epsilon<double>() * value * length};
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
