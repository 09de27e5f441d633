// Three lines with half and whole powers in a type wider than double, on one graded panel. All terms of its
// sum are positive, where the recurrences of such an integral often cancel.
#pragma once

#include <algorithm>
#include <antideriv/kernel/entries.hpp>
#include <antideriv/kernel/grade.hpp>
#include <antideriv/kernel/wide_rules.hpp>
#include <antideriv/normal/limit_on_root.hpp>
#include <optional>

namespace antideriv::detail {

/// Past this the rules take longer to compute than many integrals do by other means.
constexpr int max_wide_rule_bits = 350;

template <class R>
constexpr bool has_wide_rules = has_fixed_precision<R>&& std::numeric_limits<R>::digits <=
                                max_wide_rule_bits&& requires(R x) {
  R(sin(atan2(x, x)));
  (((x *= x) /= x) *= 2) /= 2;
};

template <class R>
class WideLines {
 public:
  struct Sum {
    R value;
    double roundings;
  };

  /// From `low` up to `high`; `eps` is the epsilon of the limits. Nothing unless the lines are positive, the
  /// integral converges and one panel suffices.
  static std::optional<Sum> integrate(const ThreeLines<R>& given, const R& low, const R& high, const R& eps) {
    WideLines own;
    if (!isfinite(low) || !own.take_exponents(given) || !own.take_ends(given, low, high, eps) ||
        !own.find_ratios())
      return std::nullopt;
    return own.sum();
  }

 private:
  static constexpr int max_halves = 48;  // Of all four lines together.
  // Products of that many such numbers stay in range.
  static constexpr int moderate_bits = std::numeric_limits<R>::max_exponent > 10000 ? 100 : 8;

  /// In homogeneous coordinates it is ends[0] v + ends[1] u. The fourth has its root at infinity.
  struct Line {
    std::array<R, 2> ends;
    int halves;
    double log2_ratio;  ///< Of the two, or NaN if one is zero.
  };

  bool take_exponents(const ThreeLines<R>& given) {
    lines_[3].halves = -4;
    for (std::size_t j = 0; j < 3; ++j) {
      const auto& [offset, slope] = given.bases[j];
      if (!isfinite(offset) || !isfinite(slope) || (offset == 0 && slope == 0)) return false;
      const auto& [high, low] = given.exponents[j];
      const double twice = 2 * static_cast<double>(high);
      if (!(abs(twice) < max_halves && twice == floor(twice) && low == 0 && high == twice / 2)) return false;
      lines_[j].halves = static_cast<int>(twice);
      lines_[3].halves -= lines_[j].halves;
    }
    for (const Line& line : lines_) total_halves_ += std::abs(line.halves);
    return total_halves_ <= max_halves;
  }

  // A limit beside a root moves on to it.
  bool take_ends(const ThreeLines<R>& given, const R& low, const R& high, const R& eps) {
    width_ = isfinite(high) ? R(high - low) : R(1);
    for (std::size_t end = 0; end < 2; ++end) {
      const R& x = end == 0 ? low : high;
      const bool is_finite = isfinite(x);
      lines_[3].ends[end] = is_finite ? 1 : 0;
      std::size_t root = 3;
      for (std::size_t j = 0; j < 3; ++j) {
        const auto& [offset, slope] = given.bases[j];
        R& value = lines_[j].ends[end] = is_finite ? R(slope * x + offset) : slope;
        if (!is_finite || !(2 * abs(value) < abs(offset) || value == 0)) continue;
        value = (Twofold<R>::product(slope, x) + offset).hi;
        if (lines_[j].halves != 0 && abs(value) <= on_root_tolerance(x, eps) * abs(slope)) root = j;
      }
      if (root == 3 || lines_[root].ends[end] == 0) continue;
      const R shift = lines_[root].ends[end] / given.bases[root][1];
      for (std::size_t j = 0; j < 3; ++j) {
        R& value = lines_[j].ends[end];
        const R change = shift * given.bases[j][1];
        if (j != root && lines_[j].halves != 0 && !(4 * abs(change) < abs(value))) return false;
        value = j == root ? R(0) : R(value - change);
      }
      if (isfinite(high)) width_ += end == 0 ? shift : R(-shift);
    }
    return true;
  }

