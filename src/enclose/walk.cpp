#include "enclose/walk.hpp"

#include "enclose/ball_panel.hpp"

#include "enclose/nonlinear_tail.hpp"
#include "enclose/tails.hpp"

namespace antideriv::detail {
namespace {

// These set the cost alone: the enclosure holds whatever they are.
constexpr double max_convergence_ratio = 0.56;  // About 1.2 terms a bit.
constexpr int steep_power = 24;                 // Above it, panels are worth testing for being negligible.
constexpr int max_steps = 40'000;
constexpr int max_depth = 2'000;
constexpr slong negligible_guard_bits = 8;
constexpr slong min_burst_bits = 4000, first_burst_bits = 24, burst_growth = 3, last_burst_terms = 48;
constexpr int near_pair_ratio = 8;  // A pair is near if the range is so many times its height.

// Bounds |log W| on a panel. Each unit costs 3 log2(e) guard bits, so they stay near a quarter of the rest.
double max_growth_for(slong bits) {
  return 8 + static_cast<double>(bits) / 16;
}

class BallPanelSum {
 public:
  BallPanelSum(const BallWeight& weight, slong fine, slong bits, const StepObserver& on_step)
      : weight_(weight),
        bits_(bits),
        fine_(fine),
        max_growth_(max_growth_for(bits)),
        varies_steeply_(weight.total_power() > steep_power || weight.wave.varies()),
        on_step_(on_step) {}

  Ball run(const Place& from, const Place& to) && {
    if (to.infinite == 0) {
      finite_range(from, to);
    } else if (!weight_.wave.is_linear()) {
      nonlinear_tail(from);
    } else if (weight_.wave.oscillates() && weight_.wave_degree == 1) {
      oscillating_tail(from);
    } else {
      decaying_tail(from);
    }
    return sum_;
  }

 private:
  struct EndStep {
    Exact reached;
    std::vector<BallPanel> panels;
  };

  // The position of an end that is rational and regular.
  [[nodiscard]] std::optional<Exact> plain_position(const Place& end) const {
    const bool is_singular = end.on && weight_.is_singular(end.on->base);
    return end.exact && end.exact->is_rational() && !is_singular ? end.exact : std::nullopt;
  }

  void finite_range(const Place& from, const Place& to) {
    const std::optional<Exact> plain = plain_position(from) ? plain_position(from) : plain_position(to);
    const Exact middle = plain ? *plain : point_between(from, to);
    const EndStep first = end_step(from, middle);
    const EndStep last = end_step(to, middle);
    around_pairs(first.reached, last.reached);
    for (const EndStep* end : {&first, &last}) {
      for (const BallPanel& panel : end->panels) add(panel.integral(false, bits_));
    }
  }

  // One series from a singular or irrational end to a rational point, `goal` at the farthest.
  EndStep end_step(Place end, const Exact& goal) {
    if (const auto position = plain_position(end)) return {*position, {}};
    if (end.on && !weight_.is_singular(end.on->base)) end.on.reset();
    const bool is_rational = end.exact && end.exact->is_rational();
    Ball step = is_rational ? (goal - *end.exact).ball(fine_) : goal.ball(fine_) - end.ball;
    if (step.accurate_bits() < min_plan_bits) throw NeedsPrecision();
    Exact reached = goal;
    const auto shorten = [&](const Ball& length) {
      const Ball target = step.is_negative() ? -length : length;
      reached = is_rational ? *end.exact + simplest_near(target, ldexp(length, -2))
                            : certainly_near(end.ball + target, ldexp(length, -2));
      step = is_rational ? (reached - *end.exact).ball(fine_) : reached.ball(fine_) - end.ball;
    };
    // An irrational end makes each term a full product, so in high precision its step is short, or is cut up.
    const bool bursts = !is_rational && !end.on && bits_ >= min_burst_bits && weight_.has_rational_equation();
    const auto ring = is_rational || !end.exact ? std::nullopt : weight_.ring_at(*end.exact, bits_);
    const slong shrink = is_rational ? 0
                         : bursts || (ring && !ring->has_free_atom())
                             ? 3
                             : static_cast<slong>(std::sqrt(static_cast<double>(bits_)) / 16);
    if (const auto room = weight_.clearance(end.ball, end.ball, end.on);
        room && !(abs(step) < ldexp(*room, -1 - shrink))) {
      shorten(ldexp(*room / 3, -shrink));
    }
    for (;; count_step()) {
      BallPanel panel(
          weight_, end,
          end.exact && (is_rational || !bursts) ? std::optional(reached - *end.exact) : std::nullopt, step);
      if (panel.growth() <= max_growth_)
        return {reached, bursts ? bit_burst(reached, end) : std::vector{panel}};
      shorten(abs(step) / Ball::of_double(std::clamp(std::sqrt(panel.growth() / max_growth_), 2.0, 1e100)));
    }
  }

