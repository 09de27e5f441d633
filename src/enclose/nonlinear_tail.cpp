#include "enclose/nonlinear_tail.hpp"

#include "enclose/ball_panel.hpp"

#include "enclose/tails.hpp"

namespace antideriv::detail {
namespace {

constexpr slong max_tail_terms = 20'000;  // The cost grows as its square.

AcbPolynomial complex_series(const Polynomial<Ball>& re, const Polynomial<Ball>& im) {
  AcbPolynomial series;
  for (int k = std::max(re.degree(), im.degree()); k >= 0; --k)
    acb_poly_set_coeff_acb(series, k, to_acb({re[k], im[k]}));
  return series;
}

}  // namespace

NonlinearTail::NonlinearTail(const BallWeight& weight, slong fine, slong bits)
    : weight_(weight),
      slope_(weight.wave),
      fine_(fine),
      bits_(bits),
      terms_(7 * bits / 10 + 2 * weight.power_bound() + 20),
      root_count_(std::max(slope_.re.degree(), slope_.im.degree()) + slope_.bottom.degree() + 1) {
  std::vector<ComplexBall> points =
      roots_with_multiplicity(decays() ? slope_.re : slope_.re * slope_.re + slope_.im * slope_.im, fine);
  points.insert(points.end(), weight.wave_poles.begin(), weight.wave_poles.end());
  for (std::size_t j = 0; j < weight.factors.size(); ++j) {
    if (weight.is_singular(j)) points.insert(points.end(), weight.roots[j].begin(), weight.roots[j].end());
  }
  Ball edge = points.empty() ? 0 : points[0].re;
  for (const ComplexBall& point : points) edge = max(edge, point.re);
  // The length over which the leading term changes by 1.
  const RationalFunction& leading = decays() ? weight.wave.exponent : weight.wave.angle;
  const Ball length =
      power(abs(leading.top().lead().accurate_ball(64)), Exact(-1, static_cast<ulong>(leading.growth())));
  const Ball slack = ldexp(length, -6);
  edge_ = certainly_near(edge + slack * 2, slack);
  least_gap_ = simplest_near(length, ldexp(length, -2));
  if (decays()) return;
  if (terms_ > max_tail_terms) throw Error(Status::limit, "an oscillating tail needs too many terms");
  while (!(shrinking_ratio(least_gap_) * 3 < 1)) {
    const Ball next = least_gap_.ball(64) * (root_count_ + 1) / root_count_;
    least_gap_ = simplest_near(next, next / (8 * root_count_));
  }
}

// Beyond y the exponent falls by mu a unit at least, if all coefficients of R' + mu about y are negative.
std::optional<Ball> NonlinearTail::decaying_bound(const Exact& gap) const {
  const Place y = rational_place(edge_ + gap, fine_);
  const RationalFunction slope = weight_.wave.exponent.derivative();
  const Polynomial<Ball> top = balls_of(slope.top(), fine_).shifted(y.ball, 1);
  const Polynomial<Ball> bottom = balls_of(slope.bottom(), fine_).shifted(y.ball, 1);
  const Ball mu = upper_bound(top[0] / bottom[0]) / 2;
  for (int k = 0; k <= top.degree(); ++k) {
    if (!(top[k] + mu * bottom[k]).is_negative() || (k <= bottom.degree() && !bottom[k].is_positive()))
      return std::nullopt;
  }
  if (!(Ball(2 * weight_.power_bound()) < mu * gap.ball(64))) return std::nullopt;
  return BallPanel(weight_, y, {}, 0).size() * taylor_bound(weight_.numerator, y, gap) * 2 / mu;
}

// What each integration by parts gains at least.
Ball NonlinearTail::shrinking_ratio(const Exact& gap) const {
  const int degree = std::max(slope_.re.degree(), slope_.im.degree());
  Ball size = abs(slope_.im.lead().accurate_ball(64)) * power(gap.ball(64), degree + 1);
  for (const ComplexBall& pole : weight_.wave_poles) size = size / abs(pole - (edge_ + gap).ball(fine_));
  return Ball(6 * terms_ * root_count_) / size;
}

Ball NonlinearTail::by_parts(const Exact& gap) const {
  const Place y = rational_place(edge_ + gap, fine_);
  const Exact step = gap / (2 * root_count_);
  const BallPanel panel(weight_, y, step, step.ball(fine_), false);
  const auto near = [&](const ExactPolynomial& own) {
    return balls_of(own, fine_).shifted(y.ball, step.ball(fine_));
  };
  AcbPolynomial series = complex_series(
      Polynomial<Ball>(series_coefficients(panel.equation(bits_), panel.component_factors(bits_),
                                           static_cast<std::size_t>(terms_), bits_)) *
          panel.local_numerator(fine_),
      {});
  AcbPolynomial inverse_slope;
  acb_poly_div_series(inverse_slope, complex_series(near(slope_.bottom), {}),
                      complex_series(near(slope_.re * step), near(slope_.im * step)), terms_, fine_);
  ComplexBall sum;
  for (slong length = terms_; length > 0; --length) {
    InterruptScope::poll();
    acb_poly_mullow(series, series, inverse_slope, length, fine_);
    Acb first;
    acb_poly_get_coeff_acb(first, series, 0);
    sum -= from_acb(first, fine_);
    acb_poly_derivative(series, series, fine_);
    acb_poly_neg(series, series);
  }
  Ball value = panel.oscillate(sum, bits_) * step.ball(fine_) * panel.prefactor(bits_);
  const ExactPolynomial bottom = weight_.wave.exponent.bottom();
  const Ball drift =
      taylor_bound(weight_.wave.exponent.top() % bottom, y, gap) / power(gap.ball(64), bottom.degree());
  value.widen(ldexp(power(shrinking_ratio(gap), terms_), 2 * weight_.power_bound()) * exp(drift * 2) *
              taylor_bound(weight_.numerator, y, gap * 2) * gap.ball(64) * panel.size());
  return value;
}

}  // namespace antideriv::detail
