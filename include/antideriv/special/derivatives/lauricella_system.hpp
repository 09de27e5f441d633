// FD and its derivative in one parameter, in floating numbers or in balls. F(z) = FD(a; b; c; z x) is a
// series near 0, and with V_j = (dF/dx_j) x_j / b_j it solves a linear system that Taylor steps carry on to z
// = 1:
//     F' = sum b_j V_j / z,    V_j' = (1 - c) V_j / z + (a F + z F' + (a + 1 - c) V_j) x_j / (1 - x_j z).
// The parameters are dual numbers. docs/derivatives.md derives the bounds on what each series leaves out.
#pragma once

#include <antideriv/number/complex.hpp>
#include <antideriv/number/dual.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

namespace antideriv::detail {

/// Z is Arithmetic::Real, or its complex extension. An Arithmetic has `bits`, and for its numbers of(double),
/// rough(x), the upper bounds size(x) and log2_size(x), and widen(x, log2_error). resolve(x) may ask for more
/// bits, unless x is known to a few.
template <class Arithmetic, class Z>
class LauricellaSystem {
  using Real = typename Arithmetic::Real;
  using Parameter = Dual<Real>;
  static constexpr bool is_complex = !std::same_as<Z, Real>;

 public:
  struct Argument {
    Parameter b;
    Z x;
    bool is_above = false;  ///< Im x > 0
  };

  /// The x are distinct and not zero.
  LauricellaSystem(const Arithmetic& arithmetic, const Parameter& a, const Parameter& c,
                   std::vector<Argument> arguments)
      : arithmetic_(arithmetic), a_(a), c_(c), arguments_(std::move(arguments)), v_(arguments_.size()) {
    for (const Argument& argument : arguments_) {
      radius_ = std::max(radius_, size(argument.x));
      b_sizes_ += sizes(argument.b);
    }
  }

  /// A `degree` that is not negative ends the series, and only then may an x be 1. Nothing if it takes too
  /// long.
  std::optional<Dual<Z>> evaluate(int degree) {
    const double start = degree >= 0 || radius_ <= series_radius ? 1 : series_radius / radius_;
    if (!(start > 0) || !sum_series(start, degree)) return std::nullopt;
    if (start == 1) return f_;
    series_error = HUGE_VAL;
    Z z(arithmetic_.of(start));
    for (const Z& corner : corners()) {
      if (!walk(z, corner)) return std::nullopt;
    }
    return f_;
  }

  /// The value at x = 1 of 2F1(a, b; c; x), for c > a + b, from a c so large that its series falls fast.
  static Parameter gauss_sum(const Arithmetic& arithmetic, const Parameter& a, const Parameter& b,
                             Parameter c) {
    const LauricellaSystem system(arithmetic, a, c, {});
    const double sizes = system.norm(a) + system.norm(b);
    const Parameter one{arithmetic.of(1)};
    Parameter factor = one;
    for (; arithmetic.rough(c.value) < 4 * sizes + 8 + arithmetic.bits; c = c.plus(1))
      factor = factor * (c - a) * (c - b) / (c * (c - a - b));
    Parameter term = one;
    Parameter sum = one;
    for (int k = 0;; ++k) {
      term = (term * a.plus(k) * b.plus(k) / c.plus(k)).over(Real(k + 1));
      sum += term;
      const double rest = system.log2_norm(term) + std::log2(k + 2);
      if (k > sizes && !(rest > -arithmetic.bits && rest < HUGE_VAL)) {
        system.widen(sum, rest);
        return sum * factor;
      }
    }
  }

  double series_error = 0;  ///< Of the derivative, in roundings; infinite after Taylor steps.

 private:
  static constexpr double series_radius = 0.8, max_series_ratio = 0.95, max_reach = 0.25, detour_share = 0.4;
  static constexpr int max_steps = 20'000;

  template <class Number>
  [[nodiscard]] double log2_size(const Number& x) const {
    if constexpr (std::same_as<Number, Real>) {
      return arithmetic_.log2_size(x);
    } else {
      return std::max(log2_size(x.re), log2_size(x.im)) + 0.5;
    }
  }
  template <class Number>
  [[nodiscard]] double log2_norm(const Dual<Number>& x) const {
    return std::max(log2_size(x.value), log2_size(x.slope)) + 1;
  }

