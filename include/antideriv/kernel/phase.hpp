// The kernel integrates the bases' sizes. Between two real roots their signs give one constant phase.
#pragma once

#include <antideriv/kernel/panel.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// Of the base whose first root is b, between two points.
template <class Term, class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V sign_of_base(const Term& term, std::size_t b, const KernelPoint<V>& low,
                                                  const KernelPoint<V>& high) {
  const bool is_line = (term.polynomials() >> b & 1U) == 0;
  V sign = is_line ? V(1.0) : select(term.lead[b] < V(0.0), V(-1.0), V(1.0));
  for (std::size_t j = b; j < b + (is_line ? 1 : term.degree[b]); ++j)
    sign = select(low.values[j] + high.values[j] < V(0.0), -sign, sign);
  return sign;
}

/// The negative bases give exp(i pi half_turns); this is in [-1, 1].
template <class Term, class V>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] V half_turns_between(const Term& term, const KernelPoint<V>& low,
                                                               const KernelPoint<V>& high) {
  ExponentSum<V> sum;
  const auto add = [&](const V& sign, double high_word, double low_word) {
    if (any(sign < V(0.0)))
      sum.add(select(sign < V(0.0), V(high_word), V(0.0)), select(sign < V(0.0), V(low_word), V(0.0)));
  };
  for (RootSet rest = term.principal; rest != 0; rest &= rest - 1) {
    const std::size_t b = first_of(rest);
    add(sign_of_base(term, b, low, high), term.exponent[b], term.exponent_low[b]);
  }
  if constexpr (!Term::is_family) {
    for (const auto& group : std::span(term.groups).first(term.group_count)) {
      V sign(group.is_negated ? -1.0 : 1.0);
      for (RootSet rest = group.bases; rest != 0; rest &= rest - 1)
        sign *= sign_of_base(term, first_of(rest), low, high);
      add(sign, group.exponent, group.exponent_low);
    }
  }
  return sum.less(nearest_multiple(sum.coarse, 2));
}

/// Whether a base that is taken by its size may change its sign.
template <class Term, class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline Mask<V> has_root_between(const Term& term, const KernelPoint<V>& low,
                                                            const KernelPoint<V>& high) {
  using Register = typename Roots<V>::Register;
  Mask<Register> is_crossed(false);
  for_each_finite_root(term, [&](std::size_t j) {
    is_crossed =
        is_crossed || (low.values.from(j) * high.values.from(j) * term.strength.from(j) < Register(0.0) &&
                       term.height.from(j) <= Register(0.0));
  });
  return Roots<V>::some(is_crossed);
}

/// Whether the lines are zero or moderate at both points, and none is zero at both.
template <class Term, class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline Mask<V> has_moderate_lines(const Term& term, const KernelPoint<V>& low,
                                                              const KernelPoint<V>& high) {
  using Register = typename Roots<V>::Register;
  Register least(1.0);
  Register total(0.0);
  for_each_finite_root(term, [&](std::size_t j) {
    const Register smaller = min(low.sizes.from(j), high.sizes.from(j));
    const Register both = low.sizes.from(j) + high.sizes.from(j);
    least = min(least, select(smaller > Register(0.0), smaller, both));
    total += both;
  });
  return Roots<V>::every(least > Register(0x1p-200) && total < Register(0x1p200));
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
