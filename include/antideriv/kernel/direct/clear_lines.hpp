// A direct panel for three real powers of lines whose roots are all clear of the range. With no end, map or
// cut to plan, the lines are read side by side in one register, which saves a fifth of such an integral's
// time.
#pragma once

#include <antideriv/kernel/direct/panel.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// Past this, a graded panel is faster.
constexpr double max_clear_reach = 0.7;

/// False for any other lines. `power` is the sum of the exponents' sizes, and at most max_bounded_power.
template <class Lanes = ShortBatch>
[[ANTIDERIV_ALWAYS_INLINE]] inline bool sum_clear_lines(const ThreeLines<double>& lines, double power,
                                                        const KernelRequest& request,
                                                        RuleSum<double>& total) {
  const auto each_line = [](double spare, auto item) ANTIDERIV_INLINE_LAMBDA {
    return gathered<Lanes>([&](std::size_t j)
                               ANTIDERIV_INLINE_LAMBDA { return j < 3 ? on_its_own(item(j)) : spare; });
  };
  const Lanes offset = each_line(1, [&](std::size_t j) { return lines.bases[j][0]; });
  const Lanes slope = each_line(0, [&](std::size_t j) { return lines.bases[j][1]; });
  const Lanes near = exact_mul_add(slope, Lanes(request.from), offset);
  const Lanes far = exact_mul_add(slope, Lanes(request.to), offset);
  const Lanes gap = abs(near - far), both = near + far;
  const Lanes floor = mul_add(abs(offset), Lanes(root_clearance * request.limit_epsilon), Lanes(0x1p-200));
  const double width = request.to - request.from;
  if (!(all(gap < both * Lanes(max_clear_reach) && min(near, far) > floor && both < Lanes(0x1p200)) &&
        is_moderate(width)))
    return false;

  DirectTerm term;
  DirectFactor* const factors = &term.factors[DirectTerm::capacity - 3];
  term.multiplied_end = term.factors.data();
  term.logarithms = factors;
  term.has_exponential = true;
  unrolled<3>([&, nears = lanes_of(near), fars = lanes_of(far)](auto j) ANTIDERIV_INLINE_LAMBDA {
    factors[j].near = nears[j];
    factors[j].far = fars[j];
    store_apart(factors[j].exponent, lines.exponents[j].hi);
    store_apart(factors[j].exponent_low, lines.exponents[j].lo);
    factors[j].base = DirectFactor::Base::line;
  });

  const Lanes reach = gap / both;
  const Lanes weighted =
      strength_of(each_line(0, [&](std::size_t j) { return lines.exponents[j].hi; })) * reach;
  const auto [first, fourth] = Across<double, Lanes>::sums(weighted, weighted * fixed_power<3>(reach));
  const std::size_t rank =
      ReachSums{Across<double, Lanes>::most(reach), first, fourth}.bound(0, 0).rank(false, true);
  if (rank == no_rank) return false;
  DirectNodes nodes;
  const auto [value, size] = nodes.sum(term, fixed_rule(rank, 0), rule_orders[rank]);
  total = {value * width, size * width, size * (width * rule_roundings(power, false))};
  return size > 0x1p-400 && size < 0x1p400;
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
