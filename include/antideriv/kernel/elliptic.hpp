// A piece that is one Carlson integral between its two limits, with no difference of antiderivatives.
#pragma once

#include <antideriv/kernel/carlson_lanes.hpp>
#include <antideriv/kernel/panel.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// Four singular points, infinity among them.
struct EllipticPlan {
  enum class Kind : std::uint8_t {
    none,
    first,   ///< All exponents are -1/2. Only the first two roots or the last two can be a pair.
    second,  ///< They are 1/2, -1/2, -1/2 and -3/2, in this order.
  };

  Kind kind = Kind::none;
  std::array<std::uint8_t, 4> roots{};

  EllipticPlan() = default;
  template <class Term>
  [[ANTIDERIV_ALWAYS_INLINE]] explicit EllipticPlan(const Term& term) {
    if (term.logarithms != 0 || term.power + abs(term.exponent[0]) > 3 || term.cofactor_count > 0 ||
        term.has_wave)
      return;
    const auto with_exponent = [&](double wanted) ANTIDERIV_INLINE_LAMBDA {
      RootSet set = 0;
      for (std::size_t j = 0; j < term.root_count; j += Roots<double>::width)
        set |= set_of(Roots<double>::load(&term.exponent[j]) == ShortBatch(wanted)) << j;
      return set;
    };
    // All exponents sum to -2, so with their sizes' sum of 3 at most there are no others.
    RootSet halves = with_exponent(-0.5);
    const auto next_half = [&] {
      return static_cast<std::uint8_t>(first_of(std::exchange(halves, halves & (halves - 1))));
    };
    if (std::popcount(halves) == 4 && term.power + abs(term.exponent[0]) < 2.5) {
      kind = Kind::first;
      roots = {next_half(), next_half(), next_half(), next_half()};
      // A pair starts its base, or is the second of a quartic.
      if ((term.polynomials() >> roots[1] & 1U) != 0) roots = {roots[1], roots[2], roots[0], roots[3]};
    } else if (const RootSet zero = with_exponent(0.5), pole = with_exponent(-1.5);
               zero != 0 && pole != 0 && std::popcount(halves) == 2) {
      kind = Kind::second;
      roots = {static_cast<std::uint8_t>(first_of(zero)), next_half(), next_half(),
               static_cast<std::uint8_t>(first_of(pole))};
    }
  }
};

template <class Term>
class EllipticPiece {
  using V = typename Term::V;

