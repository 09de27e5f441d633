// The kernel's input for a gradient or a family: one integral, or a block of rows across the lanes.
#pragma once

#include <antideriv/kernel/direct/integrate.hpp>
#include <antideriv/kernel/integrate.hpp>
#include <antideriv/kernel/row_numbers.hpp>
#include <antideriv/kernel/shared/family.hpp>
#include <antideriv/kernel/shared/gradient.hpp>
#include <antideriv/kernel/shared/reduction.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// store(j, value, estimate) for the register of rows from `first` on.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline auto store_in(const SharedSums& out, std::size_t first) {
  const std::size_t stride = out.stride;
  return [stride, values = out.values + first, estimates = out.estimates + first](
             std::size_t j, const V& value, const V& estimate) ANTIDERIV_INLINE_LAMBDA {
    store_lanes(value, values + j * stride);
    store_lanes(estimate, estimates + j * stride);
  };
}

/// A term that is read once, and run on each register of rows.
template <class V>
class SharedSumRun {
 public:
  LeafTerm<V> term;

  [[ANTIDERIV_ALWAYS_INLINE]] SharedSumRun(const FamilyPlan* plan,
                                           const Variable<double, Twofold<double>>& variable,
                                           const SharedSums& out)
      : plan_(plan), variable_(variable), out_(out) {}

  [[nodiscard]] bool is_shifted(int exponent) const {
    const auto j = static_cast<std::size_t>(exponent);
    return plan_ != nullptr && j < plan_->shifts.size() && plan_->shifts[j].least < plan_->shifts[j].most;
  }

  void add_share(int exponent, std::size_t leaf, const Twofold<double>& count) {
    term.is_refused = term.is_refused || share_count_ == shares_.size() ||
                      !(abs(count.hi) <= max_polynomial_power && count == nearest_multiple(count.hi, 1));
    if (!term.is_refused && count.hi != 0)
      shares_[share_count_++] = {static_cast<std::size_t>(exponent), leaf, static_cast<int>(count.hi)};
  }

  /// After the last leaf and share.
  [[ANTIDERIV_ALWAYS_INLINE]] void finish() {
    if (plan_ == nullptr) {
      count_ = GradientSums<V>::prepare(term);
      return;
    }
    const bool is_in_x = variable_.offset == 0 && variable_.slope == 1 && variable_.power == 1;
    term.is_refused = term.is_refused || plan_->shifts.size() > FamilySums<V>::max_exponents ||
                      (plan_->degree > 0 && !is_in_x);
    const auto is_own = [](const LeafShare& share) {
      return share.exponent == share.leaf && share.count == 1;
    };
    std::size_t shifted = 0;
    for (int j = 0; j < 3; ++j) shifted += is_shifted(j) ? 1U : 0U;
    reduces_ =
        plan_->can_reduce && is_in_x && share_count_ == shifted && FamilyReduction<V>::suits(term) &&
        std::all_of(shares_.begin(), shares_.begin() + static_cast<std::ptrdiff_t>(share_count_), is_own);
    FamilySums<V>::prepare(term, *plan_, std::span(shares_).first(term.is_refused ? 0 : share_count_));
  }

  /// False, with nothing stored, if the kernel declines the term in every row.
  [[ANTIDERIV_ALWAYS_INLINE]] bool run(const V& from, const V& to, double eps,
                                       const Resolution<double>& resolution, std::size_t first) {
    if (term.is_too_hard()) return false;
    const auto store = store_in<V>(out_, first);
    if (reduces_ && all(to == V(HUGE_VAL)) &&
        FamilyReduction<V>::run(term.coefficients[1], term.coefficients[2], term.coefficients[3], *plan_,
                                from, eps, store))
      return true;
    const auto observe = [&](auto&& observer) ANTIDERIV_INLINE_LAMBDA {
      KernelSum<V> sum;
      term.observer = &observer;
      integrate(from, to, eps, resolution, sum);
      observer.report(sum, select((to - from) * V(variable_.slope) < V(0.0), V(-1.0), V(1.0)), store);
      term.observer = nullptr;
    };
    if (plan_ == nullptr) {
      observe(GradientSums<V>(term, count_));
    } else {
      observe(FamilySums<V>(term, *plan_, std::span(shares_).first(share_count_)));
    }
    return true;
  }

  /// For rows that have not been run. The first sum's estimate speaks for all.
  void decline(std::size_t rows) const { std::fill_n(out_.estimates, rows, no_estimate); }

 private:
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void integrate(const V& from, const V& to, double eps,
                                                           const Resolution<double>& resolution,
                                                           KernelSum<V>& sum) {
    const bool is_whole_line = variable_.power == 1;
    sum.is_good =
        find_roots<V>(term, resolution) && (Mask<V>(is_whole_line) || least_u(from, to, variable_) >= V(0.0));
    KernelTerm<V>& plain = term;
    add_term_integral(plain, EllipticPlan(), from, to, eps, variable_,
                      is_whole_line ? Side::whole_line : Side::positive, {Route::series}, sum);
  }

