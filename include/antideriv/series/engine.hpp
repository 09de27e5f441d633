// The series engine: covers a range with panels, each a share of the distance to the nearest singular point,
// and sums every moment of a weight on them. docs/methods.md derives the thresholds.
//
// Over the real field each panel's prefactor is a product of powers. Over the complex field each panel hands
// the weight's value to the next, so no power is taken and no branch chosen. The range is then finite, only
// its start may be a singular point, and the order there is no negative integer.
#pragma once

#include <antideriv/series/logarithm_sum.hpp>

namespace antideriv::detail {

template <class R, Features Has>
class SeriesEngine {
  using Wide = Twofold<R>;
  using Value = FieldOf<Wide, Has>;
  using Integral = Piece<R, Value>;
  using End = Divergences<R> Integral::*;

 public:
  /// One piece for each moment. `precise` sums in twofold precision, to rescue a sum that cancels. A weight
  /// with logarithms takes one moment, without a pole.
  SeriesEngine(const Weight<R>& weight, std::span<const Moment<R>> moments, std::span<Integral> pieces,
               const R& slack, bool precise)
      : weight_(weight), moments_(moments), pieces_(pieces), slack_(slack), is_precise_(precise) {}

  /// Adds the weight's own integral to `piece`.
  static void integrate(const Weight<R>& weight, const Wide& from, const Wide& to, const R& slack,
                        bool precise, Integral& piece) {
    const Moment<R> plain;
    SeriesEngine(weight, {&plain, 1}, {&piece, 1}, slack, precise).integrate(from, to);
  }

  /// Adds the integrals over [from, to], which holds no singular point inside, to the pieces.
  void integrate(const Wide& from, const Wide& to) {
    if constexpr (!Has.complex_field) {
      if (!isfinite(from.hi)) return from_infinity(to);
      if (!isfinite(to.hi)) return to_infinity(from);
    }
    finite_range(from, to);
  }

  Continuation<R> continuation;
  /// A panel's terms cancel by at most exp(2 allowed_growth). A caller with digits to spare may raise it.
  double allowed_growth = 2;

 private:
  static constexpr double max_reach = 0.5;  // A panel's terms fall at least like max_reach^k.
  static constexpr double end_reach = 0.4;  // Safely below max_reach after rounding.
  static constexpr int max_numerator_cancellation = 16;
  // Below this sum of |exponent| * degree, few panels are negligible and the test costs more than it saves.
  static constexpr int steep_power = 24;
  static constexpr int negligible_margin = 8;  // e^8, or 3000 skipped panels, make one rounding.

  static Wide halved(const Wide& x) { return {x.hi / 2, x.lo / 2}; }
  [[nodiscard]] bool has_wave() const { return Has.waves && weight_.wave.varies(); }
  [[nodiscard]] bool has_logarithms() const { return !weight_.logarithms.empty(); }
  [[nodiscard]] R eps() const { return is_precise_ ? rounding<Wide>() : rounding<R>(); }
  [[nodiscard]] Panel<R, Has> panel_at(const Frame<R>& frame) const { return {weight_, frame, is_precise_}; }

  [[ANTIDERIV_COLD]] void from_infinity(const Wide& to) {
    const Wide middle = isfinite(to.hi) ? to : Wide(0);
    const Weight<R> image = weight_.mirrored();
    SmallVector<Moment<R>, 1> moments;
    for (const auto& [multiplier, pole] : moments_) moments.push_back({multiplier.shifted(0, -1), pole});
    SeriesEngine mirrored(image, moments, pieces_, slack_, is_precise_);
    std::swap(mirrored.low_, mirrored.high_);
    mirrored.to_infinity(-middle);
    if (!isfinite(to.hi)) to_infinity(middle);
  }

  void to_infinity(const Wide& from) {
    if constexpr (Has.waves) {
      if (has_wave()) return wave_tail(from);
    }
    Frame<R> tail{0, far_point(from), true};
    while (!fits_at_end(tail) && has_budget()) tail.step *= 2;
    finite_range(from, tail.step);
    end_panel(tail, high_);
  }

