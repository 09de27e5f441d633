// A stretch of the range in homogeneous coordinates (v : u), from (1 : 0) to (0 : 1). A line is near v + far
// u with its values at the two ends, and infinity is the root of one more line, w. Nothing is subtracted
// after that, so short ranges and close roots lose no digits, and stretching u is a Moebius map that keeps
// the ends.
#pragma once

#include <antideriv/kernel/term.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// From this power at an end on, Legendre's rule needs fewer nodes than two panels with rules of their own.
constexpr double min_soft_power = 8;

/// A limit, a root or a cut.
template <class V>
struct KernelPoint {
  using Register = typename Roots<V>::Register;

  PerRoot<V> values;   ///< Each root's g, or at infinity g / |x|.
  PerRoot<V> sizes;    ///< Roughly sqrt(g^2 + height w).
  V x, low;            ///< Twofold.
  V homogeneous_x, w;  ///< At infinity its sign and 0, and else x and 1.
  V whole, beta;       ///< The integrand has the power whole + beta - 1 here, with 0 < beta <= 1.
  Mask<V> is_root;
  Mask<V> is_fitted;  ///< beta is neither 1/2 nor 1.
  Mask<V> is_soft;    ///< The power is so high that the rule ignores it: beta is 1, and `whole` is not whole.

  /// Moves on to a root within `tolerance`. False if two different roots are that close.
  template <class Term>
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] Mask<V> place(const Term& term, V at, V at_low, V tolerance) {
    set(at, at_low);
    Mask<Register> is_near = Register(w) <= Register(0.0);
    for_each_finite_root(term, [&](std::size_t j) {
      evaluate(term, j);
      is_near = is_near || vanishes(term, tolerance, j);
    });
    Mask<Register> has_gap(false);
    take_roots(term, is_near, [&](std::size_t j) {
      const Mask<Register> is_zero = vanishes(term, tolerance, j);
      has_gap = has_gap || (is_zero && sizes.from(j) > Register(0.0));
      return is_zero;
    });
    const Mask<V> is_beside = Roots<V>::some(has_gap);
    return any(is_beside) ? move_to_root(term, tolerance, is_beside) : Mask<V>(true);
  }

  // The three steps of `place`.
  [[ANTIDERIV_ALWAYS_INLINE]] void set(const V& at, const V& at_low) {
    x = homogeneous_x = at;
    low = at_low;
    w = V(1.0);
    if (const Mask<V> is_infinite = abs(at) >= V(HUGE_VAL); any(is_infinite)) {
      w = select(is_infinite, V(0.0), w);
      homogeneous_x = select(is_infinite, select(at < V(0.0), V(-1.0), V(1.0)), at);
    }
    if constexpr (Roots<V>::width == 1) values[0] = sizes[0] = w;
  }

  /// Returns the sizes. IsPlain says that the term has no pairs and no second words.
  template <bool IsPlain = false, class Term>
  [[ANTIDERIV_ALWAYS_INLINE]] Register evaluate(const Term& term, std::size_t j) {
    const Register slope = term.slope.from(j);
    Register g = exact_mul_add(slope, Register(homogeneous_x), term.offset.from(j) * Register(w));
    if (!IsPlain && term.has_low) g += mul_add(slope, Register(low), term.low.from(j) * Register(w));
    Register size = abs(g);
    if (!IsPlain && has_pair(term, j)) {
      const Register height = term.height.from(j) * Register(w);
      size = select(height > Register(0.0), rough_root(mul_add(g, g, height)), size);
    }
    values.set_from(j, g);
    sizes.set_from(j, size);
    return size;
  }

  /// With no tolerance. `is_near` says which lanes have a root here.
  template <class Term>
  [[ANTIDERIV_ALWAYS_INLINE]] void take_exact_roots(const Term& term, const Mask<Register>& is_near) {
    take_roots(term, is_near,
               [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA { return sizes.from(j) <= Register(0.0); });
  }

 private:
  template <class Term, class Vanishes>
  [[ANTIDERIV_ALWAYS_INLINE]] void take_roots(const Term& term, const Mask<Register>& is_near,
                                              Vanishes is_here) {
    is_root = Roots<V>::some(is_near);
    whole = V(0.0);
    beta = V(1.0);
    is_soft = is_fitted = Mask<V>(false);
    if (any(is_root)) sum_powers(term, is_here);
  }

  template <class Term>
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Mask<Register> vanishes(const Term& term, const V& tolerance,
                                                                 std::size_t j) const {
    // A base without a power has no root to move to.
    const Register reach = select(term.exponent.from(j) == Register(0.0), Register(0.0), Register(tolerance));
    return sizes.from(j) <= reach * abs(term.slope.from(j));
  }

  template <class Term, class Vanishes>
  [[ANTIDERIV_ALWAYS_INLINE]] void sum_powers(const Term& term, Vanishes is_here) {
    const Register zero(0.0);
    ExponentSum<Register> each;
    for_each_root(term, [&](std::size_t j) {
      const Mask<Register> is_zero = is_here(j);
      if (Roots<V>::width == 1 && !any(is_zero)) return;
      each.add(select(is_zero, term.exponent.from(j), zero),
               select(is_zero, term.exponent_low.from(j), zero));
    });
    const ExponentSum<V> power{Roots<V>::sum(each.coarse), Roots<V>::sum(each.fine)};
    const V nearest = nearest_multiple(power.coarse, 1);
    const V rest = power.less(nearest);
    whole = select(rest > V(0.0), nearest + V(1.0), nearest);
    beta = select(rest > V(0.0), rest, rest + V(1.0));
    if (term.is_steep() && !term.needs_slopes) [[unlikely]] {
      is_soft = beta < V(1.0) && whole >= V(min_soft_power + 1 + term.observed_degree);
      whole = select(is_soft, (whole - V(1.0)) + beta, whole);
      beta = select(is_soft, V(1.0), beta);
    }
    const Mask<V> is_half = abs(rest) >= V(0.5) && abs(rest) <= V(0.5);
    is_fitted = term.needs_slopes ? is_root : beta < V(1.0) && !is_half;
  }

  template <class Term>
  [[ANTIDERIV_ALWAYS_INLINE]] Mask<V> move_to_root(const Term& term, const V& tolerance,
                                                   const Mask<V>& moves) {
    const Register zero(0.0);
    Register least(HUGE_VAL);
    Register most(-HUGE_VAL);
    for_each_root(term, [&](std::size_t j) {
      const Mask<Register> is_zero = vanishes(term, tolerance, j);
      const Register shift = values.from(j) / term.slope.from(j);
      least = select(is_zero, min(least, shift), least);
      // A pair that close is no root.
      most = select(is_zero, select(term.height.from(j) > zero, Register(HUGE_VAL), max(most, shift)), most);
    });
    const V shift = select(moves, Roots<V>::least(least), V(0.0));
    low = low - shift;
    for_each_root(term, [&](std::size_t j) {
      const Register slope = term.slope.from(j);
      const Register g =
          select(vanishes(term, tolerance, j), zero, mul_add(-slope, Register(shift), values.from(j)));
      values.set_from(j, g);
      sizes.set_from(j, select(term.height.from(j) > zero, sizes.from(j), abs(g)));
    });
    return !moves || Roots<V>::most(most) - shift <= abs(x) * V(term.has_computed_roots ? 0x1p-90 : 0.0);
  }
};