  template <class Number>
  [[nodiscard]] double size(const Number& x) const {
    if constexpr (std::same_as<Number, Real>) {
      return arithmetic_.size(x);
    } else {
      return std::hypot(size(x.re), size(x.im)) * (1 + 0x1p-40);
    }
  }
  // The size of a number that plans the path.
  [[nodiscard]] double distance(const Z& x) const {
    arithmetic_.resolve(Complex<Real>(x));
    return size(x);
  }
  [[nodiscard]] Dual<double> sizes(const Parameter& x) const { return {size(x.value), size(x.slope)}; }
  [[nodiscard]] double norm(const Parameter& x) const { return size(x.value) + size(x.slope); }

  template <class Number>
  void widen(Dual<Number>& x, double log2_error) const {
    for (Number* part : {&x.value, &x.slope}) {
      if constexpr (std::same_as<Number, Real>) {
        arithmetic_.widen(*part, log2_error);
      } else {
        arithmetic_.widen(part->re, log2_error);
        arithmetic_.widen(part->im, log2_error);
      }
    }
  }
  void widen_state(double log2_error) {
    widen(f_, log2_error);
    for (Dual<Z>& v : v_) widen(v, log2_error);
  }

  bool sum_series(double start, int degree) {
    std::vector<Z> scaled;
    for (const Argument& argument : arguments_) scaled.push_back(argument.x * arithmetic_.of(start));
    std::vector<Dual<Z>> quotients(arguments_.size());
    Dual<Z> term = f_ = {Z(arithmetic_.of(1))};
    // The same recurrence on sizes.
    Dual<double> term_size{1, 0};
    Dual<double> quotient_size;
    const double b_norm = b_sizes_.value + b_sizes_.slope;
    for (int k = 0; k != degree; ++k) {
      const Parameter ratio = a_.plus(k) / c_.plus(k);
      Dual<Z> next;
      for (std::size_t j = 0; j < arguments_.size(); ++j) {
        quotients[j] = ((term + quotients[j]) * ratio).times(scaled[j]);
        v_[j] += quotients[j];
        next += quotients[j] * arguments_[j].b;
      }
      term = next.over(Real(k + 1));
      f_ += term;
      quotient_size = ((term_size + quotient_size) * sizes(ratio)).times(radius_);
      term_size = (quotient_size * b_sizes_).over(k + 1.0);
      series_error += (k + 2) * term_size.slope;
      if (degree >= 0 || k % 4 != 0 || k <= norm(c_)) continue;
      // From here on the quotients fall at least by this factor.
      if (radius_ * start * (k + norm(a_)) / (k - norm(c_)) * (1 + b_norm / (k + 1)) > max_series_ratio)
        continue;
      double rest = -HUGE_VAL;
      for (const Dual<Z>& quotient : quotients) rest = std::max(rest, log2_norm(quotient));
      rest += std::log2((1 + b_norm) / (1 - max_series_ratio));
      if (!(rest < HUGE_VAL)) return false;
      if (rest > std::min(log2_norm(f_), 0.0) - arithmetic_.bits && rest > -4 * arithmetic_.bits) continue;
      widen_state(rest);
      break;
    }
    return true;
  }

  // The path leaves the axis around each point 1 / x that is near it, and passes below one that is on it.
  [[nodiscard]] std::vector<Z> corners() const {
    std::vector<Z> path;
    if constexpr (is_complex) {
      const Z one(arithmetic_.of(1));
      std::vector<std::array<Z, 3>> detours;
      for (const Argument& argument : arguments_) {
        const Z point = one / argument.x;

        double room = std::min(distance(point), distance(point - one));
        for (const Argument& other : arguments_)
          room = &other == &argument ? room : std::min(room, distance(point - one / other.x));
        room *= detour_share;
        if (!(4 * size(point.im) < room && arithmetic_.rough(point.re) > 0 &&
              arithmetic_.rough(Real(one.re - point.re)) > 0))
          continue;
        const Real radius = arithmetic_.of(room);
        detours.push_back({Z(point.re - radius), Z(point.re, argument.is_above ? radius : Real(-radius)),
                           Z(point.re + radius)});
      }
      std::sort(detours.begin(), detours.end(), [&](const auto& left, const auto& right) {
        return arithmetic_.rough(Real(left[1].re - right[1].re)) < 0;
      });
      for (const auto& detour : detours) path.insert(path.end(), detour.begin(), detour.end());
    }
    path.emplace_back(arithmetic_.of(1));
    return path;
  }