  // A point above `from` from which the panel at infinity has at most end_reach.
  [[nodiscard]] Wide far_point(const Wide& from) const {
    R radius = 0;
    for (const SingularPoint<R>& point : weight_.points) radius = larger(radius, point.distance_to(0));
    const R far = radius * (1 / end_reach);
    if (from.hi > far) return from;
    return radius == 0 ? R(1 - from.hi) : far;
  }

  void finite_range(const Wide& from, const Wide& to) {
    if (from == to) return;
    const bool from_root = weight_.point_at(from) != nullptr;
    const bool to_root = weight_.point_at(to) != nullptr;
    const Wide half = halved(to) - halved(from);
    const Wide room = (from_root && to_root) || !isfinite(4 * half.hi) ? half : to - from;
    const Frame<R> first = from_root ? end_frame(from, room) : Frame<R>{from, 0};
    const Frame<R> last = to_root ? end_frame(to, -room) : Frame<R>{to, 0};
    const bool is_covered = first.step - last.step == to - from;
    if (from_root) end_panel(first, low_);
    if (!is_covered) around_pairs(from + first.step, to + last.step, 0);
    if (to_root) end_panel(last, high_);
  }

  Frame<R> end_frame(const Wide& end, const Wide& room) {
    Frame<R> frame{end, room};
    for (const SingularPoint<R>& point : weight_.points) {
      const R distance = point.distance_to(end);
      if (distance == 0 || abs(frame.step.hi) <= max_reach * distance) continue;
      // first_step is a power of two, so that it is exact in any type.
      frame.step = Has.complex_field ? R(ldexp(R(max_reach), binary_exponent(distance) - 1))
                                     : R((room.hi < 0 ? -end_reach : end_reach) * distance);
    }
    while (!fits_at_end(frame) && has_budget()) frame.step = halved(frame.step);
    return frame;
  }

  void end_panel(const Frame<R>& frame, End end) {
    if (pieces_[0].fault) return;
    Panel<R, Has> panel = panel_at(frame);
    panel.place_moments(moments_, slack_);
    if (Has.waves && panel.drops_wave && panel.order <= -1)
      return fail({Status::unsupported,
                   "exp, cos or sin beside a real power in a base needs powers that are integrable at 0"});
    add(panel, end);
  }

  void add(const Panel<R, Has>& panel, End end) {
    if constexpr (Has.logarithms) {
      if (has_logarithms())
        return (is_precise_ ? LogarithmPanelSum<Wide, Has>::add : LogarithmPanelSum<R, Has>::add)(
            panel, end, slack_, pieces_[0]);
    }
    if (is_precise_) return add_panel<Wide>(panel, end, slack_, pieces_, continuation);
    add_panel<R>(panel, end, slack_, pieces_, continuation);
  }

  // Cuts under each pair within half the half-length, so that the distance to it is least at an interval's
  // end.
  void around_pairs(const Wide& from, const Wide& to, std::size_t first) {
    for (std::size_t j = first; Has.high_degree && j < weight_.points.size(); ++j) {
      const Root<R>& root = weight_.points[j].root;
      if (from < root.re && root.re < to && 4 * root.im.hi < to.hi - from.hi) {
        around_pairs(from, root.re, j + 1);
        return around_pairs(root.re, to, j + 1);
      }
    }
    if (from < to) interval(from, to);
  }

  void interval(const Wide& from, const Wide& to) {
    if (!has_budget() || try_by_parts(from, to)) return;
    const Wide half = halved(to) - halved(from);
    const Frame<R> frame{from + half, half};
    if (half.hi <= max_reach * weight_.clearance(frame.centre, frame.centre) && try_panel(frame)) return;
    const Wide middle = cut_point(from, to, half.hi);
    if (!(from < middle && middle < to))
      return fail({Status::limit, "the integrand varies too fast for this precision"});
    // The heavier half goes first, so that the lighter one can be found negligible.
    const bool upper_first =
        is_steep_ && rough_log_at(halved(from + middle)) < rough_log_at(halved(middle + to));
    if (upper_first) interval(middle, to);
    interval(from, middle);
    if (!upper_first) interval(middle, to);
  }

