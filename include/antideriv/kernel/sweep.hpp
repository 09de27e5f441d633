// A block of integrals with the same degrees and exponents, one in each lane.
#pragma once

#include <antideriv/kernel/integrate.hpp>
#include <antideriv/kernel/reader.hpp>
#include <antideriv/kernel/row_numbers.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// Sorts the rows, unless the first ones show that this would cost more than it saves.
template <class V>
[[ANTIDERIV_NOINLINE]] void sort_rows(KernelTerm<V>& term, RowNumbers<V>& numbers, const SweepRows& given,
                                      const Variable<double, Twofold<double>>& variable, Side side,
                                      double eps, RowOrder& order) {
  constexpr std::size_t width = LaneTraits<V>::count;
  constexpr double min_spread = 0.2;  // In log2 of the nodes.

  if (width == 1 || given.count < 4 * width) return;
  // Above degree four, the roots would cost more.
  for (RootSet rest = term.polynomials(); rest != 0; rest &= rest - 1) {
    if (term.degree[first_of(rest)] > 4) return;
  }
  std::array<double, block_size> keys;
  for (std::size_t first = 0; first < given.count; first += width) {
    numbers.load(order, first);
    static_cast<void>(find_roots(term, {eps}, Accuracy::rough));
    const KernelRange<V> range = range_in_y(numbers.from, numbers.to, eps, variable, side);
    const V key = log2_difficulty(term, range.low.x, range.high.x);
    store_lanes(key, &keys[first]);
    using Lanes = Across<double, V>;
    if (first == 0 && !(Lanes::most(key) - Lanes::least(key) > min_spread)) return;
  }
  order.sort(keys.data(), given.count);
}

/// Rows of lines whose roots are all clear of their ranges. False for any others.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline bool add_clear_rows(const KernelTerm<V>& term,
                                                       const RowNumbers<V>& numbers, double eps,
                                                       KernelSum<V>& sum) {
  RuleSum<V> total;
  if (!TaylorPanel<V>::add_clear_lines(term, numbers.from, numbers.to, root_clearance * eps, total))
    return false;
  sum.has_rules = true;
  sum.add(total, V(1.0));
  return true;
}

template <int>
[[ANTIDERIV_FLATTEN]] bool sweep_terms(const FloatSum<double>& pattern, const SweepRows& given,
                                       const SweepRequest& request, KernelBlock& out) {
  using V = LongBatch;
  constexpr std::size_t width = LaneTraits<V>::count;
  const auto& variable = pattern.variable;
  const double eps = request.limit_epsilon;
  RowOrder order;
  V least(HUGE_VAL);
  const auto limits = [&](const ColumnView& column, std::size_t first) {
    return column.stride == 0 ? V(*column.items) : load_items<V>(column.items, first, given.count);
  };
  const auto has_sides = [](const FloatTerm<double>& term) {
    return std::any_of(term.nodes.begin(), term.nodes.end(),
                       [](const auto& node) { return node.kind == BaseKind::variable; });
  };
  if (variable.power == 1 && std::none_of(pattern.terms.begin(), pattern.terms.end(), has_sides))
    least = V(-1.0);
  for (std::size_t first = 0; first < given.count && all(least >= V(0.0)); first += width)
    least = min(least_u(limits(given.from, first), limits(given.to, first), variable), least);

  std::array<KernelSum<V>, block_size / width> sums;
  bool is_first = true;
  bool is_covered = !pattern.defect && !pattern.terms.empty();
  const auto add_term = [&](const FloatTerm<double>& written, Side side) {
    KernelTerm<V> term;
    RowNumbers<V> numbers(given);
    TermReader(variable, side, numbers, term).read(written);
    term.finish();
    is_covered = is_covered && !term.is_refused && !numbers.is_full;
    const EllipticPlan plan(term);
    if (is_covered) numbers.load_lines_into(term);
    if (is_first && is_covered && plan.kind == EllipticPlan::Kind::none)
      sort_rows(term, numbers, given, variable, side, eps, order);
    // Sorted rows get harder, so after one failure the others are not tried.
    bool is_clear = is_x(variable) && TaylorPanel<V>::suits(term) && term.polynomials() == 0 &&
                    !term.has_negated_group && !term.is_steep();
    for (std::size_t first = 0; first < given.count && is_covered; first += width) {
      KernelSum<V>& sum = sums[first / width];
      numbers.load(order, first);
      sum.is_good = sum.is_good && find_roots(term, {eps});
      is_clear = is_clear && add_clear_rows(term, numbers, eps, sum);
      if (is_clear) continue;
      add_term_integral(term, plan, numbers.from, numbers.to, eps, variable, side,
                        {.principal_value = request.principal_value}, sum);
    }
    is_first = false;
  };
  for_each_side(variable, Across<double, V>::least(least), [&](Side side) {
    for (const FloatTerm<double>& written : pattern.terms) add_term(written, side);
  });

  if (!is_covered) std::fill_n(out.values.begin(), given.count, no_estimate);
  Mask<V> is_complete(is_covered);
  for (std::size_t first = 0; first < given.count && is_covered; first += width) {
    const KernelSum<V>& sum = sums[first / width];
    const V estimate = select(sum.is_complex && Mask<V>(!request.is_complex), V(no_estimate), sum.estimate());
    store_lanes(select(estimate >= V(0.0), sum.re, estimate), &out.values[first]);
    store_lanes(estimate, &out.estimates[first]);
    if (request.is_complex) store_lanes(sum.im, &out.imaginary[first]);
    std::fill_n(&out.methods[first], width, sum.method());
    is_complete = is_complete && estimate >= V(0.0);
  }
  order.restore(out.values, given.count);
  order.restore(out.estimates, given.count);
  if (request.is_complex) order.restore(out.imaginary, given.count);
  order.restore(out.methods, given.count);
  return all(is_complete);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
