// The x at which F(x), the integral from a start, reaches a given value, from values of F alone.
//
// With r = (x - start) / (end - x) and the total T, log(F / (T - F)) is nearly a line in log r, since F is a
// power of the distance at each end. So the secant rule runs on those two, inside a bracket.
#pragma once

#include <antideriv/number/rounding.hpp>

namespace antideriv::detail {

template <class R>
class LimitSearch {
 public:
  /// `total` is F(end), or NaN if that is not known.
  LimitSearch(const R& start, const R& end, const R& goal, const R& total, const R& total_error)
      : start_(start),
        end_(end),
        sign_(goal < 0 ? -1 : 1),
        goal_(abs(goal)),
        total_(isnan(total) ? infinity<R>() : R(total * sign_)) {
    if (isnan(start) || isnan(end) || !isfinite(goal)) {
      finish({Status::domain, "a limit is NaN, or the value is not finite"});
    } else if (goal == 0) {
      finish(start, 0);
    } else if (goal_ > total_ + total_error + 4 * epsilon<R>() * goal_ || start == end) {
      finish(not_reached);
    } else if (goal_ >= total_) {
      finish(end, 0);
    } else {
      x_ = point_at(ratio_ = isfinite(total_) ? R(goal_ / (total_ - goal_)) : R(1));
    }
  }

  [[nodiscard]] bool is_done() const { return is_done_; }
  /// The point at which F is wanted next, and in the end the answer.
  [[nodiscard]] const R& x() const { return x_; }

  /// An integral that diverges or turns complex on the way to x has passed the goal.
  void take_failure(const Fault& fault) {
    // Both limits may be within rounding of one root.
    if (fault.status == Status::limit && abs(x_ - start_) < abs(start_) * 1e-6) return take(0, 0);
    if (fault.status != Status::divergent && fault.status != Status::domain) return finish(fault);
    obstacle_ = fault;
    advance(infinity<R>(), infinity<R>());
  }

  void take(const R& given, const R& error) {
    const R value = given * sign_;
    const R gap = value - goal_;
    if (gap > 0) obstacle_ = {};
    if (abs(gap) <= error + 2 * epsilon<R>() * goal_) {
      if (isnan(last_.gap) && isfinite(x_)) return confirm(gap);
      const R slope = (gap - last_.gap) / (x_ - last_.x);
      if (slope == 0 || !isfinite(slope)) return finish(x_, isfinite(x_) ? R(abs(x_ - last_.x)) : R(0));
      return finish(std::clamp<R>(x_ - gap / slope, smaller(start_, end_), larger(start_, end_)),
                    2 * (error + abs(gap)) / abs(slope));
    }
    if (value < -error || (x_ == end_ && gap < 0)) return finish(value < -error ? changes_sign : not_reached);
    const R odds = !(value > 0)        ? R(0)
                   : !(value < total_) ? infinity<R>()
                   : isfinite(total_)  ? R(value / goal_ * ((total_ - goal_) / (total_ - value)))
                                       : R(value / goal_);
    advance(gap, log(odds));
  }

  template <class T>
  [[nodiscard]] Result<T> result() const {
    if (fault_) return failure<T>(fault_);
    const R rounding_error =
        isfinite(x_)
            ? R(abs(x_) * static_cast<R>(epsilon<std::conditional_t<std::floating_point<T>, T, R>>()))
            : R(0);
    return {static_cast<T>(x_), static_cast<T>(R(error_ + rounding_error)), Status::ok, Method::series, {}};
  }

 private:
  static constexpr Fault not_reached{Status::domain, "the integral does not reach this value on its range"};
  static constexpr Fault changes_sign{
      Status::domain, "the inverse needs an integrand that has the value's sign on the range"};
  static constexpr Fault too_many_steps{Status::limit, "the search for the limit does not end"};
  static constexpr int max_steps = 100, max_stride = 64;
  static constexpr int secant_steps = 12;  // After them, every other step halves the bracket.

  struct Sample {
    R ratio, x, gap = not_a_number<R>(), level = not_a_number<R>();
  };

  [[nodiscard]] R point_at(const R& ratio) const {
    const int direction = start_ < end_ ? 1 : -1;
    if (!isfinite(start_))
      return isfinite(end_) ? R(end_ - direction * larger<R>(abs(end_), 1) / ratio)
                            : R(direction * (ratio - 1 / ratio));
    if (!isfinite(end_)) return start_ + direction * larger<R>(abs(start_), 1) * ratio;
    return ratio < 1 ? R(start_ + (end_ - start_) * (ratio / (1 + ratio)))
                     : R(end_ - (end_ - start_) / (1 + ratio));
  }

  // The first point has hit the goal, and a second one nearby gives the slope.
  void confirm(const R& gap) {
    last_ = {ratio_, x_, gap, 0};
    x_ = point_at(ratio_ *= 1 + sqrt(sqrt(epsilon<R>())));
  }

  void advance(const R& gap, const R& level) {
    const Sample own{ratio_, x_, gap, level};
    (gap < 0 ? below_ : above_) = own;
    R step = level * last_step_ / (last_.level - level);
    if (!(step * level < 0)) step = -level;
    if (++steps_ > max_steps + 2 * precision_bits<R>()) return give_up();
    stride_ = smaller<R>(2 * stride_, max_stride);
    step = std::clamp<R>(step, -stride_, stride_);
    R next = ratio_ * exp(step);
    x_ = point_at(next);
    const auto is_known = [&] { return x_ == below_.x || x_ == above_.x; };
    bool is_secant = isfinite(gap);
    if (below_.ratio > 0 && isfinite(above_.ratio)) {
      if (!(below_.ratio < next && next < above_.ratio) || is_known() ||
          (steps_ > secant_steps && steps_ % 2 == 0)) {
        x_ = point_at(next = sqrt(below_.ratio) * sqrt(above_.ratio));
        is_secant = false;
      }
      // No number lies between the bracket's ends.
      if (is_known())
        return obstacle_ ? finish(obstacle_)
                         : finish(-below_.gap < above_.gap ? below_.x : above_.x, abs(above_.x - below_.x));
    } else if (x_ == own.x) {
      // The step was below the spacing of the numbers.
      for (R least = epsilon<R>(); x_ == own.x && least < 2 * max_stride; least *= 4)
        x_ = point_at(next = ratio_ * exp(gap < 0 ? least : R(-least)));
      is_secant = false;
    }
    if (next == 0 || !isfinite(next)) return give_up();
    if (isfinite(gap)) last_ = own;
    last_step_ = is_secant ? step : R(log(next / last_.ratio));
    ratio_ = next;
  }

  void give_up() { finish(obstacle_ ? obstacle_ : isfinite(above_.ratio) ? too_many_steps : not_reached); }
  void finish(const R& x, const R& error) {
    x_ = x;
    error_ = error;
    is_done_ = true;
  }
  void finish(const Fault& fault) {
    fault_ = fault;
    finish(start_, 0);
  }

  R start_, end_;
  int sign_;
  R goal_, total_;
  R ratio_ = 1, x_ = 0, error_ = 0;
  R last_step_ = not_a_number<R>();  // log(ratio / the last sample's)
  R stride_ = 2;                     // The longest step in log ratio.
  Sample below_{0, 0}, above_{infinity<R>(), 0}, last_{1, 0};
  int steps_ = 0;
  bool is_done_ = false;
  Fault fault_, obstacle_;
};

}  // namespace antideriv::detail
