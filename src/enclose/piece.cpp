#include "enclose/piece.hpp"

#include <antideriv/number/limits.hpp>

#include "enclose/cancellation.hpp"
#include "enclose/first_kind.hpp"
#include "enclose/logarithms.hpp"
#include "enclose/tails.hpp"

namespace antideriv::detail {
namespace {

// Beyond this sum of |exponent| * degree the reduced coefficients cost more than the series they save.
constexpr double max_profitable_power = 80;
// A q-th root needs q logarithms for each pole, and from 7 on they take as long as the series.
constexpr int max_cheap_denominator = 6;

Place mirrored(Place place) {
  place.infinite = -place.infinite;
  if (place.exact) place.exact = -*place.exact;
  place.ball = -place.ball;
  return place;
}

class WeightIntegral {
 public:
  explicit WeightIntegral(const BallRequest& request) : request_(request) {}

  Ball any_range(const BallWeight& weight, const Place& from, const Place& to) {
    if (from.infinite != 0) {
      const Place middle = to.infinite != 0 ? rational_place(0, request_.fine_bits()) : to;
      const Ball below = any_range(weight.mirrored(), mirrored(middle), mirrored(from));
      return to.infinite != 0 ? below + any_range(weight, middle, to) : below;
    }
    if (const auto value = by_landen(weight, from, to))
      return noted(Method::elliptic, 1, weight, from, to, *value);
    if (to.infinite == 0) return finite_range(weight, from, to);
    if (const auto value = by_gamma_function(weight, from))
      return noted(Method::gamma, 1, weight, from, to, *value);
    if (weight.wave.has_tail()) return by_series(weight, from, to);
    const Exact far = far_point(weight, from);
    const slong fine = request_.fine_bits();
    const BallWeight inverse = weight.inverted();
    const Place infinity{0, Exact(0), Ball().with_bits(fine), Place::OnRoot{inverse.factors.size() - 1, 0}};
    return finite_range(weight, from, rational_place(far, fine)) +
           finite_range(inverse, infinity, rational_place(1 / far, fine));
  }

  Method method = Method::algebraic;
  BallSteps steps;

 private:
  // Returns coefficient * value.
  Ball noted(Method kind, const Ball& coefficient, const BallWeight& weight, const Place& from,
             const Place& to, const Ball& value) {
    method = std::max(method, kind);
    if (request_.keeps_steps) steps.terminals.push_back({kind, weight, from, to, coefficient, value});
    return coefficient * value;
  }

  Ball by_series(const BallWeight& weight, const Place& from, const Place& to) {
    return noted(Method::series, 1, weight, from, to,
                 integrate_by_series(weight, from, to, request_.bits, request_.on_step));
  }

  [[nodiscard]] std::optional<Ball> by_landen(const BallWeight& weight, const Place& from,
                                              const Place& to) const {
    if (request_.route == Route::series || request_.reduction_cancels || !weight.logarithms.empty() ||
        !is_first_kind(weight))
      return std::nullopt;
    return first_kind_integral(weight, from, to, request_.terminal_bits());
  }

  // From a root r to infinity, (y - r)^s exp(-z (y - r)) gives Gamma(s + 1) / z^(s + 1), DLMF 5.9.1. With a
  // large s the arches of a wave cancel, and a series would need a precision in proportion.
  [[nodiscard]] std::optional<Ball> by_gamma_function(const BallWeight& weight, const Place& from) const {
    const auto is_present = [](const Factor<Exact>& factor) { return !factor.exponent.is_zero(); };
    if (request_.route == Route::series || !weight.wave.oscillates() || weight.wave_degree != 1 ||
        !weight.wave.is_linear() || !weight.logarithms.empty() || !from.on || !from.exact ||
        std::count_if(weight.factors.begin(), weight.factors.end(), is_present) != 1) {
      return std::nullopt;
    }
    const Factor<Exact>& factor = weight.factors[from.on->base];
    const Wave<Exact>& wave = weight.wave;
    if (factor.base.degree() != 1 || factor.exponent <= 0 || wave.rate >= 0) return std::nullopt;

    const slong fine = request_.fine_bits();
    const ComplexBall z{-wave.rate.accurate_ball(fine), -wave.frequency.accurate_ball(fine)};
    const Ball order = (factor.exponent + 1).accurate_ball(fine);
    ComplexBall sum;
    const ExactPolynomial numerator = weight.numerator.shifted(*from.exact, 1);
    for (int k = numerator.degree(); k >= 0; --k) sum = sum * (order + k) / z + numerator[k].ball(fine);
    const Ball angle = (wave.frequency * *from.exact + wave.phase).ball(fine) - order * atan2(z.im, z.re);
    sum *= ComplexBall{cos(angle), sin(angle)};
    return (wave.is_sine ? sum.im : sum.re) * order.apply(arb_gamma) *
           exp((wave.rate * *from.exact).ball(fine) - order * log(abs(z))) *
           power(abs(factor.base.lead()).accurate_ball(fine), factor.exponent);
  }

