#include "reduce/verify.hpp"

#include "enclose/path.hpp"
#include "enclose/refine.hpp"
#include "formula/program.hpp"
#include "text/print/printer.hpp"

namespace antideriv::detail {
namespace {

constexpr int checked_digits = 12;
// Near both ends, and at no simple fraction at which a wrong formula might agree.
constexpr std::array checked_shares{0.011, 0.31, 0.57, 0.989};
// The formula is evaluated in 192, 768 and 3072 bits.
constexpr slong first_check_bits = 192;
constexpr slong max_check_bits = 3072;
// An integral this far below the sum of all is compared with that sum.
constexpr double negligible_bits = 200;

// In double, against the integral over the same stretch and over the middle one.
constexpr double tolerance_in_double = 2e-13;
// Exponentials are checked up to this many radians or e-foldings from the interval's middle.
constexpr int max_wave_span = 40;

// A wave's far points would take long to integrate and show nothing new.
std::vector<Exact> inner_points(const Interval& interval) {
  std::vector<Exact> points;
  points.reserve(checked_shares.size());
  for (const double share : checked_shares) points.push_back(point_at(interval.from, interval.to, share));
  Ball speed;
  for (const ExactTerm& term : interval.sum.terms)
    speed = max(speed, abs(term.wave.rate.ball(64)) + abs(term.wave.frequency.ball(64)));
  if (speed == 0) return points;
  const Exact span = Exact::of_midpoint(max_wave_span / speed);
  const Exact centre = std::clamp(Exact(0), points.front(), points.back());
  const Extended from = std::max(interval.from, Extended{centre - span});
  const Extended to = std::min(interval.to, Extended{centre + span});
  points.clear();
  for (const double share : checked_shares) points.push_back(point_at(from, to, share));
  return points;
}

}  // namespace

Exact point_at(const Extended& from, const Extended& to, double share) {
  const Ball part = Ball::of_double(share);
  if (from.infinite == 0 && to.infinite == 0) {
    const Ball length = (to.value - from.value).accurate_ball(64);
    const slong bits =
        128 + std::max<slong>(0, static_cast<slong>((abs(from.value.ball(64)) / length + 1).log2_size()));
    return simplest_near(from.value.accurate_ball(bits) + length * part, length / 4096);
  }
  const Ball odds = part / (1 - part);
  if (from.infinite != 0 && to.infinite != 0)
    return simplest_near(odds - 1 / odds, Ball::of_double(1.0 / 1024));
  const Ball end = (from.infinite == 0 ? from : to).value.accurate_ball(128);
  const Ball step = (abs(end) + 1) * (from.infinite == 0 ? odds * sqrt(odds) : -1 / (odds * sqrt(odds)));
  return simplest_near(end + step, abs(step) / 256);
}

Verifier::Verifier(const Interval& interval, bool is_closed) {
  for (const Extended& end : {interval.from, interval.to}) {
    if (is_closed && end.infinite == 0) points_.push_back(end.value);
  }
  for (const Exact& point : inner_points(interval)) points_.push_back(point);
  std::sort(points_.begin(), points_.end());
  points_.erase(std::unique(points_.begin(), points_.end()), points_.end());
  for (std::size_t i = 1; i < points_.size(); ++i) {
    if (interval.parts.empty()) {
      integrals_.emplace_back();
      continue;
    }
    const BallPath path(interval.sum, {points_[i - 1]}, {points_[i]});
    integrals_.push_back(refine(checked_digits + 2,
                                [&](slong bits, int /*attempt*/) { return path.integrate({bits}).value; }));
  }
}

bool Verifier::accepts(const Expression& formula, std::string_view variable) const {
  Program program;
  const Program::Slot whole = program.add(formula, variable);
  std::vector<Program::Slot> terms;
  for (const Expression& term :
       formula.kind == Expression::Kind::sum ? formula.operands : std::vector{formula})
    terms.push_back(program.add(term, variable));
  Ball scale;
  for (const ComplexBall& integral : integrals_) scale += abs(integral);
  // More bits are tried only where the terms of the formula cancel.
  for (slong bits = first_check_bits; bits <= max_check_bits; bits *= 4) {
    std::vector<ComplexBall> values;
    Ball size;
    Evaluation evaluation(program, {}, {.bits = bits, .drops_noise = true});
    for (const Exact& point : points_) {
      values.push_back(evaluation.at(whole, point.ball(bits)));
      for (const Program::Slot term : terms) size += abs(evaluation.again(term));
    }
    bool matches = size.is_finite();
    // An artanh's argument may be too near 1 for the first precision.
    bool is_clearly_wrong = !matches && (bits > first_check_bits || !has_call(formula, "atanh"));
    for (std::size_t i = 0; i < integrals_.size() && matches; ++i) {
      const Ball gap = abs(values[i + 1] - values[i] - integrals_[i]);
      matches = gap.log2_size() <= std::max(abs(integrals_[i]).log2_size() - 3.3 * checked_digits,
                                            scale.log2_size() - negligible_bits);
      is_clearly_wrong =
          !matches && gap.is_positive() && gap.log2_size() > size.log2_size() - static_cast<double>(bits) / 4;
    }
    if (matches || is_clearly_wrong) return matches;
  }
  return false;
}

bool Verifier::accepts_in_double(const Expression& formula, std::string_view variable) const {
  Program program;
  const Program::Slot slot = program.add(formula, variable);
  Evaluation evaluation(program, {},
                        {.bits = 1024, .drops_noise = true, .is_real = !is_complex_in_cpp(formula)});
  const double middle = std::abs(to_double(integrals_[integrals_.size() / 2]));
  for (std::size_t i = 0; i < integrals_.size(); ++i) {
    const std::complex<double> wanted = to_double(integrals_[i]);
    if (!std::isfinite(std::abs(wanted))) continue;
    const std::complex<double> got =
        evaluation.in_double(slot, points_[i + 1].rough()) - evaluation.in_double(slot, points_[i].rough());
    if (!(std::abs(got - wanted) <= tolerance_in_double * (std::abs(wanted) + middle))) return false;
  }
  return true;
}

}  // namespace antideriv::detail