 public:
  [[ANTIDERIV_ALWAYS_INLINE]] EllipticPiece(const Term& term, const EllipticPlan& plan,
                                            const KernelPanel<V>& panel)
      : term_(term), plan_(plan), panel_(panel) {
    unrolled<4>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
      a_[k] = abs(panel.near.values[plan.roots[k]]);
      b_[k] = abs(panel.far.values[plan.roots[k]]);
    });
  }

  /// False unless the formula suits all lanes.
  [[ANTIDERIV_ALWAYS_INLINE]] bool sum(const Mask<V>& lanes, RuleSum<V>& total) {
    const bool is_first = plan_.kind == EllipticPlan::Kind::first;
    is_first ? first_kind() : second_kind();
    // Each base that is no line has the exponent -1/2, or none.
    for (RootSet rest = term_.multiplied & term_.polynomials(); rest != 0; rest &= rest - 1)
      factor_ = factor_ / sqrt(abs(term_.lead[first_of(rest)]));
    // One argument may be zero.
    const V middle =
        max(min(arguments_[0], arguments_[1]), min(max(arguments_[0], arguments_[1]), arguments_[2]));
    const V least = min(min(arguments_[0], arguments_[1]), arguments_[2]);
    if (holds_in(lanes, !(suits_ && arguments_[0] + arguments_[1] + arguments_[2] < V(0x1p400) &&
                          select(least > V(0.0), least, middle) > V(0x1p-400))))
      return false;
    if constexpr (!std::same_as<V, double>) {
      unrolled<3>([&](auto k)
                      ANTIDERIV_INLINE_LAMBDA { arguments_[k] = select(lanes, arguments_[k], V(1.0)); });
    }
    const auto& [x, y, z] = arguments_;
    total.value = factor_ * panel_.width * term_.coefficient *
                  (is_first ? carlson_rf_lanes(x, y, z) : carlson_rf_and_rd(x, y, z).rj);
    total.size = abs(total.value);
    total.error = total.size * roundings_;
    return true;
  }

 private:
  /// near v^2 + 2 mixed v u + far u^2
  struct Quadratic {
    V near, mixed, far;
  };

  // 2 RF(U12^2, U13^2, U14^2), DLMF 19.29.4.
  [[ANTIDERIV_ALWAYS_INLINE]] void first_kind() {
    // U_ij = sqrt(p) + sqrt(q), where p q is the product of all eight values.
    const V product = ((a_[0] * a_[1]) * (a_[2] * a_[3])) * ((b_[0] * b_[1]) * (b_[2] * b_[3]));
    const V cross = any(product > V(0.0)) ? V(2.0) * sqrt(product) : V(0.0);
    const auto u_squared = [&](std::size_t j, std::size_t k, std::size_t m) ANTIDERIV_INLINE_LAMBDA {
      return mul_add(b_[0] * b_[j], a_[k] * a_[m], mul_add(a_[0] * a_[j], b_[k] * b_[m], cross));
    };
    assign(arguments_, {u_squared(1, 2, 3), u_squared(2, 1, 3), u_squared(3, 1, 2)});
    factor_ = V(2.0);
    if (term_.has_pairs) take_pairs();
  }

  // 4 RF(M^2, M^2 + c - r, M^2 + c + r), from Carlson's tables for one and two quadratic factors (Math. Comp.
  // 56, 1991 and 59, 1992).
  [[ANTIDERIV_ALWAYS_INLINE]] void take_pairs() {
    const auto couple = [&](std::size_t k) ANTIDERIV_INLINE_LAMBDA {
      const std::size_t j = plan_.roots[k];
      const V near_height = term_.height[j] * panel_.near.w;
      const V mixed = mul_add(panel_.near.values[j], panel_.far.values[j], near_height * panel_.far.w);
      return Quadratic{
          mul_add(a_[k], a_[k + 1], near_height),
          select(term_.height[j] > V(0.0), mixed, mul_add(a_[k], b_[k + 1], a_[k + 1] * b_[k]) * V(0.5)),
          mul_add(b_[k], b_[k + 1], term_.height[j] * panel_.far.w)};
    };
    const auto pairing = [](const Quadratic& p, const Quadratic& q) ANTIDERIV_INLINE_LAMBDA {
      return V(2.0) * (p.near * q.far + p.far * q.near - V(2.0) * p.mixed * q.mixed);
    };
    const Quadratic p = couple(0);
    const Quadratic q = couple(2);
    const V m = V(4.0) * (sqrt(p.near * p.far) + p.mixed) * (sqrt(q.near * q.far) + q.mixed);
    const V c = pairing(p, q);
    const V r = sqrt(max(c * c - pairing(p, p) * pairing(q, q), V(0.0)));
    // RF depends on r through r^2, whose terms are of this size.
    const V size = m + V(2.0) * (p.near * q.far + p.far * q.near);
    const V loss = size * size / ((m + c - r) * (m + c + r));
    const Mask<V> has_pair = term_.height[plan_.roots[0]] + term_.height[plan_.roots[2]] > V(0.0);
    suits_ = !has_pair || (min(p.mixed, q.mixed) >= V(0.0) && loss > V(0.0) && loss < V(max_loss) &&
                           is_moderate(p.near + p.far) && is_moderate(q.near + q.far));
    assign(arguments_, {select(has_pair, m, arguments_[0]), select(has_pair, m + c - r, arguments_[1]),
                        select(has_pair, m + c + r, arguments_[2])});
    factor_ = select(has_pair, V(4.0), factor_);
    roundings_ = select(has_pair, V(6.0) + loss, roundings_);
  }

  // Where the first root is on a limit: DLMF 19.29.7.
  [[ANTIDERIV_ALWAYS_INLINE]] void second_kind() {
    const Mask<V> is_near = a_[0] < b_[0];
    const auto own = [&](std::size_t k) ANTIDERIV_INLINE_LAMBDA { return select(is_near, a_[k], b_[k]); };
    const auto other = [&](std::size_t k) ANTIDERIV_INLINE_LAMBDA { return select(is_near, b_[k], a_[k]); };
    const V scale = other(0);
    const V both = own(1) * own(2);
    assign(arguments_, {scale * other(1) * (own(2) * own(3)), scale * other(2) * (own(1) * own(3)),
                        scale * other(3) * both});
    factor_ = V(2.0 / 3) * (scale * scale) * both;
    suits_ = Mask<V>(!term_.has_pairs) && own(0) <= V(0.0) && arguments_[2] > V(0.0);
  }

  static constexpr double max_loss = 200;

  std::array<V, 4> a_, b_;  // The lines at the two ends.
  std::array<V, 3> arguments_;
  V factor_;
  V roundings_ = V(10.0);
  Mask<V> suits_ = Mask<V>(true);
  const Term& term_;
  const EllipticPlan& plan_;
  const KernelPanel<V>& panel_;
};

template <class Term, class V>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] bool carlson_sum(const Term& term, const EllipticPlan& plan,
                                                           const KernelPoint<V>& low,
                                                           const KernelPoint<V>& high, const Mask<V>& lanes,
                                                           RuleSum<V>& total) {
  return EllipticPiece<Term>(term, plan, {low, high}).sum(lanes, total);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