  // Halves the number of steps: near the geometric mean of the distances where one end is close to a root.
  [[nodiscard]] Wide cut_point(const Wide& from, const Wide& to, const R& half) const {
    const R below = weight_.clearance(from, from);
    const R above = weight_.clearance(to, to);
    const R near = smaller(below, above);
    if (near > half || larger(below, above) < 2 * near) return from + half;
    const R step = sqrt(near) * sqrt(near / 2 + half) * R(1.4142) - near;
    return below < above ? from + step : to - step;
  }

  [[ANTIDERIV_NOINLINE]] bool try_panel(const Frame<R>& frame) {
    Panel<R, Has> panel = panel_at(frame);
    panel.place_moments(moments_, 0);
    if (is_negligible(panel)) return true;
    if (!converges(panel) || !numerators_fit(panel, -1)) return false;
    add(panel, nullptr);
    return true;
  }

  [[nodiscard]] bool is_negligible(const Panel<R, Has>& panel) const {
    if constexpr (Has.complex_field) {
      return false;
    } else {
      if (!is_steep_ || pieces_[0].integral.is_empty()) return false;
      double bound = panel.prefactor().log_size() + static_cast<double>(panel.growth);
      if constexpr (Has.logarithms) bound += log_size_of_logarithms(weight_, panel.frame.centre);
      for (std::size_t m = 0; m < pieces_.size(); ++m) {
        const double own = panel.moments[m].scale.times(Wide(panel.moments[m].numerator_size)).log_size();
        if (!(bound + own < pieces_[m].integral.log_size() + rough_log(eps()) - negligible_margin))
          return false;
      }
      return true;
    }
  }

  [[nodiscard]] bool converges(const Panel<R, Has>& panel) const {
    return panel.reach <= max_reach && panel.growth <= allowed_growth;
  }

  // No numerator's terms are much larger than its values at the multiples of 1/2 in [start, 1].
  static bool numerators_fit(const Panel<R, Has>& panel, int start) {
    return std::all_of(panel.moments.begin(), panel.moments.end(), [&](const LocalMoment<R, Has>& moment) {
      if (moment.numerator.is_zero()) return true;
      R peak = 0;
      for (int halves = 2 * start; halves <= 2; ++halves) {
        R value = 0;
        for (int i = moment.numerator.degree(); i >= 0; --i)
          value = value * halves / 2 + moment.numerator[i].hi;
        peak = larger(peak, R(abs(value)));
      }
      return moment.numerator_size <= max_numerator_cancellation * peak;
    });
  }

  [[nodiscard]] bool fits_at_end(const Frame<R>& frame) const {
    Panel<R, Has> panel = panel_at(frame);
    if (!converges(panel)) return false;
    panel.place_moments(moments_, slack_);
    return numerators_fit(panel, 0);
  }

  [[nodiscard, ANTIDERIV_COLD]] double rough_log_at(const Wide& y) const {
    double sum =
        static_cast<double>(weight_.wave.rate.hi) * std::pow(static_cast<double>(y.hi), wave_power());
    for (const SingularPoint<R>& point : weight_.points) {
      sum += static_cast<double>(point.exponent.hi) * point.degree() * rough_log(point.distance_to(y));
    }
    return sum;
  }

  void fail(const Fault& fault) {
    for (Integral& piece : pieces_) piece.fault = fault;
  }

  bool has_budget() {
    if (++panels_ > max_panels && !pieces_[0].fault) fail({Status::limit, "the series needs too many steps"});
    return !pieces_[0].fault;
  }

  [[nodiscard]] double wave_power() const { return static_cast<double>(weight_.wave_power.hi); }
  [[nodiscard]] R wave_number() const { return modulus(weight_.wave.rate.hi, weight_.wave.frequency.hi); }

  // The most that a moment or the logarithms add to the weight's total power.
  [[nodiscard]] int moment_power() const {
    int power = 0;
    for (const auto& [multiplier, pole] : moments_)
      power = std::max(power, std::max(multiplier.degree(), 0) + (pole == no_pole ? 0 : 2));
    for (const Logarithm<R>& logarithm : weight_.logarithms) power += logarithm.power;
    return power;
  }

