// The integral over one piece, which has no singular point inside, and the kernel's rule of choice: Carlson's
// formula where the piece is one such integral, and else panels.
#pragma once

#include <antideriv/kernel/cover.hpp>
#include <antideriv/kernel/elliptic.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// Sums over terms and pieces.
template <class V>
struct KernelSum {
  // Provided, so that the padding is not cleared.
  KernelSum() {}  // NOLINT(modernize-use-equals-default)

  V re = V(0.0), im = V(0.0);
  V size = V(0.0);   ///< The integral of the absolute value, or over a pole that of the terms summed.
  V error = V(0.0);  ///< In eps.
  Mask<V> is_good = Mask<V>(true);      ///< Else the general path has to answer.
  Mask<V> is_complex = Mask<V>(false);  ///< Some piece's phase is.
  Mask<V> has_pole = Mask<V>(false);
  bool has_rules = false;  ///< Some piece took Gauss rules, and not Carlson's formulas.

  [[ANTIDERIV_ALWAYS_INLINE]] void add(const RuleSum<V>& part, const V& cosine) {
    re = mul_add(cosine, part.value, re);
    error += mul_add(size, V(0.5), part.error);
    size += part.size;
  }

  /// NaN where there is no answer. Over a pole, the scale is the size of the value.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V estimate() const {
    const V scale = select(has_pole, abs(re) + abs(im), size);
    return select(
        is_good && error <= V(max_kernel_error) * scale && scale > V(0x1p-900) && scale < V(0x1p900),
        error * V(0x1p-52), V(no_estimate));
  }
  [[nodiscard]] Method method() const { return has_rules ? Method::series : Method::elliptic; }
};

[[ANTIDERIV_ALWAYS_INLINE]] inline KernelAnswer answer_of(const KernelSum<double>& sum) {
  return {sum.re, sum.im, sum.estimate(), sum.method(), sum.is_complex};
}

/// For a real sum of Gauss rules.
[[ANTIDERIV_ALWAYS_INLINE]] inline KernelAnswer answer_of(const RuleSum<double>& total) {
  KernelSum<double> sum;
  sum.re = total.value;
  sum.size = total.size;
  sum.error = total.error;
  sum.has_rules = true;
  return answer_of(sum);
}

/// The integral of the bases' sizes, if Carlson's formula suits all lanes. It declines a divergent end, and
/// needs no powers at the ends.
template <bool IsInlined, class Term, class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline bool sum_by_carlson(const Term& term, const EllipticPlan& plan,
                                                       const KernelPoint<V>& low, const KernelPoint<V>& high,
                                                       Route route, const Mask<V>& lanes, RuleSum<V>& total) {
  return plan.kind != EllipticPlan::Kind::none && route != Route::series &&
         (IsInlined ? EllipticPiece<Term>(term, plan, {low, high}).sum(lanes, total)
                    : carlson_sum(term, plan, low, high, lanes, total));
}

/// The same by Gauss rules. A lane that is too hard drops out of `lanes`.
template <bool IsInlined, class Term, class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline RuleSum<V> sum_by_rules(const Term& term, const KernelPoint<V>& low,
                                                           const KernelPoint<V>& high, Route route,
                                                           Mask<V>& lanes, KernelSum<V>& sum) {
  sum.has_rules = true;
  PanelCover<Term> cover(term, lanes && Mask<V>(route != Route::closed_form),
                         select(sum.has_pole, V(0.0), sum.size));
  if (route != Route::closed_form) cover.template add<IsInlined>(low, high);
  lanes = cover.lanes;
  return cover.total;
}

/// The usual integral is one piece on which each line is positive, and either zero at a limit or clear of it
/// by `reach` times its offset. Adds it in half the steps of the full way, or returns false if some lane is
/// unusual.
template <class Term, class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline bool add_usual_integral(const Term& term, const EllipticPlan& plan,
                                                           const Twofold<V>& from, const Twofold<V>& to,
                                                           double reach, Route route, KernelSum<V>& sum) {
  using Register = typename Roots<V>::Register;
  KernelPoint<V> low;
  KernelPoint<V> high;
  low.set(from.hi, from.lo);
  high.set(to.hi, to.lo);
  const V width = to.hi - from.hi;
  // No product of a limit and a slope underflows unseen.
  const V least = min(abs(from.hi), abs(to.hi));
  if (term.has_negative_factor || term.is_bent ||
      !all(width > V(0x1p-200) && (least > V(0x1p-200) || least <= V(0.0)) && least < V(0x1p200) &&
           (width < V(0x1p200) || (width >= V(HUGE_VAL) && Mask<V>(!term.has_wave))))) [[unlikely]]
    return false;
  const Register zero(0.0);
  Mask<Register> is_usual(true);
  std::array<Register, 2> least_sizes{Register(low.w), Register(high.w)};
  const auto examine = [&](std::size_t j, auto is_plain) ANTIDERIV_INLINE_LAMBDA {
    const std::array sizes{low.template evaluate<is_plain>(term, j),
                           high.template evaluate<is_plain>(term, j)};
    const Register floor = mul_add(abs(term.offset.from(j)), Register(reach), Register(0x1p-200));
    Mask<Register> is_one_sided =
        min(low.values.from(j), high.values.from(j)) >= zero || term.strength.from(j) <= zero;
    if (!is_plain && term.has_pairs)
      is_one_sided =
          is_one_sided || (term.height.from(j) > zero && passing_distance(term, low, high, j) >= zero);
    const Register smaller = min(sizes[0], sizes[1]);
    const Register both = sizes[0] + sizes[1];
    is_usual =
        is_usual && is_one_sided && select(smaller > zero, smaller, both) > floor && both < Register(0x1p200);
    assign(least_sizes, {min(least_sizes[0], sizes[0]), min(least_sizes[1], sizes[1])});
  };
  if (!std::same_as<V, double> && !term.has_pairs && !term.has_low) {
    for_each_finite_root(term, [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA { examine(j, std::true_type()); });
  } else {
    for_each_finite_root(term, [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA { examine(j, std::false_type()); });
  }
  if (!all(is_usual)) [[unlikely]]
    return false;
  if (RuleSum<V> total; sum_by_carlson<Term::is_inlined>(term, plan, low, high, route, sum.is_good, total)) {
    sum.add(total, V(1.0));
    return true;
  }
  low.take_exact_roots(term, least_sizes[0] <= zero);
  high.take_exact_roots(term, least_sizes[1] <= zero);
  if (any(min(low.whole, high.whole) < V(0.0))) [[unlikely]]
    return false;
  if constexpr (!Term::is_family) {
    if (term.observer != nullptr) term.observer->take_limits(low, high);
  }
  sum.add(sum_by_rules<Term::is_inlined>(term, low, high, route, sum.is_good, sum), V(1.0));
  return true;
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
