#include "enclose/tails.hpp"

#include "enclose/ball_panel.hpp"

namespace antideriv::detail {
namespace {

constexpr double max_by_parts_work = 1e9;  // Terms times their extra bits; a limit on the cost.
constexpr int rotation_period = 32;        // A product of complex balls widens by up to sqrt 2.

// n! / n^n is near exp(-n), so ln 2 terms a bit; the rest pays for the 4^E in the bound.
slong by_parts_terms(const BallWeight& weight, slong bits) {
  return 7 * bits / 10 + 4 * weight.power_bound() + 20;
}

ComplexBall wave_rate(const BallWeight& weight, slong bits) {
  return {weight.wave.rate.accurate_ball(bits), weight.wave.frequency.accurate_ball(bits)};
}

}  // namespace

Ball taylor_bound(const ExactPolynomial& polynomial, const Place& y, const Exact& radius) {
  Ball sum;
  const auto local = balls_of(polynomial, y.ball.bits()).shifted(y.ball, radius.ball(y.ball.bits()));
  for (const Ball& c : local.coefficients()) sum += abs(c).with_bits(64);
  return sum;
}

Place rational_place(const Exact& y, slong bits) {
  return {0, y, y.ball(bits), {}};
}

Exact by_parts_radius(const BallWeight& weight, slong bits) {
  const Ball least = Ball(2 * by_parts_terms(weight, bits)) / abs(wave_rate(weight, 64));
  return simplest_near(least + ldexp(least, -3), ldexp(least, -3));
}

// The sum is exp(lambda y) sum_(k<n) (-1)^k f^(k)(y) / lambda^(k+1), and the remainder is the integral of
// exp(lambda y) f^(n) / lambda^n. On discs of half the radius f is at most 4^E N(3/2 radius) times its
// powers at y, with E = sum |exponent|, so Cauchy's estimate bounds f^(n). Towards infinity the discs
// widen in proportion, and the bound falls off like a power above 2.
Ball by_parts(const BallWeight& weight, const Place& y, const Exact& radius, slong bits) {
  const slong fine = y.ball.bits();
  const Exact step = radius / 2;
  const BallPanel panel(weight, y, step, step.ball(fine), false);
  const slong terms = by_parts_terms(weight, bits);
  if (!(static_cast<double>(terms) * std::max(panel.growth(), 1.0) <= max_by_parts_work))
    throw Error(Status::limit, "the exponents are too large for an oscillating tail that falls so slowly");
  const Polynomial<Ball> series =
      Polynomial<Ball>(series_coefficients(panel.equation(bits), panel.component_factors(bits),
                                           static_cast<std::size_t>(terms), bits)) *
      panel.local_numerator(fine);
  // The moments (-1)^k k! / (lambda step)^(k+1), as a real size and a rotation so that no error compounds.
  const ComplexBall scaled_rate = wave_rate(weight, fine) * step.ball(fine);
  const Ball modulus = abs(scaled_rate);
  const Ball angle = Ball::pi(fine) - atan2(scaled_rate.im, scaled_rate.re);
  const auto rotation_by = [&](slong count) { return ComplexBall{cos(angle * count), sin(angle * count)}; };
  const ComplexBall turn = rotation_by(1);
  ComplexBall rotation;
  ComplexBall sum;
  Ball moment = Ball(1) / modulus;
  for (int k = 0; k < terms; ++k) {
    rotation = k % rotation_period == 0 ? rotation_by(k + 1) : rotation * turn;
    sum -= rotation * (moment * series[k]);
    moment = moment * (k + 1) / modulus;
  }
  Ball value = panel.oscillate(sum, bits) * step.ball(fine) * panel.prefactor(bits);
  value.widen(ldexp(moment * modulus, 2 * weight.power_bound()) *
              taylor_bound(weight.numerator, y, radius * Exact(3, 2)) * radius.ball(64) * panel.size());
  return value;
}

// Beyond y the powers grow by exp(E (x - y) / gap) at most, and the exponential falls by exp(-mu (x - y)).
std::optional<Ball> decaying_tail_bound(const BallWeight& weight, const Place& y, const Exact& gap) {
  const Ball mu = -weight.wave.rate.accurate_ball(64) * weight.wave_degree *
                  power(y.ball.with_bits(64), weight.wave_degree - 1);
  if (!(Ball(2 * weight.power_bound()) < mu * gap.ball(64))) return std::nullopt;
  return BallPanel(weight, y, {}, 0).size() * taylor_bound(weight.numerator, y, gap) * 2 / mu;
}

// At s beyond y a distance to a root has grown by 1 + s / far at least, since it is convex, and by
// 1 + s / gap <= (1 + s / far)^(far / gap) at most.
std::optional<Ball> power_tail_bound(const BallWeight& weight, const Place& y, const Exact& gap) {
  const Ball near = gap.ball(64);
  Ball far = near;
  Ball rise = weight.numerator.degree();
  Ball fall;
  for (std::size_t j = 0; j < weight.factors.size(); ++j) {
    const Exact& exponent = weight.factors[j].exponent;
    (exponent < 0 ? fall : rise) += abs(exponent.accurate_ball(64)) * weight.factors[j].base.degree();
    rise += weight.count_size(j) * weight.factors[j].base.degree();
    for (const ComplexBall& root : weight.roots[j]) {
      if (exponent < 0) far = max(far, norm(root - y.ball) / (y.ball - root.re));
    }
  }
  const Ball excess = fall - rise * far / near - 1;
  if (!excess.is_positive()) return std::nullopt;
  return BallPanel(weight, y, {}, 0).size() * taylor_bound(weight.numerator, y, gap) * far / excess;
}

}  // namespace antideriv::detail