  // At this distance from all singular points, the terms of sum_by_parts fall below the rounding.
  [[nodiscard]] R by_parts_clearance() const {
    constexpr double margin =
        1.75;  // The least term is about exp(-radians), and the sum ends well before it.
    return (2 * (weight_.total_power() + moment_power()) - R(margin * rough_log(eps()))) / wave_number();
  }

  void add_by_parts(const Wide& y, int sign) {
    Panel<R, Has> panel = panel_at({y, R(1 / wave_number())});
    panel.place_moments(moments_, 0);
    for (std::size_t m = 0; m < pieces_.size(); ++m) {
      const auto sum = [&]<class Real>(std::type_identity<Real>) {
        return has_logarithms()
                   ? sum_by_parts<Real>(panel, panel.moments[m],
                                        LogarithmCoefficients<Real, Real>(panel, R(0)))
                   : sum_by_parts<Real>(panel, panel.moments[m], WeightCoefficients<Real>(panel.factors));
      };
      pieces_[m].integral.add(
          (is_precise_ ? sum(std::type_identity<Wide>()) : sum(std::type_identity<R>())).times(Wide(sign)));
    }
  }

  bool try_by_parts(const Wide& from, const Wide& to) {
    if constexpr (Has.waves) {
      // Four panels cost as much, and a polynomial's derivatives grow like degree^2 / length (Markov).
      const int degree = weight_.cofactor_degree() + moment_power();
      const double least_radians = 4 * 2 * allowed_growth + degree * degree;
      if (!has_wave() || !(weight_.wave_power == 1) || wave_number() * (to - from).hi < least_radians ||
          weight_.clearance(from, to) < by_parts_clearance()) {
        return false;
      }
      add_by_parts(to, 1);
      add_by_parts(from, -1);
      return true;
    }
    return false;
  }

  void wave_tail(const Wide& from) {
    const R rate = weight_.wave.rate.hi;
    bool one_converges = false;
    for (std::size_t m = 0; m < pieces_.size(); ++m) {
      const Wide power =
          weight_.growth_at_infinity() + moments_[m].degree(weight_) - logarithms_decay(weight_, slack_);
      if (rate > 0 || (rate == 0 && power >= weight_.wave_power - 1 && !weight_.is_abel_summed)) {
        pieces_[m].diverge(-max_cancelling_order, high_);
      } else {
        one_converges = true;
        if (rate == 0 && power >= -1) pieces_[m].conditional = true;
      }
    }
    if (!one_converges) return;
    if (weight_.wave_power == 1) {
      Wide start = from;
      for (const SingularPoint<R>& point : weight_.points)
        start = larger(start, point.root.re + by_parts_clearance());
      finite_range(from, start);
      return add_by_parts(start, -1);
    }
    if (rate == 0)
      return fail({Status::unsupported, "an oscillating tail needs bases that are polynomials in x itself"});
    // Beyond `end` the powers grow by less than the square root of the exponential's decay.
    Wide end = far_point(from);
    finite_range(from, end);
    const double folds =
        4 * (static_cast<double>(weight_.total_power()) + moment_power()) - 2 * rough_log(eps());
    const double last = (std::log(folds) - rough_log(rate)) / wave_power();
    for (const double least = rough_log(end.hi) + 1; has_budget(); end *= 2) {
      const double decay = -static_cast<double>(rate) * std::pow(static_cast<double>(end.hi), wave_power());
      const double first_decay = -static_cast<double>(rate) * std::exp((least - 1) * wave_power());
      if (rough_log(end.hi) > larger(least, last) && decay > first_decay + folds) break;
      interval(end, end * 2);
    }
  }

  const Weight<R>& weight_;
  std::span<const Moment<R>> moments_;
  std::span<Integral> pieces_;
  R slack_;
  bool is_precise_;
  bool is_steep_ = !Has.complex_field && (weight_.total_power() > steep_power || has_wave());
  End low_ = &Integral::low;
  End high_ = &Integral::high;
  int panels_ = 0;
};

}  // namespace antideriv::detail