  // Steps between binary fractions, each with more of the end's bits: a step with n of them needs 1/n of the
  // terms, which are then n bits long, so each costs about the same by binary splitting.
  [[nodiscard]] std::vector<BallPanel> bit_burst(Exact start, const Place& end) const {
    const Ball whole = (end.ball - start.ball(fine_)).with_bits(64);
    std::vector<BallPanel> panels;
    for (slong gained = first_burst_bits; gained * last_burst_terms < bits_; gained *= burst_growth) {
      const Ball gap = ldexp(whole, -gained);
      const Exact next = certainly_near(end.ball - gap, ldexp(abs(gap), -1));
      panels.emplace_back(weight_, rational_place(start, fine_), next - start, (next - start).ball(fine_));
      start = next;
    }
    panels.emplace_back(weight_, end, std::nullopt, start.ball(fine_) - end.ball);
    return panels;
  }

  // Cuts under each pair that comes close, so that the distance to it is least at the end of an interval.
  void around_pairs(const Exact& from, const Exact& to) {
    std::vector<Exact> cuts{from, to};
    for (std::size_t j = 0; j < weight_.factors.size(); ++j) {
      for (const ComplexBall& root : weight_.roots[j]) {
        if (!weight_.is_singular(j) || !root.im.is_positive() ||
            !(root.im * near_pair_ratio < (to - from).ball(64)))
          continue;
        if (const Exact cut = certainly_near(root.re, ldexp(root.im, -1)); from < cut && cut < to)
          cuts.push_back(cut);
      }
    }
    std::sort(cuts.begin(), cuts.end());
    for (std::size_t i = 1; i < cuts.size(); ++i) interval(cuts[i - 1], cuts[i], 0);
  }

  void interval(const Exact& from, const Exact& to, int depth) {
    if (from == to) return;
    count_step();
    if (depth > max_depth) throw Error(Status::limit, "the integrand varies too fast");
    if (try_by_parts(from, to) || try_panel(from, to)) return;
    const Exact middle = cut_point(from, to);
    if (!(from < middle && middle < to)) throw NeedsPrecision();
    // The heavier half goes first, so that the lighter one can be found negligible.
    const bool upper_first = varies_steeply_ && size_at((from + middle) / 2) < size_at((middle + to) / 2);
    if (upper_first) interval(middle, to, depth + 1);
    interval(from, middle, depth + 1);
    if (!upper_first) interval(middle, to, depth + 1);
  }

  [[nodiscard]] Ball size_at(const Exact& y) const {
    return upper_bound(BallPanel(weight_, rational_place(y, fine_), {}, 0).prefactor(64));
  }

  // Near the geometric mean of the distances, where one end is close to a singular point.
  [[nodiscard]] Exact cut_point(const Exact& from, const Exact& to) const {
    const Ball length = (to - from).ball(64);
    const Ball start = from.ball(fine_);
    const Ball end = to.ball(fine_);
    const auto below = weight_.clearance(start, start);
    const auto above = weight_.clearance(end, end);
    if (below && above) {
      const Ball near = min(*below, *above);
      if (near < length && near * 2 < max(*below, *above)) {
        const Ball step = sqrt(near * (near + length)) - near;
        return certainly_near(*below < *above ? start + step : end - step, ldexp(step, -3));
      }
    }
    return certainly_near(((from + to) / 2).ball(fine_), ldexp(length, -4));
  }

  bool try_panel(const Exact& from, const Exact& to) {
    const Exact half = (to - from) / 2;
    const BallPanel panel(weight_, rational_place(from + half, fine_), half, half.ball(fine_));
    if (!(panel.convergence_ratio() <= max_convergence_ratio)) return false;
    if (varies_steeply_ && size_.is_positive() && try_neglect(panel.bound())) return true;
    if (!(panel.growth() <= max_growth_)) return false;
    add(panel.integral(true, bits_));
    return true;
  }

  bool try_neglect(const Ball& bound) {
    if (!(upper_bound(bound) < ldexp(size_, -bits_ - negligible_guard_bits))) return false;
    sum_.widen(bound);
    return true;
  }

  bool try_by_parts(const Exact& from, const Exact& to) {
    if (!weight_.wave.oscillates() || weight_.wave_degree != 1 || !weight_.wave.is_linear()) return false;
    const Exact least = by_parts_radius(weight_, bits_);
    if ((to - from) * 4 < least) return false;
    const Exact radius = std::max(least, to - from);
    const auto room = weight_.clearance(from.ball(fine_), to.ball(fine_));
    if (room && !(radius.ball(64) < *room)) return false;
    add(by_parts(weight_, rational_place(to, fine_), radius, bits_));
    add(-by_parts(weight_, rational_place(from, fine_), radius, bits_));
    return true;
  }

