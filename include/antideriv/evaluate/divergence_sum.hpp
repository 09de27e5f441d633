// Divergent powers at one point, summed over the terms. The integral exists if they all cancel, as in
// (1 - cos x) / x^2; a principal value sums both sides of the point.
#pragma once

#include <antideriv/series/panel_sum.hpp>

namespace antideriv::detail {

template <class R>
class DivergenceSum {
 public:
  void add(const Divergences<R>& divergences, const Complex<Twofold<R>>& phase, bool has_stand_in,
           const R& input_epsilon) {
    if (divergences.empty()) return;
    tolerance_ = cancelling_ulps * input_epsilon;
    ++contributors_;
    stand_ins_ += has_stand_in ? 1 : 0;
    for (const Divergence<R>& divergence : divergences) {
      Entry& entry = entry_for(divergence.order, divergence.logarithms);
      entry.re.add(divergence.coefficient.times(phase.re));
      entry.im.add(divergence.coefficient.times(phase.im));
    }
  }

  [[ANTIDERIV_COLD]] void add(const DivergenceSum& other) {
    stand_ins_ += other.stand_ins_;
    tolerance_ = larger(tolerance_, other.tolerance_);
    for (const Entry& theirs : other.entries_) {
      Entry& entry = entry_for(theirs.order, theirs.logarithms);
      entry.re.add(theirs.re);
      entry.im.add(theirs.im);
    }
  }

  /// Whether all that diverges cancels, within the rounding of the input.
  [[nodiscard]] bool is_balanced() const {
    return stand_ins_ == 0 &&
           std::all_of(entries_.begin(), entries_.end(), [&](const Entry& entry) { return cancels(entry); });
  }

  /// Several terms diverge too strongly for their coefficients to be compared.
  [[nodiscard]] bool is_undecided() const { return stand_ins_ > 1 && contributors_ > 1; }

  [[nodiscard]] bool is_only_logarithmic() const {
    return std::all_of(entries_.begin(), entries_.end(),
                       [&](const Entry& entry) { return entry.order.hi == 0 || cancels(entry); });
  }

  /// The two parts of the coefficient of ds / s.
  [[nodiscard]] std::array<RealEstimate<R>, 2> residue() {
    const Entry& entry = entry_for(0, 0);
    return {entry.re, entry.im};
  }

  /// Forgets all that has a finite part.
  void take_finite_part() { entries_.clear(); }

 private:
  static constexpr int cancelling_ulps = 8;  // A coefficient is a product of several rounded inputs.
  struct Entry {
    Twofold<R> order;
    int logarithms;
    RealEstimate<R> re, im;
  };

  [[ANTIDERIV_COLD]] bool cancels(const Entry& entry) const {
    const auto is_zero = [&](const RealEstimate<R>& sum) {
      return abs(sum.value.hi) <= sum.error + tolerance_ * sum.size;
    };
    return is_zero(entry.re) && is_zero(entry.im);
  }

  [[ANTIDERIV_COLD]] Entry& entry_for(const Twofold<R>& order, int logarithms) {
    for (Entry& entry : entries_) {
      if (entry.logarithms == logarithms && snap_to_whole(entry.order - order).hi == 0) return entry;
    }
    entries_.push_back({order, logarithms, {}, {}});
    return entries_.back();
  }

  SmallVector<Entry, 2> entries_;
  R tolerance_ = 0;
  int contributors_ = 0, stand_ins_ = 0;
};

}  // namespace antideriv::detail
