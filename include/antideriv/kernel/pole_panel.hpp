// The panel that is centred on a simple pole, which gives the principal value there.
#pragma once

#include <antideriv/kernel/cover.hpp>
#include <antideriv/kernel/phase.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class Term>
class PolePanel {
  using V = typename Term::V;

 public:
  KernelPoint<V> below, above;
  RuleSum<V> total;

  /// The pole is the root j, in all lanes.
  PolePanel(Term& term, std::size_t j)
      : term_(term), j_(j), base_(first_of(std::bit_floor(term.bases & ((2U << j) - 1)))) {}

  /// `room` is the distance to the nearest limit or cut. Returns the lanes that it sums.
  Mask<V> sum(const KernelPoint<V>& pole, const V& room, Mask<V> lanes) {
    const V zero(0.0);
    const Twofold<V> centre(pole.x, pole.low);
    // Twofold nodes lose less in this panel than beside it.
    for (V half = min(room, V(1.0) + abs(pole.x)) * V(is_twofold() ? 0.75 : 0.5);; half *= V(0.5)) {
      const auto first = centre - Twofold<V>(half, zero);
      const auto second = centre + Twofold<V>(half, zero);
      lanes = lanes && half > V(0x1p-30) * abs(pole.x) && is_moderate(half) &&
              below.place(term_, first.hi, first.lo, zero) && above.place(term_, second.hi, second.lo, zero);
      if (!any(lanes)) return lanes;
      const V turns = abs(half_turns_between(term_, above, above));
      lanes = lanes && turns + abs(half_turns_between(term_, below, below)) == V(1.0) &&
              (turns == zero || turns == V(1.0));
      if (!any(lanes) || try_rule(mul_add(turns, V(-2.0), V(1.0)), lanes)) return lanes;
    }
  }

 private:
  [[nodiscard]] bool is_twofold() const {
    if constexpr (!Term::is_family) return term_.observer != nullptr && term_.observer->is_twofold();
    return false;
  }

  bool try_rule(const V& sign_above, const Mask<V>& lanes) {
    const V sign = sign_above * sign_of_base(term_, base_, above, above);
    // From -1 to 1, the pole's line is exact at the nodes.
    const std::array values{below.values[j_], above.values[j_]};
    above.values[j_] = select(values[1] < V(0.0), V(-1.0), V(1.0));
    below.values[j_] = -above.values[j_];
    const double strength = std::exchange(term_.strength[j_], 0);
    term_.keeps_sign ^= 1U << base_;
    PanelCover<Term> cover(term_, lanes, V(0.0));
    const bool is_done = cover.add_around_pole(below, above);
    term_.keeps_sign ^= 1U << base_;
    term_.strength[j_] = strength;
    below.values[j_] = values[0];
    above.values[j_] = values[1];
    const V size = is_twofold() ? V(1.0) : abs(values[1]);
    total = {sign * cover.total.value / size, cover.total.size / size, cover.total.error / size};
    return is_done;
  }

  Term& term_;
  std::size_t j_, base_;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