  [[nodiscard]] bool should_reduce(const BallWeight& weight, const Place& from, const Place& to) const {
    const auto diverges = [&](const Place& end) {
      return end.on && weight.factors[end.on->base].exponent <= -1;
    };
    if (request_.route == Route::series || weight.wave.oscillates() || !weight.wave.is_linear() ||
        weight.wave_degree != 1 || !weight.logarithms.empty() || diverges(from) || diverges(to)) {
      return false;
    }
    if (request_.route == Route::closed_form) return weight.total_power() <= max_reduction_size;
    const auto is_awkward = [](const Factor<Exact>& factor) {
      return !factor.exponent.is_rational() || !is_rational(factor.base);
    };
    if (request_.reduction_cancels || weight.total_power() > max_profitable_power ||
        std::any_of(weight.factors.begin(), weight.factors.end(), is_awkward))
      return false;
    // With neither a numerator nor a pole, two branch points or more are a terminal already.
    const auto is_pole = [](const Factor<Exact>& factor) {
      return factor.exponent.is_whole() && !factor.exponent.is_zero();
    };
    return weight.numerator.degree() > 0 ||
           std::any_of(weight.factors.begin(), weight.factors.end(), is_pole) ||
           census_of(weight.factors, false).finite_branch_points < 3;
  }

  Ball finite_range(const BallWeight& weight, const Place& from, const Place& to) {
    if (!should_reduce(weight, from, to)) return by_series(weight, from, to);
    const Exact inside = point_between(from, to);
    Product<Exact> input{weight.numerator, weight.factors, weight.wave.rate};
    for (Factor<Exact>& factor : input.factors) factor.base = factor.base * factor.base(inside).sign();
    std::vector<std::size_t> origins;  // The weight's index of each factor that the reduction keeps.
    for (std::size_t j = 0; j < input.factors.size(); ++j) {
      if (!input.factors[j].exponent.is_whole() || input.factors[j].exponent < 0) origins.push_back(j);
    }
    input = prepared_for_reduction(std::move(input));
    const Reduced<Exact> reduced = reduce(input);
    Ball algebraic =
        algebraic_part(input, reduced, origins, to) - algebraic_part(input, reduced, origins, from);
    steps.algebraic += algebraic;
    BallWeight rest = weight;
    rest.numerator = reduced.rest.numerator;
    for (Factor<Exact>& factor : rest.factors) factor.exponent = 0;
    for (std::size_t j = 0; j < origins.size(); ++j) rest.factors[origins[j]] = reduced.rest.factors[j];
    const Terminals<Exact> terminals = split_poles(Product<Exact>{rest.numerator, rest.factors, 0});
    if (terminals.is_empty()) return algebraic;
    return algebraic + (request_.keeps_steps ? one_by_one(rest, terminals, from, to)
                                             : together(rest, terminals, 1, from, to));
  }