  // A rational that is not left of `from` or of any singular point.
  [[nodiscard]] Exact rightmost(const Place& from, const Exact& slack) const {
    Ball edge = from.ball;
    for (std::size_t j = 0; j < weight_.factors.size(); ++j) {
      for (const ComplexBall& root : weight_.roots[j])
        edge = weight_.is_singular(j) ? max(edge, root.re) : edge;
    }
    Exact bound = simplest_near(edge, slack.ball(64)) + 2 * slack;
    if (!(edge < bound.ball(fine_))) throw NeedsPrecision();
    return bound;
  }

  void oscillating_tail(const Place& from) {
    const Exact radius = by_parts_radius(weight_, bits_);
    // The radius grows with the exponents, and large ones may make the tail negligible long before.
    const auto power = weight_.power_bound() - 1;
    Exact gap = power > steep_power ? radius / (4 * power) : radius;
    const Exact edge = rightmost(from, gap / 64);
    finite_range(from, rational_place(edge + gap, fine_));
    for (; gap < radius; gap *= 2) {
      const auto bound = power_tail_bound(weight_, rational_place(edge + gap, fine_), gap);
      if (bound && try_neglect(*bound)) return;
      interval(edge + gap, edge + 2 * gap, 0);
    }
    add(-by_parts(weight_, rational_place(edge + gap, fine_), radius, bits_));
  }

  void decaying_tail(const Place& from) {
    const Ball length =
        power(abs(weight_.wave.rate.accurate_ball(64)), Exact(-1, static_cast<ulong>(weight_.wave_degree)));
    Exact gap = simplest_near(length, ldexp(length, -1));
    Exact edge = rightmost(from, gap);
    if (weight_.wave_degree > 1) edge = std::max(edge, Exact(0));
    finite_range(from, rational_place(edge + gap, fine_));
    for (;; gap *= 2) {
      const auto bound = decaying_tail_bound(weight_, rational_place(edge + gap, fine_), gap);
      if (bound && try_neglect(*bound)) return;
      interval(edge + gap, edge + 2 * gap, 0);
    }
  }

  void nonlinear_tail(const Place& from) {
    const NonlinearTail tail(weight_, fine_, bits_);
    const Exact start = simplest_near(from.ball, ldexp(Ball(1), -8)) + Exact(1, 64);
    if (!(from.ball < start.ball(fine_))) throw NeedsPrecision();
    Exact gap = std::max(tail.least_gap(), start - tail.edge());
    finite_range(from, rational_place(tail.edge() + gap, fine_));
    if (!tail.decays()) return add(tail.by_parts(gap));
    for (;; gap *= 2) {
      const auto bound = tail.decaying_bound(gap);
      if (bound && try_neglect(*bound)) return;
      interval(tail.edge() + gap, tail.edge() + 2 * gap, 0);
    }
  }

  void add(const Ball& value) {
    if (!value.is_finite()) throw NeedsPrecision();
    sum_ += value;
    size_ = max(size_, upper_bound(value));
    InterruptScope::poll();
    if (on_step_) on_step_();
  }

  void count_step() {
    if (++steps_ > max_steps) throw Error(Status::limit, "the series needs too many steps");
  }

  const BallWeight& weight_;
  slong bits_;
  slong fine_;  // The precision of positions.
  double max_growth_;
  bool varies_steeply_;
  const StepObserver& on_step_;
  Ball sum_;
  Ball size_;  // Of the largest step so far.
  int steps_ = 0;
};

}  // namespace

Ball integrate_by_series(const BallWeight& weight, const Place& from, const Place& to, slong bits,
                         const StepObserver& on_step) {
  const slong fine = std::max(from.ball.bits(), to.ball.bits());
  if (to.infinite == 0 || weight.wave_degree == 1 || !weight.wave.rate.is_zero())
    return BallPanelSum(weight, fine, bits, on_step).run(from, to);
  // An oscillating tail in y^q is one of the nonlinear ones.
  BallWeight same = weight;
  same.wave.angle = RationalFunction(
      ExactPolynomial::monomial(std::exchange(same.wave.frequency, 0), std::exchange(same.wave_degree, 1)));
  return BallPanelSum(same, fine, bits, on_step).run(from, to);
}

Exact far_point(const BallWeight& weight, const Place& from) {
  Ball radius = abs(from.ball).with_bits(64);
  for (const auto& group : weight.roots) {
    for (const ComplexBall& root : group) radius = max(radius, abs(root).with_bits(64));
  }
  for (const ComplexBall& pole : weight.wave_poles) radius = max(radius, abs(pole).with_bits(64));
  return radius == 0 ? 1 : certainly_near(radius * 3, radius);
}

}  // namespace antideriv::detail
