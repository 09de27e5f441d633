#include "form/verify.hpp"

#include <map>

#include "special/ball_functions.hpp"
#include "special/ball_path.hpp"
#include "special/refine.hpp"

namespace antideriv::detail {
namespace {

constexpr int checked_digits = 12;

/// Evaluates in plain floating point, as a user's system would, so that a cut is met on the same side.
class Evaluator {
 public:
  Evaluator(const Exact& x, slong bits) : x_(x.ball(bits)), bits_(bits) {}

  ComplexBall value(const Formula& formula) {
    if (const auto known = known_.find(formula.key()); known != known_.end()) return known->second;
    const ComplexBall ball = compute(formula);
    const auto settled = [&](const Ball& part) {
      const bool is_noise = part.is_finite() && arb_contains_zero(part.get()) != 0;
      return is_noise ? Ball().with_bits(bits_) : part;
    };
    return known_[formula.key()] = {settled(ball.re), settled(ball.im)};
  }

 private:
  ComplexBall compute(const Formula& formula) {
    ComplexBall result = formula.kind() == Formula::Kind::product ? formula.number().ball(bits_) : Ball();
    switch (formula.kind()) {
      case Formula::Kind::number:
        return formula.number().ball(bits_);
      case Formula::Kind::symbol:
        return formula.name() == "I" ? ComplexBall{0, 1} : root_;
      case Formula::Kind::polynomial:
        return balls_of(formula.polynomial(),
                        bits_)(formula.name() == Formula::bound_root().name() ? root_ : x_);
      case Formula::Kind::sum:
        for (const Formula& term : formula.operands()) result += value(term);
        return result;
      case Formula::Kind::product:
        for (const Formula& factor : formula.operands()) result *= value(factor);
        return result;
      case Formula::Kind::power:
        return apply([&](acb_ptr out, acb_srcptr base,
                         slong bits) { acb_pow_arb(out, base, formula.number().ball(bits).get(), bits); },
                     formula.operands()[0]);
      case Formula::Kind::root_of:
        return roots_of(formula.polynomial(),
                        bits_)[static_cast<std::size_t>(formula.number().small_whole().value_or(0))];
      case Formula::Kind::root_sum:
        for (const ComplexBall& root : roots_of(formula.polynomial(), bits_)) {
          Evaluator inner = *this;
          inner.known_.clear();
          inner.root_ = root;
          result += inner.value(formula.operands()[0]);
        }
        return result;
      case Formula::Kind::call:
        break;
    }
    return call(formula.name(), formula.operands());
  }

  template <class Function>
  ComplexBall apply(Function function, const Formula& operand) {
    Acb out;
    function(out, to_acb(value(operand)), bits_);
    return from_acb(out, bits_);
  }

  // A short midpoint, so that an argument which is 1 or real up to rounding is exactly that.
  Complex<Exact> rounded(const Formula& operand) {
    const ComplexBall z = value(operand);
    const auto part = [&](const Ball& x) {
      Arb near;
      arf_set_round(&near->mid, &x.get()->mid, bits_ / 2, ARF_RND_NEAR);
      return Exact::of_midpoint(Ball(near, bits_));
    };
    if (!z.re.is_finite() || !z.im.is_finite()) throw NeedsPrecision();
    return {part(z.re), part(z.im)};
  }

  ComplexBall call(const std::string& name, const std::vector<Formula>& in) {
    static const std::map<std::string, void (*)(acb_ptr, acb_srcptr, slong)> simple{
        {"log", acb_log}, {"atan", acb_atan}, {"atanh", acb_atanh}, {"asinh", acb_asinh}};
    if (const auto function = simple.find(name); function != simple.end())
      return apply(function->second, in[0]);
    if (name == "sign") return value(in[0]) == 0 ? 0 : value(in[0]).re.is_negative() ? -1 : 1;
    if (name == "asin") {
      const ComplexBall sine = value(in[0]);
      return is_real(sine) && !(1 < abs(sine.re)) ? ComplexBall(atan2(sine.re, sqrt(1 - sine.re * sine.re)))
                                                  : apply(acb_asin, in[0]);
    }
    if (name == "atan2")
      return is_real(value(in[0])) && is_real(value(in[1])) ? atan2(value(in[0]).re, value(in[1]).re)
                                                            : Ball(1) / Ball(0);
    const BallRequest request{bits_ / 2};
    if (name.starts_with("elliptic_")) {
      const int kind = name == "elliptic_f" ? 1 : name == "elliptic_e" ? 2 : 3;
      return legendre(kind, kind == 3 ? rounded(in[0]) : 0, rounded(in[in.size() - 2]), rounded(in.back()),
                      request);
    }
    std::vector<Formula> flat;
    for (const Formula& operand : in) {
      const bool is_tuple = operand.name() == "tuple";
      flat.insert(flat.end(), is_tuple ? operand.operands().begin() : in.begin() + (&operand - in.data()),
                  is_tuple ? operand.operands().end() : in.begin() + (&operand - in.data()) + 1);
    }
    const std::size_t half = flat.size() / 2;
    ExactLauricella function{flat[0].number(), flat[half].number(), {}};
    for (std::size_t j = 1; j < half; ++j) {
      function.arguments.push_back({flat[j].number(), rounded(flat[half + j])});
      if (function.arguments.back().x.im.is_zero() && function.arguments.back().x.re > 1)
        throw NeedsPrecision();
    }
    return lauricella_fd(function, request);
  }

  ComplexBall x_;
  slong bits_;
  ComplexBall root_;
  std::map<std::string, ComplexBall> known_;
};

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
  for (const double share : {0.011, 0.31, 0.57, 0.989})
    points_.push_back(point_at(interval.from, interval.to, share));
  std::sort(points_.begin(), points_.end());
  points_.erase(std::unique(points_.begin(), points_.end()), points_.end());
  for (std::size_t i = 1; i < points_.size(); ++i) {
    const BallPath path(interval.sum, {points_[i - 1]}, {points_[i]});
    integrals_.push_back(refine(checked_digits + 2,
                                [&](slong bits, int /*attempt*/) { return path.integrate({bits}).value; }));
  }
}

bool Verifier::accepts(const Formula& formula) const {
  Ball scale;
  for (const ComplexBall& integral : integrals_) scale += abs(integral);
  // More bits are tried only where the terms of the formula cancel.
  for (slong bits = 192; bits < 5000; bits *= 4) {
    std::vector<ComplexBall> values;
    Ball size;
    try {
      for (const Exact& point : points_) {
        Evaluator evaluator(point, bits);
        values.push_back(evaluator.value(formula));
        for (const Formula& term : formula.terms()) size += abs(evaluator.value(term));
      }
    } catch (const NeedsPrecision&) {
      return false;
    } catch (const Error&) {  // A special function is infinite.
      return false;
    }
    bool matches = size.is_finite();
    bool is_clearly_wrong = !matches;
    for (std::size_t i = 0; i < integrals_.size() && matches; ++i) {
      const Ball gap = abs(values[i + 1] - values[i] - integrals_[i]);
      matches = gap.log2_size() <=
                std::max(abs(integrals_[i]).log2_size() - 3.3 * checked_digits, scale.log2_size() - 200);
      is_clearly_wrong = !matches && gap.log2_size() > size.log2_size() - static_cast<double>(bits) / 4;
    }
    if (matches || is_clearly_wrong) return matches;
  }
  return false;
}

}  // namespace antideriv::detail