  Ball together(const BallWeight& rest, const Terminals<Exact>& terminals, const Ball& coefficient,
                const Place& from, const Place& to) {
    Census census = census_of(rest.factors, rest.wave.varies());
    census.has_pole = !terminals.poles.empty();
    std::optional<Ball> value = by_landen(rest, from, to);
    if (classify(census) == Method::elementary && census.denominator <= max_cheap_denominator)
      value = logarithmic_terminals(rest, terminals, from, to, request_.terminal_bits());
    if (!value) value = integrate_by_series(rest, from, to, request_.bits, request_.on_step);
    return noted(classify(census), coefficient, rest, from, to, *value);
  }

  // The terminals y^k W and y^k W / Q, where W holds the branch points and Q is a pole's base.
  Ball one_by_one(const BallWeight& rest, const Terminals<Exact>& terminals, const Place& from,
                  const Place& to) {
    BallWeight branches = rest;
    for (Factor<Exact>& factor : branches.factors)
      factor.exponent = factor.exponent.is_whole() ? 0 : factor.exponent;
    Ball sum;
    const auto add_each = [&](BallWeight weight, const ExactPolynomial& numerator) {
      for (int k = 0; k <= numerator.degree(); ++k) {
        if (numerator[k].is_zero()) continue;
        weight.numerator = whole_power(ExactPolynomial{0, 1}, k);
        sum += together(weight, split_poles(Product<Exact>{weight.numerator, weight.factors, 0}),
                        numerator[k].accurate_ball(request_.fine_bits()), from, to);
      }
    };
    add_each(branches, terminals.polynomial);
    for (const auto& pole : terminals.poles) {
      BallWeight with_pole = branches;
      with_pole.factors[pole.factor].exponent = -1;
      add_each(with_pole, pole.numerator);
    }
    return sum;
  }

  [[nodiscard]] Ball value_at(const ExactPolynomial& polynomial, const Place& y) const {
    const slong fine = request_.fine_bits();
    return y.exact && y.exact->is_rational() ? polynomial(*y.exact).ball(fine)
                                             : balls_of(polynomial, fine)(y.ball);
  }

  [[nodiscard]] Ball algebraic_part(const Product<Exact>& input, const Reduced<Exact>& reduced,
                                    const std::vector<std::size_t>& origins, const Place& y) const {
    if (reduced.algebraic.is_zero() ||
        (y.on && std::find(origins.begin(), origins.end(), y.on->base) != origins.end()))
      return 0;
    Ball value = value_at(reduced.algebraic, y);
    for (const Factor<Exact>& factor : input.factors)
      value *= power(value_at(factor.base, y), factor.exponent + 1);
    return input.rate.is_zero() ? value : value * exp(y.ball * input.rate.ball(y.ball.bits()));
  }

  const BallRequest& request_;
};

}  // namespace

BallIntegral integrate_part(const ExactPart& part, const std::vector<std::vector<ComplexBall>>& roots,
                            const Place& from, const Place& to, const BallRequest& request) {
  WeightIntegral integral(request);
  Ball sum;
  for (const bool is_sine : {false, true}) {
    BallWeight weight{is_sine ? part.sine_numerator : part.numerator,
                      part.factors,
                      roots,
                      part.wave,
                      part.wave_degree,
                      part.logarithms};
    weight.wave.is_sine = is_sine;
    if (!part.wave.is_linear())
      weight.wave_poles = roots_with_multiplicity(WaveSlope(part.wave).bottom, request.fine_bits());
    if (!weight.numerator.is_zero()) sum += integral.any_range(weight, from, to);
  }
  Ball scale = 1;
  for (const ConstantPower& constant : part.constants)
    scale *= power(constant.base.accurate_ball(request.fine_bits()), constant.exponent);
  sum *= scale;
  const ComplexBall phase = half_turns(part.half_turns, request.fine_bits());
  BallIntegral result{phase * sum, integral.method};
  if (request.keeps_steps) {
    result.steps = std::move(integral.steps);
    result.steps.multiply(phase * scale);
  }
  if (sum.is_positive() || sum.is_negative()) result.largest = result.smallest = sum.log2_size();
  result.wave_bits = oscillation_bits(part, roots, from, to);
  return result;
}

}  // namespace antideriv::detail
