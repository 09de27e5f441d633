// One finite panel of one integral. Each factor is read once, straight into its values at the two ends and
// into the plan.
#pragma once

#include <antideriv/kernel/direct/moments.hpp>
#include <antideriv/kernel/direct/plan.hpp>
#include <antideriv/kernel/direct/trinomial_roots.hpp>
#include <antideriv/kernel/node_values.hpp>
#include <antideriv/kernel/range.hpp>
#include <antideriv/kernel/roots.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// What a panel keeps beside its plan. Only the term is handed on, so a constant among the others folds away.
struct DirectStorage {
  DirectTerm& term;
  DirectShape& shape;
  DirectMoments* moments = nullptr;
  double coefficient = 1;
  double roundings = 0;    ///< Those of a base that cancels.
  double dense_power = 0;  ///< The size of the dense base's exponent.
  double max_power = max_bounded_power;
  bool has_shifts = false;
};

enum class DirectOutcome : std::uint8_t { summed, needs_cut, declined };

/// With HasLow the limits have second words. Each `add` returns false if the direct path declines the factor,
/// and there is room for DirectTerm::capacity of them.
template <bool HasLow>
class DirectPanel {
  using Base = DirectFactor::Base;

 public:
  /// The limits are moderate and in order. A root within `eps` times its size is on a limit, and one beyond
  /// `root_clearance` times that is not.
  [[ANTIDERIV_ALWAYS_INLINE]] DirectPanel(DirectStorage& storage, const Twofold<double>& from,
                                          const Twofold<double>& to, double eps)
      : own_(storage),
        plan_(storage.shape),
        multiplied_(storage.term.factors.data()),
        logarithms_(multiplied_ + DirectTerm::capacity),
        from_(from.hi),
        from_low_(HasLow ? from.lo : 0),
        to_(to.hi),
        to_low_(HasLow ? to.lo : 0),
        reach_(root_clearance * eps) {}

  [[ANTIDERIV_ALWAYS_INLINE]] bool add_constant(double value) {
    return is_moderate(abs(own_.coefficient *= value));
  }

  [[ANTIDERIV_ALWAYS_INLINE]] bool add_line(double offset, double slope, const Twofold<double>& exponent) {
    double near = at_from(offset, slope);
    double far = at_to(offset, slope);
    if (abs(exponent.hi) <= 0) return is_moderate(abs(near) + abs(far));
    DirectFactor& factor = next_factor(Base::line, exponent, 1);
    const double floor = abs(offset) * reach_;
    if (factor.is_polynomial()) {
      own_.shape.degree += exponent.hi;
      least_ = min(least_, abs(near) + abs(far));
      const double smaller = min(abs(near), abs(far));
      if (!(smaller > floor || smaller <= 0)) return false;
    } else {
      if (near + far < 0 && factor.halves % 2 == 0 && factor.halves != 0) [[unlikely]] {
        near = -near;
        far = -far;
        if (factor.halves % 4 != 0) own_.coefficient = -own_.coefficient;
      }
      least_ = min(least_, add_root(near, far, floor, factor, exponent.hi));
    }
    store_apart(factor.near, near);
    store_apart(factor.far, far);
    return true;
  }

  [[ANTIDERIV_ALWAYS_INLINE]] bool add_quadratic(const double* c, const Twofold<double>& exponent,
                                                 const Resolution<double>& resolution) {
    QuadraticRoots<double> roots(c, resolution);
    DirectFactor& factor = next_factor(Base::quadratic, exponent, 2);
    const double slope = c[2] + c[2];
    double lead = 0.25 / c[2];
    double near = at_from(roots.offsets[0].hi, slope);
    double far = at_to(roots.offsets[0].hi, slope);
    double other_near = near;
    double other_far = far;
    double least = roots.height;
    if (roots.height > 0) {
      if (factor.is_polynomial()) {
        own_.shape.degree += 2 * exponent.hi;
      } else {
        const TwoLanes ends = two_lanes(near, far);
        const auto distances = lanes_of(sqrt(mul_add(ends, ends, TwoLanes(roots.height))));
        plan_.add_pairs(distances[0], distances[1], abs(slope) * width(), 2 * strength_of(exponent.hi));
      }
      if (mul_add(near, far, passing_factor * roots.height) < 0) own_.shape.is_crossed = true;
    } else {
      const auto add = [&](const Twofold<double>& offset, double& first, double& second)
                           ANTIDERIV_INLINE_LAMBDA {
                             first = at_from(offset.hi, slope) + offset.lo;
                             second = at_to(offset.hi, slope) + offset.lo;
                             if (first + second < 0) {
                               first = -first;
                               second = -second;
                               lead = -lead;
                             }
                             return add_root(first, second, abs(offset.hi) * reach_, factor, exponent.hi);
                           };
      least = add(roots.offsets[0], near, far);
      least *= add(roots.offsets[1], other_near, other_far);
    }
    store_apart(factor.near, near);
    store_apart(factor.far, far);
    store_apart(factor.other_near, other_near * lead);
    store_apart(factor.other_far, other_far * lead);
    store_apart(factor.height, roots.height * lead);
    least_ = min(least_, least * lead);
    return roots.is_good && least > 0x1p-400;
  }

