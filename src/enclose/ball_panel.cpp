#include "enclose/ball_panel.hpp"

#include "enclose/ring_splitting.hpp"

namespace antideriv::detail {
namespace {

// Up to here Arb has tables for log and exp, which beat its roots.
constexpr slong max_logarithm_bits = 1500;

Ball sum_of_sizes(const Polynomial<Ball>& polynomial) {
  Ball sum;
  for (const Ball& c : polynomial.coefficients()) sum += abs(c).with_bits(plan_bits);
  return sum;
}

}  // namespace

BallPanel::BallPanel(const BallWeight& weight, const Place& centre, std::optional<Exact> exact_step,
                     Ball step, bool with_wave)
    : weight_(weight),
      centre_(centre),
      exact_step_(std::move(exact_step)),
      step_(std::move(step)),
      with_wave_(with_wave) {
  const Ball rough_step = step_.with_bits(plan_bits);
  ComplexBall linear_term;
  for (std::size_t j = 0; j < weight.factors.size(); ++j) {
    if (!weight.is_singular(j)) continue;
    const Ball exponent = weight.factors[j].exponent.accurate_ball(plan_bits);
    for (std::size_t i = 0; i < weight.roots[j].size(); ++i) {
      if (is_own(j) && centre.on->root == i) continue;
      const ComplexBall offset = roughly(weight.roots[j][i] - centre.ball);
      const Ball distance = abs(offset);
      if (distance.accurate_bits() < min_plan_bits) throw NeedsPrecision();
      const Ball z = abs(rough_step) / distance;
      convergence_ratio_ = std::max(convergence_ratio_, z.rough());
      linear_term.re += -exponent * rough_step * (offset.re / distance) / distance;
      growth_ += abs(exponent) * z * z / ((1 - z) * 2);  // >= -log(1 - z) - z
      if (!weight.logarithms.empty()) growth_ += weight.count_size(j) * z / (1 - z);
      least_d_ *= 1 - z;
    }
  }
  if (with_wave && !weight.wave.is_linear()) {
    linear_term += plan_nonlinear_wave();
  } else if (with_wave && weight.wave.varies()) {
    const ComplexBall rate{weight.wave.rate.accurate_ball(plan_bits),
                           weight.wave.frequency.accurate_ball(plan_bits)};
    const auto argument =
        whole_power(Polynomial<Ball>{centre.ball.with_bits(plan_bits), rough_step}, weight.wave_degree);
    linear_term += rate * argument[1];
    growth_ += abs(rate) * sum_of_sizes(argument.without(0).without(1));
  }
  for (const BallWeight::PhaseFactor& phase : weight.phase_factors) {
    const Ball base = balls_of(weight.factors[phase.factor].base, centre.ball.bits())(centre.ball);
    if (base.accurate_bits() < min_plan_bits) throw NeedsPrecision();
    linear_term.im +=
        (-phase.exponent * phase.x.im).accurate_ball(plan_bits) * rough_step / base.with_bits(plan_bits);
  }
  growth_ += abs(linear_term);
}

// On the disc a bottom is at least `least` times its value at the centre, since it divides the slope's.
ComplexBall BallPanel::plan_nonlinear_wave() {
  Ball least = 1;
  for (const ComplexBall& pole : weight_.wave_poles) {
    const Ball distance = abs(roughly(pole - centre_.ball));
    if (distance.accurate_bits() < min_plan_bits) throw NeedsPrecision();
    const Ball z = abs(step_).with_bits(plan_bits) / distance;
    convergence_ratio_ = std::max(convergence_ratio_, z.rough());
    least *= 1 - z;
  }
  least_d_ *= least;
  const auto linear_term = [&](const RationalFunction& function) {
    const slong fine = centre_.ball.bits();
    const Polynomial<Ball> top = balls_of(function.top(), fine).shifted(centre_.ball, step_);
    const Polynomial<Ball> bottom = balls_of(function.bottom(), fine).shifted(centre_.ball, step_);
    const Ball value = top[0] / bottom[0];
    const Ball slope = (top[1] - value * bottom[1]) / bottom[0];
    const Polynomial<Ball> rest = top - bottom * Polynomial<Ball>{value, slope};
    growth_ += sum_of_sizes(rest.without(0).without(1)) / (abs(bottom[0]).with_bits(plan_bits) * least);
    return slope.with_bits(plan_bits);
  };
  return {linear_term(weight_.wave.exponent), linear_term(weight_.wave.angle)};
}

template <class F, class Convert>
std::vector<Polynomial<F>> BallPanel::equation_over(const F& centre, const F& step, Convert convert) const {
  Product<F> local;
  std::vector<std::size_t> origins;
  for (std::size_t j = 0; j < weight_.factors.size(); ++j) {
    const Factor<Exact>& factor = weight_.factors[j];
    if (!weight_.is_singular(j)) continue;
    std::vector<F> base = factor.base.mapped(convert).shifted(centre, step).coefficients();
    if (is_own(j)) base.erase(base.begin());
    if (base.size() == 1) continue;
    local.factors.push_back({Polynomial<F>(std::move(base)), convert(factor.exponent)});
    origins.push_back(j);
  }
  std::vector<Polynomial<F>> equation{product_of_bases(local.factors), logarithmic_derivative(local, 0), {}};
  for (const BallWeight::PhaseFactor& phase :
       weight_.phase_factors) {  // d arg(1 - x y) = -Im x dy / |1 - x y|^2
    Polynomial<F> share{convert(-phase.exponent * phase.x.im) * step};
    for (std::size_t j = 0; j < origins.size(); ++j)
      share = origins[j] == phase.factor ? share : share * local.factors[j].base;
    equation[2] = equation[2] + share;
  }
  if (with_wave_ && weight_.wave.varies() && weight_.wave.is_linear()) {
    const Polynomial<F> slope =
        whole_power(Polynomial<F>{centre, step}, weight_.wave_degree).derivative() * equation[0];
    equation[1] = equation[1] + slope * convert(weight_.wave.rate);
    equation[2] = equation[2] + slope * convert(weight_.wave.frequency);
  }
  for (const ExactLogarithm& logarithm : weight_.logarithms) {
    for (std::size_t j = 0; j < origins.size(); ++j)
      local.factors[j].exponent = convert(logarithm.counts[origins[j]]);
    equation.push_back(logarithmic_derivative(local, 0));
  }
  if (with_wave_ && !weight_.wave.is_linear()) {
    const WaveSlope slope(weight_.wave);
    const auto near = [&](const ExactPolynomial& own) { return own.mapped(convert).shifted(centre, step); };
    const Polynomial<F> bases = equation[0] * step, bottom = near(slope.bottom);
    for (Polynomial<F>& own : equation) own = own * bottom;
    equation[1] = equation[1] + bases * near(slope.re);
    equation[2] = equation[2] + bases * near(slope.im);
  }
  return equation;
}

LocalEquation BallPanel::equation(slong bits) const {
  std::vector<int> powers;
  for (const ExactLogarithm& logarithm : weight_.logarithms) powers.push_back(logarithm.power);
  if (centre_.exact && centre_.exact->is_rational() && exact_step_ && weight_.has_rational_equation()) {
    const auto same = [](const Exact& x) { return x; };
    return {scaled_integers(equation_over(*centre_.exact, *exact_step_, same), bits), growth_, least_d_,
            powers};
  }
  const slong fine = centre_.ball.bits();
  const auto enclose = [&](const Exact& x) { return x.ball(fine); };
  return {scaled_integers(equation_over(centre_.ball, step_, enclose), fine), growth_, least_d_, powers,
          equation_in_ring(bits)};
}

std::optional<RingEquation> BallPanel::equation_in_ring(slong bits) const {
  if (!centre_.exact || !exact_step_) return std::nullopt;
  const std::optional<AtomRing> ring = weight_.ring_at(*centre_.exact, bits);
  if (!ring) return std::nullopt;
  const std::vector<ExactPolynomial> exact =
      equation_over(*centre_.exact, *exact_step_, [](const Exact& x) { return x; });
  std::vector<Exact> numbers = exact[0].coefficients();
  numbers.insert(numbers.end(), exact[1].coefficients().begin(), exact[1].coefficients().end());
  const auto elements = ring->in_proportion_to(numbers);
  if (!elements) return std::nullopt;
  const auto first_of_m = elements->begin() + exact[0].degree() + 1;
  RingEquation equation{*ring, {elements->begin(), first_of_m}, {first_of_m, elements->end()}};
  return pays_to_split(equation, bits) ? std::optional(std::move(equation)) : std::nullopt;
}

Ball BallPanel::wave_argument(slong bits) const {
  return power(centre_.ball.with_bits(std::max(bits, centre_.ball.bits())), weight_.wave_degree);
}

Ball BallPanel::base_size(std::size_t factor, slong bits) const {
  const ExactPolynomial& given = weight_.factors[factor].base;
  const ExactPolynomial base = is_own(factor) ? given.derivative() : given;
  const Ball value = centre_.exact ? base(*centre_.exact).accurate_ball(bits)
                                   : balls_of(base, centre_.ball.bits())(centre_.ball);
  return abs(is_own(factor) ? value * step_ : value).with_bits(bits + 32);
}

Ball BallPanel::logarithm_value(const ExactLogarithm& logarithm, slong bits) const {
  Ball sum;
  for (const auto& [base, exponent] : logarithm.constants)
    sum += log(base.accurate_ball(bits + 32)) * exponent.ball(bits + 32);
  for (std::size_t j = 0; j < logarithm.counts.size(); ++j) {
    if (!logarithm.counts[j].is_zero())
      sum += log(base_size(j, bits + 32)) * logarithm.counts[j].ball(bits + 32);
  }
  return sum;
}

Ball BallPanel::size() const {
  Ball product = prefactor(plan_bits);
  for (const ExactLogarithm& logarithm : weight_.logarithms)
    product *= power(abs(logarithm_value(logarithm, plan_bits)) + logarithm.power, logarithm.power);
  return product;
}

// (value + count log t + L)^k is the sum of k! / (k - a)! (value + count log t)^(k - a) times L^a / a!.
std::vector<Polynomial<Ball>> BallPanel::component_factors(slong bits) const {
  std::vector<Polynomial<Ball>> factors{{1}};
  for (const ExactLogarithm& logarithm : weight_.logarithms) {
    const Polynomial<Ball> line{logarithm_value(logarithm, bits),
                                centre_.on ? logarithm.counts[centre_.on->base].ball(bits + 32) : 0};
    const std::vector<Polynomial<Ball>> others = std::exchange(factors, {});
    Ball falling = Ball(1).with_bits(bits + 32);
    for (int rest = logarithm.power; rest >= 0; falling *= rest--) {
      const Polynomial<Ball> own = whole_power(line, rest) * falling;
      for (const Polynomial<Ball>& other : others) factors.push_back(other * own);
    }
  }
  return factors;
}

Ball BallPanel::prefactor(slong bits) const {
  Ball product = 1;
  Ball logarithm = 0;
  for (std::size_t j = 0; j < weight_.factors.size(); ++j) {
    const Factor<Exact>& factor = weight_.factors[j];
    if (factor.exponent.is_zero()) continue;

    // The power multiplies the base's relative error by the exponent.
    const slong base_bits =
        bits + static_cast<slong>(std::clamp(factor.exponent.ball(plan_bits).log2_size() - 24, 0.0, 1e6));
    const Ball base = base_size(j, base_bits);
    const bool is_short = factor.exponent.is_rational() && fmpq_height_bits(factor.exponent.ratio()) < 8 &&
                          std::abs(base.log2_size()) < 256;
    if (bits <= max_logarithm_bits && is_short && fmpz_cmp_ui(&factor.exponent.ratio()->den, 2) > 0) {
      logarithm += log(base) * factor.exponent.ball(base.bits());
    } else {
      product *= power(base, factor.exponent);
    }
  }
  product *= exp(logarithm);
  if (!weight_.wave.rate.is_zero()) {
    const Ball argument = wave_argument(bits);
    product *= exp(argument * weight_.wave.rate.ball(argument.bits()));
  }
  if (!weight_.wave.exponent.is_zero()) product *= exp(weight_.wave.exponent.at(wave_argument(bits)));
  // Without its size no step could be found negligible.
  if (product.accurate_bits() < 4) throw NeedsPrecision();
  return product;
}

Ball BallPanel::oscillate(const ComplexBall& c, slong bits) const {
  if (!weight_.wave.oscillates() && weight_.phase_factors.empty()) return c.re;
  const Ball argument = wave_argument(bits);
  Ball angle =
      argument * weight_.wave.frequency.ball(argument.bits()) + weight_.wave.phase.ball(argument.bits());
  if (!weight_.wave.angle.is_zero()) angle += weight_.wave.angle.at(argument);
  for (const BallWeight::PhaseFactor& phase : weight_.phase_factors) {
    const slong fine = argument.bits();
    angle += phase.exponent.ball(fine) *
             atan2(-phase.x.im.ball(fine) * centre_.ball, 1 - phase.x.re.ball(fine) * centre_.ball);
  }
  const ComplexBall turned = c * ComplexBall{cos(angle), sin(angle)};
  return weight_.wave.is_sine ? turned.im : turned.re;
}

Polynomial<Ball> BallPanel::local_numerator(slong bits) const {
  return balls_of(weight_.numerator, bits).shifted(centre_.ball, step_);
}

Ball BallPanel::bound() const {
  return size() * exp(growth_.with_bits(centre_.ball.bits())) *
         sum_of_sizes(local_numerator(centre_.ball.bits())) * abs(step_) * 2;
}

Ball BallPanel::integral(bool symmetric, slong bits) const {
  const bool is_exact =
      centre_.exact && centre_.exact->is_rational() && exact_step_ && detail::is_rational(weight_.numerator);
  const slong fine = centre_.ball.bits();
  LocalWeight local{
      is_exact ? scaled_integers({weight_.numerator.shifted(*centre_.exact, *exact_step_)}, fine)
               : scaled_integers(std::vector{local_numerator(fine)}, fine),
      centre_.on ? weight_.factors[centre_.on->base].exponent : 0, symmetric, 0, component_factors(bits)};
  if (local.order.is_whole() && local.order < 0) local.log_step = log(abs(step_));
  if (weight_.shifted_logarithm && is_own(weight_.shifted_logarithm->base)) local.log_step += 1;
  return oscillate(integrate_series(equation(bits), local, bits), bits) * prefactor(bits) * abs(step_);
}

}  // namespace antideriv::detail
