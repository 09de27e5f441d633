// The map and the order of a direct panel, from running sums over its singular points.
#pragma once

#include <antideriv/kernel/direct/nodes.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// The integrand has the power whole + beta - 1 at an end.
struct DirectEnd {
  double whole = 0, beta = 1;
  double shift = 0;  ///< The root lies this share of the panel inside the limit.
  bool is_root = false, is_fitted = false;

  /// False for a second root there, and for one that is not integrable.
  [[ANTIDERIV_ALWAYS_INLINE]] bool take_root(const DirectFactor& factor) {
    if (std::exchange(is_root, true)) return false;
    if (factor.halves != 0) {
      whole = (factor.halves + 1) >> 1;
      if (factor.halves % 2 != 0) beta = 0.5;
      return factor.halves >= -1;
    }
    const double nearest = nearest_multiple(factor.exponent, 1);
    const double rest = (factor.exponent - nearest) + factor.exponent_low;
    whole = rest > 0 ? nearest + 1 : nearest;
    beta = rest > 0 ? rest : rest + 1;
    is_fitted = beta < 1;
    return whole >= 0;
  }
};

/// The part of a plan that is seldom touched. It lies in memory, so that the rest can stay in registers.
struct DirectShape {
  struct Point {
    double ratio;  ///< Of its distances from the near end and from the far one.
    double reach;  ///< One over the semi-major axis of the ellipse through it.
    double strength;
  };

  using Points = std::array<Point, 2 * DirectTerm::capacity>;

  explicit DirectShape(Points& own) : points(own) {}

  Points& points;
  DirectEnd near, far;
  double wave = 0;                     ///< Half the span of the exponential's argument.
  double degree = 0;                   ///< Of the polynomial factors.
  double moment_degree = 0;            ///< What moments add to that at most.
  double dense_exponent, dense_roots;  ///< If it `has_dense_roots`, those that are on no end.
  bool has_dense_roots = false;
  bool is_real = true;      ///< All singular points are known to be.
  bool is_crossed = false;  ///< A pair passes so close that its line would cancel.

  [[nodiscard]] bool is_fitted() const { return near.is_fitted || far.is_fitted; }
};

/// Up to this reach, further nodes cost less than the wait for a stretch. Real points gain more, by the
/// grade.
constexpr double max_plain_reach(bool is_real, bool has_exponential) {
  return is_real ? (has_exponential ? 0.55 : 0.72) : (has_exponential ? 0.88 : 0.95);
}

/// PanelGeometry's sum over the points, in terms that need not wait for the largest reach.
struct ReachSums {
  double largest = 0, first = 0, fourth = 0;

  [[ANTIDERIV_ALWAYS_INLINE]] void add(double reach, double strength) {
    largest = max(largest, reach);
    first = mul_add(strength, reach, first);
    fourth = mul_add(strength, fixed_power<4>(reach), fourth);
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] EllipseBound<double> bound(double degree, double wave) const {
    const double axis = EllipseBound<double>::axis_for(largest, wave);
    return {axis, mul_add(fourth * (1 - linear_share), fixed_power<4>(axis), first * linear_share * axis),
            degree, wave};
  }
};

class DirectPlan {
 public:
  [[ANTIDERIV_ALWAYS_INLINE]] explicit DirectPlan(DirectShape& shape)
      : shape_(shape), point_(shape.points.data()) {}

  /// For each factor.
  [[ANTIDERIV_ALWAYS_INLINE]] void add_exponent(double exponent, double roots) {
    power_ = mul_add(abs(exponent), roots, power_);
    exponent_sum_ = mul_add(exponent, roots, exponent_sum_);
  }

  /// The root of a line with these positive values at the ends.
  [[ANTIDERIV_ALWAYS_INLINE]] void add_root(double near, double far, double exponent) {
    const double reach = abs(near - far) / (near + far);
    add_point(near / far, reach, strength_of(exponent));
  }

  /// Points off the axis at these distances from the ends, where the panel has the length `width`.
  [[ANTIDERIV_ALWAYS_INLINE]] void add_pairs(double near, double far, double width, double strength) {
    shape_.is_real = false;
    const double reach = width / (near + far);
    add_point(near / far, reach, strength);
  }