  [[ANTIDERIV_ALWAYS_INLINE]] bool add_dense(const double* c, std::size_t degree,
                                             const Twofold<double>& exponent,
                                             const Resolution<double>& resolution) {
    auto roots = static_cast<double>(static_cast<int>(degree));
    const DirectFactor& factor = next_factor(Base::dense, exponent, roots);
    // The rules allow no root within 1/150 of the width, so none is then unseen on a limit.
    const bool is_wide = width() > 256 * reach_ * max(-from_, to_);
    if (HasLow || own_.dense_power > 0 || degree > max_dense_degree || !is_wide) return false;
    own_.dense_power = abs(exponent.hi);
    if (degree > 4) own_.max_power = 2 * max_bounded_power;  // Such roots cost more than any nodes.
    own_.roundings = abs(exponent.hi) * (DenseBase::plain_condition / 2);
    DenseBase& base = own_.term.dense;
    own_.term.has_stored_base = true;
    own_.term.trinomial = nullptr;
    const std::uint32_t ends =
        base.take(c, degree, from_, to_, reach_ / root_clearance, !factor.is_polynomial());
    least_ = min(least_, base.least());
    if (factor.is_polynomial()) {
      own_.shape.degree += roots * exponent.hi;
      return true;
    }
    if ((ends & 1U) != 0) {
      if (!take_end(own_.shape.near, base.shift_at(0), factor)) return false;
      roots -= 1;
    }
    if ((ends & 2U) != 0) {
      if (!take_end(own_.shape.far, base.shift_at(1), factor)) return false;
      roots -= 1;
    }
    own_.shape.has_dense_roots = true;
    own_.shape.dense_exponent = exponent.hi;
    own_.shape.dense_roots = roots;
    // Roots that the coefficients' rounding has split are merged elsewhere, where that could show.
    return base.written_size() * resolution.input_epsilon < base.least() * max_input_error;
  }

