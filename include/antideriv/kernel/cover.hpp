// Covers a piece, which has no singular point inside, with panels that one Gauss rule each can take. The
// lanes cut their panels together, each at its own point.
#pragma once

#include <antideriv/kernel/decay.hpp>
#include <antideriv/kernel/nodes.hpp>
#include <antideriv/kernel/origin_rule.hpp>
#include <antideriv/kernel/probe.hpp>
#include <antideriv/kernel/taylor.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class Term>
class PanelCover {
  using V = typename Term::V;
  using Point = KernelPoint<V>;
  using Panel = KernelPanel<V>;

 public:
  RuleSum<V> total;
  Mask<V> lanes;  ///< Those that are summed. One that is too hard drops out.

  /// `known` is the integral of the absolute value over the pieces that are done.
  [[ANTIDERIV_ALWAYS_INLINE]] PanelCover(const Term& term, const Mask<V>& wanted, const V& known)
      : lanes(wanted), term_(term), known_(known) {}

  template <bool IsInlined>
  [[ANTIDERIV_ALWAYS_INLINE]] void add(const Point& low, const Point& high) {
    if (!(IsInlined ? take_inline<true>(low, high) : take(low, high))) [[unlikely]]
      add_parts(low, high);
  }

  /// Legendre's rule is symmetric, so about a simple pole it gives the principal value. False if it is too
  /// wide.
  bool add_around_pole(const Point& low, const Point& high) {
    Panel panel(low, high);
    panel.has_pole = true;
    const V wave = wave_size(panel);
    const std::size_t rank =
        is_steep(wave) ? rank_for(panel.is_fitted(), probe_panel(term_, panel, V(0.0)).nodes + V(1.0), lanes)
                       : PanelGeometry<Term>(term_, panel).bound(wave).rank(panel.is_fitted(), lanes);
    if constexpr (!Term::is_family) {
      if (rank != no_rank && term_.observer != nullptr) return take_observed(panel, rank);
    }
    if (rank != no_rank) total.add(sum_of(panel, rank));
    return rank != no_rank;
  }

 private:
  // Past these, the series is as fast.
  static constexpr std::size_t max_panels = 400, max_depth = 24;
  // The highest rules take singular points whose ratios span about this many bits. Setting a panel up costs
  // as much as 40 nodes, so panels are as long as that allows. A graded one spans `graded_gain` times as
  // many.
  static constexpr double log2_ratios_per_panel = 10, log2_ratios_per_fitted_panel = 6.5, graded_gain = 2.1;

  // A span at depth d ends on the piece's ends or on cuts[0 ... d - 1].
  [[ANTIDERIV_NOINLINE]] void add_parts(const Point& low, const Point& high) {
    struct Span {
      const Point *near, *far;
      std::size_t depth;
    };
    std::array<Point, max_depth> cuts;
    std::array<Span, max_depth + 1> waiting;
    std::size_t count = 0;
    Span span{&low, &high, 0};
    for (std::size_t panels = 0; panels < max_panels && span.depth < max_depth;) {
      place_cut(*span.near, *span.far, cuts[span.depth]);
      if (!any(lanes)) return;
      const Span lower{span.near, &cuts[span.depth], span.depth + 1};
      const Span upper{&cuts[span.depth], span.far, span.depth + 1};
      waiting[count++] = is_far_first_ ? lower : upper;
      waiting[count++] = is_far_first_ ? upper : lower;
      do {
        if (count == 0) return;
        span = waiting[--count];
        ++panels;
      } while (take(*span.near, *span.far));
    }
    lanes = Mask<V>(false);
  }