  /// The sum of |exponent| over the finite roots.
  [[nodiscard]] double power() const { return power_; }
  [[nodiscard]] double exponent_at_infinity() const { return -2 - exponent_sum_; }

  /// Gives the term its map. Returns no_rank if the panel needs a cut.
  [[ANTIDERIV_ALWAYS_INLINE]] std::size_t find_rank(DirectTerm& term) const {
    const bool is_fitted = shape_.is_fitted();
    if (shape_.is_crossed || (is_fitted && max(shape_.near.beta, shape_.far.beta) < 1)) [[unlikely]]
      return no_rank;
    const double degree = shape_.degree + shape_.near.whole + shape_.far.whole;
    if (reaches_.largest < max_plain_reach(shape_.is_real, term.has_exponential) || shape_.wave > 0 ||
        shape_.has_dense_roots) {
      const EllipseBound<double> bound = reaches_.bound(degree, shape_.wave);
      return shape_.has_dense_roots
                 ? term.dense.rank(bound, shape_.dense_exponent, shape_.dense_roots, is_fitted)
                 : bound.rank(is_fitted, true);
    }
    if (!(ratios_.high < (shape_.is_real ? max_graded_ratio : max_ratio_range) * ratios_.low)) return no_rank;
    term.is_stretched = true;
    term.stretch = ratios_.middle();
    if (!shape_.is_real) return stretched_reaches(term.stretch).bound(degree, 0).rank(is_fitted, true);
    const double poles =
        (power_ + shape_.moment_degree + abs(exponent_at_infinity() - shape_.moment_degree) + 2) / 2;
    const GradedRule<double> rule(ratios_, poles - (pole_at(shape_.near) + pole_at(shape_.far)),
                                  shape_.degree);
    term.is_graded = true;
    term.grade = rule.grade;
    return rank_for(is_fitted, rule.nodes, true);
  }

  /// As u / v, or 0 if a point is too near for a few cuts to help.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] double cut(const DirectTerm& term) const {
    RatioRange<double> ratios = ratios_;
    if (shape_.has_dense_roots) {
      ratios.low = min(ratios.low, term.dense.rough_distance_from(0, shape_.near.is_root));
      ratios.high = max(ratios.high, 1 / term.dense.rough_distance_from(1, shape_.far.is_root));
    }
    return reaches_.largest < max_cut_reach && ratios.high < max_cut_ratio * ratios.low && ratios.low > 0
               ? ratios.middle()
               : 0;
  }

 private:
  // Past these the cuts would run out.
  static constexpr double max_cut_reach = 0.998, max_cut_ratio = 2000;

  [[ANTIDERIV_ALWAYS_INLINE]] void add_point(double ratio, double reach, double strength) {
    reaches_.add(reach, strength);
    store_apart(point_->ratio, ratio);
    store_apart(point_->reach, reach);
    store_apart(point_++->strength, strength);
    ratios_.low = min(ratios_.low, ratio);
    ratios_.high = max(ratios_.high, ratio);
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] ReachSums stretched_reaches(double stretch) const {
    ReachSums sums;
    sums.add(
        abs(1 - stretch) / (1 + stretch),
        max(strength_of(exponent_at_infinity()), strength_of(exponent_at_infinity() - shape_.moment_degree)));
    for (const auto& [ratio, reach, strength] : std::span(shape_.points.data(), point_)) {
      // The squared gap between the ends exceeds a real point's by this, times the stretch.
      const double excess = fixed_power<2>(reach * (ratio + 1)) - fixed_power<2>(ratio - 1);
      sums.add(rough_root(abs(mul_add(stretch, excess, fixed_power<2>(ratio - stretch)))) / (ratio + stretch),
               strength);
    }
    return sums;
  }

  DirectShape& shape_;
  DirectShape::Point* point_;
  ReachSums reaches_;
  RatioRange<double> ratios_{1, 1};  // Infinity's is 1.
  double power_ = 0, exponent_sum_ = 0;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