  const FamilyPlan* plan_;
  const Variable<double, Twofold<double>>& variable_;
  const SharedSums& out_;
  std::array<LeafShare, 2 * max_roots> shares_;
  std::size_t share_count_ = 0, count_ = 0;
  bool reduces_ = false;
};

template <class V>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void shared_sums_in_lanes(const FloatSum<double>& pattern,
                                                                    std::size_t t, const FamilyPlan* plan,
                                                                    const SweepRows& given, double eps,
                                                                    const SharedSums& out) {
  const FloatTerm<double>& written = pattern.terms[t];
  SharedSumRun<V> sums(plan, pattern.variable, out);
  RowNumbers<V> numbers(given);
  sums.term.read(written, pattern.variable, numbers, [&](const auto& node) {
    return plan != nullptr ? !sums.is_shifted(node.origin.exponent)
                           : !node.origin.has_exponent() && node.origin.coefficients > 0;
  });
  for (std::size_t l = 0; l < sums.term.leaf_count; ++l) {
    const Leaf& leaf = sums.term.leaves[l];
    for (std::size_t n = leaf.node; n != no_parent; n = written.nodes[n].parent) {
      const int exponent = written.nodes[n].origin.exponent;
      if (sums.is_shifted(exponent))
        sums.add_share(exponent, l,
                       snap_to_whole(exponent_within(written, leaf.node, n) /
                                     (leaf.size == 0 ? pattern.variable.power : 1)));
    }
  }
  sums.term.is_refused = sums.term.is_refused || numbers.is_full || pattern.defect;
  sums.finish();
  RowOrder order;
  for (std::size_t first = 0; first < given.count; first += LaneTraits<V>::count) {
    numbers.load(order, first);
    if (!sums.run(numbers.from, numbers.to, eps, {eps}, first)) return sums.decline(given.count);
  }
}

/// For one integral, and a plan whose products are the powers of x. False if the direct path declines it.
template <int = 0>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] bool direct_moments(const FloatTerm<double>& term,
                                                              const FamilyPlan& plan,
                                                              const KernelRequest& request,
                                                              const SharedSums& out) {
  DirectMoments moments(plan.products.size() - 1);
  RuleSum<double> total;
  if (!DirectProduct::integrate(term, request, total, &moments)) return false;
  store_products(plan, total.value, answer_of(total).estimate, total.size, store_in<double>(out, 0),
                 [&](std::size_t k) ANTIDERIV_INLINE_LAMBDA {
                   const auto [value, size] = moments.sums(k);
                   return std::array{value, size, 0.0};
                 });
  return true;
}

template <int>
void shared_sums_of_term(const FloatSum<double>& pattern, std::size_t term, const FamilyPlan* plan,
                         const SweepRows& given, double eps, const SharedSums& out) {
  if constexpr (has_direct_path) {
    const bool is_one_row = given.count == 1 && given.numbers.empty();
    if (is_one_row && plan != nullptr && plan->raised + plan->lowered == 0 &&
        plan->degree <= max_bounded_power && is_x(pattern.variable) && !pattern.defect &&
        direct_moments(pattern.terms[term], *plan, {*given.from.items, *given.to.items, eps, {eps}, {}}, out))
      return;
  }
  (given.count == 1 ? shared_sums_in_lanes<double> : shared_sums_in_lanes<LongBatch>)(pattern, term, plan,
                                                                                      given, eps, out);
}

template <int = 0>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void shared_nodes_of_lines(const ThreeLines<double>& lines,
                                                                     std::span<const double> cofactor,
                                                                     const FamilyPlan* plan,
                                                                     const KernelRequest& request,
                                                                     const SharedSums& out) {
  const Variable<double, Twofold<double>> variable;
  SharedSumRun<double> sums(plan, variable, out);
  sums.term.take_lines(lines);
  for (std::size_t j = 0; plan != nullptr && j < std::min(plan->shifts.size(), lines.bases.size()); ++j) {
    if (sums.is_shifted(static_cast<int>(j))) sums.add_share(static_cast<int>(j), j, 1);
  }
  if (!cofactor.empty()) sums.term.add_cofactor(cofactor.data(), cofactor.size(), 1);
  sums.term.cofactor_place = lines.bases.size();
  sums.finish();
  if (!sums.run(request.from, request.to, request.limit_epsilon, request.resolution, 0)) sums.decline(1);
}

template <int>
void shared_sums_of_lines(const ThreeLines<double>& lines, std::span<const double> cofactor,
                          const FamilyPlan* plan, const KernelRequest& request, const SharedSums& out) {
  const auto& [bases, exponents] = lines;
  // The reduction needs no term, whose reading would take as long as it does.
  if (plan != nullptr && plan->can_reduce && request.to == HUGE_VAL && cofactor.empty() &&
      exponents[0] == -0.5 && exponents[1] == -0.5 && exponents[2] == -0.5 &&
      FamilyReduction<double>::run(bases[0].data(), bases[1].data(), bases[2].data(), *plan, request.from,
                                   request.limit_epsilon, store_in<double>(out, 0)))
    return;
  shared_nodes_of_lines(lines, cofactor, plan, request, out);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
