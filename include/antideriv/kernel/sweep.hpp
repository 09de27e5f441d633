// A block of integrals with the same degrees and exponents, one in each lane.
#pragma once

#include <antideriv/kernel/integrate.hpp>
#include <antideriv/kernel/reader.hpp>
#include <antideriv/kernel/row_numbers.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <int>
[[ANTIDERIV_FLATTEN]] bool sweep_terms(const FloatSum<double>& pattern, const SweepRows& given, double eps,
                                       KernelBlock& out) {
  using V = LongBatch;
  constexpr std::size_t width = LaneTraits<V>::count;
  const auto& variable = pattern.variable;
  V least(HUGE_VAL);
  const auto has_sides = [](const FloatTerm<double>& term) {
    return std::any_of(term.nodes.begin(), term.nodes.end(),
                       [](const auto& node) { return node.kind == BaseKind::variable; });
  };
  if (variable.power == 1 && std::none_of(pattern.terms.begin(), pattern.terms.end(), has_sides))
    least = V(-1.0);
  for (std::size_t first = 0; first < given.count && all(least >= V(0.0)); first += width)
    least = min(least_u(load_rows<V>(given.from, first, given.count),
                        load_rows<V>(given.to, first, given.count), variable),
                least);

  // Until the last term is done, the block holds the errors in eps.
  std::array<double, block_size> sizes;
  bool is_first = true;
  const auto sum_so_far = [&](std::size_t first) {
    KernelSum<V> sum;
    if (is_first) return sum;
    sum.re = load_lanes<V>(&out.values[first]);
    sum.size = load_lanes<V>(&sizes[first]);
    sum.error = load_lanes<V>(&out.estimates[first]);
    sum.has_rules = out.methods[first] == Method::series;
    return sum;
  };
  bool is_covered = !pattern.defect && !pattern.terms.empty();
  const auto add_term = [&](const FloatTerm<double>& written, Side side) {
    KernelTerm<V> term;
    RowNumbers<V> numbers(given.numbers);
    TermReader(variable, side, numbers, term).read(written);
    term.finish();
    is_covered = is_covered && !term.is_refused && !numbers.is_full;
    const EllipticPlan plan(term);
    for (std::size_t first = 0; first < given.count && is_covered; first += width) {
      KernelSum<V> sum = sum_so_far(first);
      numbers.load(first, given.count);
      sum.is_good = find_roots(term, {eps});
      add_term_integral(term, plan, load_rows<V>(given.from, first, given.count),
                        load_rows<V>(given.to, first, given.count), eps, variable, side, {}, sum);
      store_lanes(sum.re, &out.values[first]);
      store_lanes(sum.size, &sizes[first]);
      store_lanes(select(sum.is_good && !sum.is_complex, sum.error, V(no_estimate)), &out.estimates[first]);
      std::fill_n(&out.methods[first], width, sum.method());
    }
    is_first = false;
  };
  for_each_side(variable, Across<double, V>::least(least), [&](Side side) {
    for (const FloatTerm<double>& written : pattern.terms) add_term(written, side);
  });

  if (!is_covered) std::fill_n(out.values.begin(), given.count, no_estimate);
  Mask<V> is_complete(is_covered);
  for (std::size_t first = 0; first < given.count && is_covered; first += width) {
    const KernelSum<V> sum = sum_so_far(first);
    const V estimate = sum.estimate();
    store_lanes(select(estimate >= V(0.0), sum.re, estimate), &out.values[first]);
    store_lanes(estimate, &out.estimates[first]);
    is_complete = is_complete && estimate >= V(0.0);
  }
  return all(is_complete);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