/// A pair passes close by if its g at the two ends has a product below -this times its height.
constexpr double passing_factor = 16;

/// Negative where a root lies between the points. So it is for a pair that passes close by, since its g would
/// cancel in the middle of a panel.
template <class Term, class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline auto passing_distance(const Term& term, const KernelPoint<V>& low,
                                                         const KernelPoint<V>& high, std::size_t j) {
  using Register = typename Roots<V>::Register;
  return mul_add(low.values.from(j), high.values.from(j),
                 term.height.from(j) * Register(V(passing_factor) * low.w * high.w));
}

/// Whether the condition holds in one of the lanes. One integral is only worked on while its lane counts.
template <class Flags>
[[ANTIDERIV_ALWAYS_INLINE]] inline bool holds_in(const Flags& lanes, const Flags& condition) {
  if constexpr (std::same_as<Flags, bool>) {
    return condition;
  } else {
    return any(lanes && condition);
  }
}

/// From a lower point to a higher one, of which one at most is infinite.
template <class V>
struct KernelPanel {
  const KernelPoint<V>& near;
  const KernelPoint<V>& far;
  V width;               ///< dx = width (v du - u dv) / w^2
  V stretch = V(1.0);    ///< The rule's u is multiplied by this.
  V grade = V(1.0);      ///< Before that, the nodes are crowded towards the ends.
  V fall = V(HUGE_VAL);  ///< Bounds the mean fall of an exponential's argument, weighted by the integrand.
  bool is_stretched = false, is_graded = false;
  bool has_pole = false;  ///< In its middle.

  [[ANTIDERIV_ALWAYS_INLINE]] KernelPanel(const KernelPoint<V>& first, const KernelPoint<V>& second)
      : near(first),
        far(second),
        width(select(is_infinite(), V(1.0), (second.x - first.x) + (second.low - first.low))) {}

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Mask<V> is_infinite() const { return near.w * far.w < V(1.0); }
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Mask<V> is_fitted() const { return near.is_fitted || far.is_fitted; }
};

/// An integral over a panel or more.
template <class V>
struct RuleSum {
  V value = V(0.0);
  V size = V(0.0);   ///< The integral of the absolute value.
  V error = V(0.0);  ///< In eps.

  [[ANTIDERIV_ALWAYS_INLINE]] void add(const RuleSum& part) {
    *this = {value + part.value, size + part.size, mul_add(size, V(0.5), error + part.error)};
  }
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