  // Adds the panel's integral, or says where to cut it.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] bool take(const Point& near, const Point& far) {
    return take_inline<false>(near, far);
  }

  template <bool IsInlined>
  [[ANTIDERIV_ALWAYS_INLINE]] bool take_inline(const Point& near, const Point& far) {
    Panel panel(near, far);
    const PanelGeometry<Term> geometry(term_, panel);
    const RatioRange<V> ratios = geometry.ratios();
    const V wave = wave_size(panel);
    const bool is_probed = is_steep(wave);
    is_far_first_ = false;
    if constexpr (!Term::is_family) {
      if (term_.is_bent) [[unlikely]] {
        const V power = near.whole + near.beta;
        const double least = Across<double, V>::least(select(lanes, power, V(HUGE_VAL)));
        if (!holds_in(lanes, near.x != V(0.0) || power > V(least)) &&
            OriginRule<>::suits(term_, least, lanes))
          return take_origin(panel, least);
      }
    }
    const Mask<V> has_two_powers = term_.needs_slopes
                                       ? near.is_root && far.is_root
                                       : max(near.beta, far.beta) < V(1.0) && panel.is_fitted();
    if (holds_in(lanes, has_two_powers)) [[unlikely]] {
      // Large powers of the two ends have their peak at the ratio of the exponents.
      const V peak = (near.whole + V(1.0)) / (far.whole + V(1.0));
      return cut_at(is_probed ? select(panel.is_infinite(), peak * ratios.middle(), peak) : ratios.middle());
    }
    if constexpr (!Term::is_family) {
      if (term_.has_wave && PanelDecay<V>::suits(term_, panel, lanes)) {
        if (PanelDecay<V> decay(term_, panel, ratios); holds_in(lanes, decay.gains()))
          return take_decaying(panel, decay);
      }
    }
    // Any other wave would grow without bound at the stretched panel's infinity.
    const bool is_graded =
        can_grade() && !is_probed && !is_centred(panel, ratios, batch_width == 8 ? 0.3 : 0.6);
    panel.is_stretched = is_probed ? any(panel.is_infinite())
                                   : is_graded || (!term_.has_wave && !is_centred(panel, ratios, 0.3));
    if (panel.is_stretched) {
      if (holds_in(lanes, ratios.high > V(is_graded ? max_graded_ratio : max_ratio_range) * ratios.low))
          [[unlikely]]
        return cut_at(first_cut(panel, ratios));
      panel.stretch = is_probed ? select(panel.is_infinite(), ratios.middle(), V(1.0)) : ratios.middle();
    }
    if (is_probed) [[unlikely]]
      return take_probed(panel, ratios);
    if constexpr (!std::same_as<V, double>) {
      if (term_.observer == nullptr && TaylorPanel<V>::suits(term_) &&
          TaylorPanel<V>::add(term_, panel, lanes, total))
        return true;
    }
    const std::size_t rank = is_graded ? graded_rank(term_, panel, ratios, lanes)
                                       : geometry.bound(wave).rank(panel.is_fitted(), lanes);
    if (rank == no_rank) [[unlikely]]
      return cut_at(first_cut(panel, ratios));
    if constexpr (!Term::is_family) {
      if (term_.observer != nullptr) return take_observed(panel, rank);
    }
    const RuleSum<V> sum =
        IsInlined ? NodeSum<Term>(term_, panel).sum({rank, panel, lanes}, rule_orders[rank], lanes)
                  : sum_of(panel, rank);
    if constexpr (!Term::is_family)
      if (term_.is_bent) [[unlikely]] {
        // The wave is no plain power at the origin, so the panel there must be too small for that to matter.
        const bool may_vanish =
            term_.oscillates && (term_.wave->is_sine || any(term_.wave->phase.hi != V(0.0)));
        is_far_first_ =
            holds_in(lanes, near.x == V(0.0) && sum.size * (may_vanish ? V(1.0) : min(wave + wave, V(1.0))) >
                                                    (known_ + total.size) * V(0x1p-53));
        if (is_far_first_) return cut_at(V(0x1p-12));
      }
    total.add(sum);
    return true;
  }

  [[ANTIDERIV_NOINLINE]] bool take_origin(const Panel& panel, double first_power) {
    const V longest = OriginRule<>::longest_panel(term_, panel.near, first_power);
    if (holds_in(lanes, !(panel.far.x <= longest))) {
      const V cut = min(V(0.99) * longest, panel.far.x * V(0.5));
      return cut_at(cut / (panel.far.x - cut));
    }
    const OriginRule<> rule(first_power, term_.wave_power);
    RuleSum<V> sum = sum_of(panel, PanelRule<V>(rule.nodes()), OriginRule<>::order);
    sum.error += sum.size * V(OriginRule<>::roundings);
    total.add(sum);
    return true;
  }

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] bool take_decaying(const Panel& panel, PanelDecay<V>& decay) {
    const std::size_t rank = decay.find_rank(lanes);
    if (rank == no_rank) return cut_at(first_cut(panel, decay.ratios));
    total.add(sum_of(panel, rank));
    return true;
  }

  [[ANTIDERIV_ALWAYS_INLINE]] bool take_observed(const Panel& panel, std::size_t rank) {
    total.add(term_.observer->sum(panel, rank, lanes));
    return true;
  }

  [[ANTIDERIV_NOINLINE]] bool take_probed(const Panel& panel, const RatioRange<V>& ratios) {
    if constexpr (!Term::is_family) {
      if (term_.observer != nullptr) {
        // The other sums may be far smaller, so no panel is negligible. Each degree costs under 1.5 nodes.
        const Probe<V> probe = probe_panel(term_, panel, V(0.0));
        const std::size_t rank =
            rank_for(panel.is_fitted(), probe.nodes + V(1.5 * term_.observed_degree), lanes);
        if (rank != no_rank) return take_observed(panel, rank);
        return cut_at(select(probe.is_near_singularity, first_cut(panel, ratios), panel.stretch));
      }
    }
    const Probe<V> probe = probe_panel(term_, panel, known_ + total.size);
    const std::size_t rank = rank_for(panel.is_fitted(), probe.nodes, lanes);
    if (rank == no_rank) {
      is_far_first_ = holds_in(lanes, probe.is_far_half_heavier);
      return cut_at(select(probe.is_near_singularity, first_cut(panel, ratios), panel.stretch));
    }
    // With no nodes the error is the panel's whole integral; an end's power near -1 may hide much of that.
    const V least_power = min(panel.near.whole + panel.near.beta, panel.far.whole + panel.far.beta);
    if (holds_in(lanes, (probe.nodes > V(0.0) || least_power < V(0.5)))) total.add(sum_of(panel, rank));
    return true;
  }

  // Bounds the change of the wave's argument from the middle, over |t|.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V wave_size(const Panel& panel) const {
    V size(0.0);
    if constexpr (!Term::is_family) {
      if (term_.has_wave)
        size = (abs(term_.wave->rate.hi) + abs(term_.wave->frequency.hi)) * panel.width * V(0.5);
      // The origin is a singular point, so |y - middle| < middle.
      if (term_.is_bent) [[unlikely]]
        size *= rough_power((panel.near.x + panel.far.x) * V(0.5), term_.wave_power - 1) *
                V(max(rough_exp2(min(term_.wave_power, 1000)) - 1, 1));
    }
    return size;
  }

  [[nodiscard]] bool can_grade() const { return !term_.has_pairs && !term_.has_wave; }

  // Within a ratio of 0.3 sixteen nodes mostly suffice, and within 0.6 twelve, which the widest registers
  // round up. One integral then need not wait for the stretch, or for the grade.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] static bool is_centred(const Panel& panel,
                                                                const RatioRange<V>& ratios, double least) {
    return std::same_as<V, double> &&
           all(ratios.low > V(least) && ratios.high < V(1 / least) && !panel.is_infinite());
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] bool is_steep(const V& wave) const {
    return term_.is_steep() ||
           (term_.has_wave && !term_.is_bent && holds_in(lanes, wave > V(max_bounded_wave)));
  }

  // The first of the cuts that split the ratios' range evenly, in their logarithms.
  [[nodiscard, ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] V first_cut(const Panel& panel,
                                                                   const RatioRange<V>& ratios) const {
    const double gain = can_grade() && !term_.is_steep() ? graded_gain : 1;
    const V range = ratios.log2_range();
    const V parts = nearest_multiple(mul_add(range, V(1 / (gain * log2_ratios_per_panel)), V(0.5)), 1);
    const V share = range / max(parts, V(2.0));
    const V factor =
        rough_exp2(select(!panel.is_fitted(), share, min(share, V(gain * log2_ratios_per_fitted_panel))));
    return select(ratios.high < ratios.low, V(1.0),
                  select(!panel.far.is_fitted, ratios.low * factor, ratios.high / factor));
  }

  // At u / v = ratio.
  [[ANTIDERIV_ALWAYS_INLINE]] bool cut_at(const V& ratio) {
    ratio_ = ratio;
    return false;
  }

  [[ANTIDERIV_FLATTEN]] void place_cut(const Point& near, const Point& far, Point& cut) {
    const V w = mul_add(far.w, ratio_, near.w);
    const V length = select(near.w * far.w == V(0.0), V(1.0), far.x - near.x) / w;
    const V x = select(far.w == V(0.0) || (near.w != V(0.0) && ratio_ < V(1.0)),
                       mul_add(length, ratio_, near.x), far.x - length);
    // A cut within a few ulp of an end may not separate anything.
    const V gap = min(x - near.x, far.x - x);
    lanes = lanes && gap > V(0x1p-48) * abs(x) && gap > V(0x1p-200) && abs(x) < V(0x1p200);
    static_cast<void>(cut.place(term_, x, V(0.0), V(0.0)));
  }

  [[nodiscard, ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] RuleSum<V> sum_of(const Panel& panel,
                                                                         const PanelRule<V>& rule,
                                                                         std::size_t order) const {
    return NodeSum<Term>(term_, panel).sum(rule, order, lanes);
  }
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] RuleSum<V> sum_of(const Panel& panel, std::size_t rank) const {
    return sum_of(panel, {rank, panel, lanes}, rule_orders[rank]);
  }

  const Term& term_;
  V known_, ratio_;
  bool is_far_first_;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