  // Also finds the power at each end.
  bool find_ratios() {
    const double least = std::ldexp(1.0, -moderate_bits);
    const auto is_moderate = [&](double x) { return x > least && x < 1 / least; };
    std::array<int, 2> roots{};
    for (Line& line : lines_) {
      if (line.halves == 0) continue;
      const std::array sizes{static_cast<double>(line.ends[0]), static_cast<double>(line.ends[1])};
      line.log2_ratio = no_estimate;
      if (is_moderate(sizes[0]) && is_moderate(sizes[1])) {
        line.log2_ratio = std::log2(sizes[0] / sizes[1]);
        lowest_ = std::min(lowest_, line.log2_ratio);
        highest_ = std::max(highest_, line.log2_ratio);
        poles_ += std::max(-line.halves, 0) / 2.0;
        continue;
      }
      const std::size_t end = line.ends[0] == 0 ? 0 : 1;
      if (line.ends[end] != 0 || !is_moderate(sizes[1 - end]) || line.halves < -1 || ++roots[end] > 1)
        return false;
      has_half_[end] = line.halves % 2 != 0;
    }
    // The exponents sum to -2, so some pole is off the ends.
    return is_moderate(static_cast<double>(width_)) && highest_ - lowest_ <= std::log2(max_graded_ratio);
  }

  std::optional<Sum> sum() {
    const double range = std::max(highest_ - lowest_, min_graded_bits);
    const auto at_range = [&](const auto& series) {
      double value = 0;
      for (std::size_t k = series.size(); k-- > 0;) value = value * range + series[k];
      return value;
    };
    // A pole's share of the error grows like a power of the order.
    const double bits = precision_bits<R>();
    const double demand = 0.6932 * (bits - 1) + graded_base_demand +
                          poles_ * (graded_demand_per_pole + 1.5 * std::log(bits / 53));
    const double order = std::ceil(demand * at_range(graded_nodes_series));
    if (order > WideRules<R>::max_order) return std::nullopt;

    // With the stretch, a line is a constant times u, v or v + ratio u.
    const bool is_turned = has_half_[1] && !has_half_[0];
    const R stretch(std::exp2((is_turned ? -0.5 : 0.5) * (lowest_ + highest_)));
    Powers constant;
    for (Line& line : lines_) {
      if (line.halves == 0) continue;
      if (is_turned) std::swap(line.ends[0], line.ends[1]);
      line.ends[1] *= stretch;
      constant.multiply(line.ends[line.ends[0] == 0 ? 1 : 0], line.halves);
      if (!isnan(line.log2_ratio)) line.ends[1] /= line.ends[0];
    }
    const R grade(std::ceil(1024 * at_range(grade_series)) / 1024);
    const auto& rule =
        WideRules<R>::of(static_cast<int>(order), (has_half_[0] ? 1 : 0) + (has_half_[1] ? 1 : 0));
    const R value = sum_nodes(rule, grade) * constant.value() * stretch * width_;
    return Sum{value, 8 + 2 * std::sqrt(order) + total_halves_};
  }

  /// A product of half powers, as the root of a quotient. It works in place, since a temporary may allocate.
  struct Powers {
    R top = 1, bottom = 1, square = 0;

    void multiply(const R& base, int halves) {
      R& product = halves > 0 ? top : bottom;
      int left = std::abs(halves);
      if (left % 2 == 1) product *= base;
      if (left < 2) return;
      (square = base) *= base;
      for (; left > 1; left -= 2) product *= square;
    }
    [[nodiscard]] R value() { return sqrt(top /= bottom); }
  };

  [[nodiscard]] R sum_nodes(const typename WideRules<R>::Rule& rule, const R& c) const {
    const R rise = (3 * c + 1) * (c - 1);
    R total(0), u(0), v(0), term(0), base(0);
    Powers powers;
    for (const auto& node : rule) {
      ((u = node.u) *= c) += node.v;
      ((v = node.v) *= c) += node.u;
      (((((term = node.product) *= rise) += c) *= u) *= v) *= node.weight;
      (u *= u) *= node.u;
      (v *= v) *= node.v;
      powers.top = powers.bottom = 1;
      for (const Line& line : lines_) {
        if (line.halves == 0) continue;
        if (isnan(line.log2_ratio)) {
          base = line.ends[0] == 0 ? u : v;
        } else {
          ((base = u) *= line.ends[1]) += v;
        }
        powers.multiply(base, line.halves);
      }
      total += term *= powers.value();
    }
    return total;
  }

  std::array<Line, 4> lines_;
  std::array<bool, 2> has_half_{};
  R width_;
  int total_halves_ = 0;
  double lowest_ = HUGE_VAL, highest_ = -HUGE_VAL, poles_ = 0;
};

}  // namespace antideriv::detail