  /// a + b x^stride + c x^(2 stride), for x >= 0.
  [[ANTIDERIV_ALWAYS_INLINE]] bool add_trinomial(const double* c, unsigned stride,
                                                 const Twofold<double>& exponent) {
    if (!(min(c[0], c[2]) > 0x1p-100 && c[0] + abs(c[1]) + c[2] < 0x1p100)) return false;
    const TrinomialRoots roots(c, stride);
    DirectFactor& factor = next_factor(Base::trinomial, exponent, 2 * stride);
    store_apart(own_.term.from, from_);
    store_apart(own_.term.to, to_);
    own_.term.has_stored_base = true;
    own_.term.trinomial = c;
    own_.term.stride = stride;
    own_.roundings = abs(exponent.hi) * roots.condition;
    least_ = min(least_, c[0] / max_trinomial_condition);
    if (factor.is_polynomial()) {
      own_.shape.degree += 2 * stride * exponent.hi;
    } else {
      unrolled<2>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
        const auto& ring = roots.rings[k];
        const auto distances = lanes_of(ring.distance_from(two_lanes(from_, to_)));
        plan_.add_pairs(distances[0], distances[1], width(), ring.count * strength_of(exponent.hi));
      });
    }
    return roots.condition < max_trinomial_condition;
  }

  /// exp(rate x + offset), which is exact to twofold precision at its heavier end.
  [[ANTIDERIV_ALWAYS_INLINE]] void add_exponential(const Twofold<double>& rate,
                                                   const Twofold<double>& offset) {
    const double span = rate.hi * width();
    const Twofold<double> argument =
        linear_at(rate, offset, rate.hi > 0 ? to_ : from_, rate.hi > 0 ? to_low_ : from_low_);
    PowerProduct<double> wave;
    wave.multiply_exp(argument.hi, argument.lo);
    own_.shape.wave = abs(span) / 2;
    own_.term.has_exponential = own_.term.has_wave = true;
    store_apart(own_.term.binary, wave.binary);
    store_apart(own_.term.near_natural, wave.natural + min(-span, 0));
    store_apart(own_.term.far_natural, wave.natural + min(span, 0));
  }

  /// They take each panel that is summed.
  [[ANTIDERIV_ALWAYS_INLINE]] void add_moments(DirectMoments& moments) {
    own_.moments = &moments;
    own_.shape.degree += own_.shape.moment_degree = static_cast<double>(moments.degree());
  }

  /// After the last factor. A cut should be at u / v = `cut`.
  [[ANTIDERIV_ALWAYS_INLINE]] DirectOutcome sum(RuleSum<double>& total, double& cut) {
    DirectTerm& term = own_.term;
    const DirectShape& shape = own_.shape;
    if (!(plan_.power() <= own_.max_power && shape.wave <= max_bounded_wave && stays_in_range()))
      return DirectOutcome::declined;
    const std::size_t rank = plan_.find_rank(term);
    if (rank == no_rank) [[unlikely]] {
      cut = plan_.cut(term);
      return cut > 0 ? DirectOutcome::needs_cut : DirectOutcome::declined;
    }
    term.multiplied_end = multiplied_;
    term.logarithms = logarithms_;
    double measure = width() * own_.coefficient;
    if (own_.has_shifts) {
      term.shift_ends(shape.near.shift, shape.far.shift);
      measure = mul_add(-measure, shape.near.shift + shape.far.shift, measure);
    }
    const double power = plan_.power() + (term.is_stretched ? abs(plan_.exponent_at_infinity()) : 0);
    const double roundings = rule_roundings(power, shape.is_fitted()) + (own_.roundings + shape.wave);
    const bool is_noisy = own_.dense_power > 0 && !term.dense.is_plain();
    FittedRule fitted;
    const GaussRule rule = fitted.rule_for(rank, shape.near.beta, shape.far.beta, shape.is_fitted());
    DirectNodes list;
    const auto [value, size] = list.sum(term, rule, rule_orders[rank]);
    store_apart(total.value, value * measure);
    store_apart(total.size, size * abs(measure));
    store_apart(total.error, size * (roundings * abs(measure)));
    if (is_noisy) {
      const auto [summed, largest] = list.conditions_of(term.dense);
      // A moment may have its weight at the worst node.
      const double noise = (own_.moments == nullptr ? summed : largest * size) * own_.dense_power;
      if (!(noise <= max_noise * size)) return DirectOutcome::declined;
      total.error = mul_add(noise, abs(measure), total.error);
    }
    if (own_.moments != nullptr) own_.moments->add(list, from_, to_, measure);
    return size > 0x1p-400 && size < 0x1p400 ? DirectOutcome::summed : DirectOutcome::declined;
  }

 private:
  static constexpr double max_line = 0x1p1000;  // A reach or a logarithm would hide an overflow.
  static constexpr double max_shift = 0x1p-36;  // Its square is negligible.
  static constexpr double max_input_error = 0x1p-30, max_noise = 100, max_trinomial_condition = 10;

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] double width() const {
    return HasLow ? (to_ - from_) + (to_low_ - from_low_) : to_ - from_;
  }
  [[ANTIDERIV_ALWAYS_INLINE]] static double line_at(double x, double low, double offset, double slope) {
    const double value = exact_mul_add(slope, x, offset);
    return HasLow ? mul_add(slope, low, value) : value;
  }
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] double at_from(double offset, double slope) const {
    return line_at(from_, from_low_, offset, slope);
  }
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] double at_to(double offset, double slope) const {
    return line_at(to_, to_low_, offset, slope);
  }

  [[ANTIDERIV_ALWAYS_INLINE]] DirectFactor& next_factor(Base base, const Twofold<double>& exponent,
                                                        double roots) {
    constexpr double shift = 0x1.8p51;  // Leaves the number of halves in the last bits.
    const double shifted = exponent.hi + shift;
    plan_.add_exponent(exponent.hi, roots);
    if (abs((shifted - shift) - exponent.hi) + abs(exponent.lo) > 0) {
      DirectFactor& factor = *--logarithms_;
      store_apart(factor.exponent, exponent.hi);
      store_apart(factor.exponent_low, exponent.lo);
      factor.halves = 0;
      factor.base = base;
      own_.term.has_exponential = true;
      return factor;
    }
    multiplied_->halves = static_cast<std::int16_t>(std::bit_cast<std::uint64_t>(shifted));
    multiplied_->base = base;
    return *multiplied_++;
  }

  // Returns the line's least value at an end that is not its root, or 0 unless it is positive inside.
  [[ANTIDERIV_ALWAYS_INLINE]] double add_root(double near, double far, double floor,
                                              const DirectFactor& factor, double exponent) {
    const double smaller = min(near, far);
    if (smaller > floor && near + far < max_line) [[likely]] {
      plan_.add_root(near, far, exponent);
      return smaller;
    }
    const double shift = abs(smaller) <= 0 ? 0 : smaller / (smaller - max(near, far));
    const bool is_on_limit =
        abs(smaller) * root_clearance <= floor &&
        (near < far ? take_end(own_.shape.near, shift, factor) : take_end(own_.shape.far, shift, factor));
    return is_on_limit && near + far < max_line ? max(max(near, far), 0) : 0;
  }

  [[ANTIDERIV_ALWAYS_INLINE]] bool take_end(DirectEnd& end, double shift, const DirectFactor& factor) {
    if (!is_plus_zero(shift)) {
      if (!(abs(shift) < max_shift)) return false;
      end.shift = shift;
      own_.has_shifts = true;
    }
    return end.take_root(factor);
  }

  // The products are above least^(2 power + capacity). Their overflow leaves its mark on the sum.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] bool stays_in_range() const {
    return least_ > 0x1p-10 ||
           (least_ > 0x1p-200 && rough_log2(least_) * (2 * plan_.power() + DirectTerm::capacity) > -560);
  }

  DirectStorage& own_;
  DirectPlan plan_;
  DirectFactor *multiplied_, *logarithms_;
  double from_, from_low_, to_, to_low_, reach_;
  double least_ = 1;  // Of the bases' sizes.
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