  bool walk(Z& z, const Z& goal) {
    const Parameter one_less_c = Parameter{Real(1)} - c_;
    // Bounds the rows' sums in the system's matrix, for each unit of 1 / distance.
    const double strength =
        norm(one_less_c) + norm(a_) + b_sizes_.value + b_sizes_.slope + norm(a_ + one_less_c);
    const double allowed = std::min(max_reach, (1.5 + arithmetic_.bits / 90.0) / strength);
    std::vector<Z> reaches(arguments_.size() +
                           1);  // The step over the distance to each 1 / x, and last to 0.
    for (bool is_last = false; !is_last;) {
      const Z rest = goal - z;
      for (std::size_t j = 0; j < arguments_.size(); ++j)
        reaches[j] = rest * arguments_[j].x / (Z(1) - arguments_[j].x * z);
      reaches.back() = rest / z;
      double reach = 0;
      for (const Argument& argument : arguments_) arithmetic_.resolve(Complex<Real>(Z(1) - argument.x * z));
      for (const Z& own : reaches) reach = std::max(reach, size(own));
      if (++steps_ > max_steps || !(reach < HUGE_VAL)) return false;
      is_last = reach <= allowed;
      const Real share = arithmetic_.of(is_last ? 1 : allowed / reach);
      for (Z& own : reaches) own = own * share;
      // On |t| <= 3 the solution grows by (1 - 3 reach)^-strength at most.
      step(reaches, one_less_c, -strength * std::log2(1 - 3.001 * std::min(reach, allowed)));
      z = is_last ? goal : Z(z + rest * share);
    }
    return true;
  }

  void step(const std::vector<Z>& reaches, const Parameter& one_less_c, double log2_growth) {
    struct Row {
      Dual<Z> term, over_z, over_line;
    };
    double log2_start = log2_norm(f_);
    std::vector<Row> rows;
    for (const Dual<Z>& v : v_) {
      rows.push_back({v, {}, {}});
      log2_start = std::max(log2_start, log2_norm(v));
    }
    const Parameter own = a_ + one_less_c;
    const Z& to_zero = reaches.back();
    const double log2_three = 1.5849;
    const int count = static_cast<int>((arithmetic_.bits + log2_growth) / log2_three) + 1;
    Row first{f_, {}, {}};
    for (int k = 0; k < count; ++k) {
      Dual<Z> sum;
      for (std::size_t j = 0; j < rows.size(); ++j) sum += rows[j].term * arguments_[j].b;
      const Dual<Z> shared = first.term * a_ + sum;
      first.over_z = (sum - first.over_z).times(to_zero);
      f_ += first.term = first.over_z.over(Real(k + 1));
      for (std::size_t j = 0; j < rows.size(); ++j) {
        Row& row = rows[j];
        row.over_z = (row.term - row.over_z).times(to_zero);
        row.over_line = (shared + row.term * own + row.over_line).times(reaches[j]);
        v_[j] += row.term = (row.over_z * one_less_c + row.over_line).over(Real(k + 1));
      }
    }
    widen_state(log2_start + log2_growth - count * log2_three);
  }

  const Arithmetic& arithmetic_;
  Parameter a_, c_;
  std::vector<Argument> arguments_;
  double radius_ = 0;
  Dual<double> b_sizes_;
  Dual<Z> f_;
  std::vector<Dual<Z>> v_;
  int steps_ = 0;
};

}  // namespace antideriv::detail
