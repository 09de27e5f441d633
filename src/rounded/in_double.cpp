#include "rounded/in_double.hpp"

#include "certified_integral.hpp"
#include "exact/coprime.hpp"
#include "substitute/substitute.hpp"

namespace antideriv::detail {
namespace {

constexpr std::size_t max_extra_runs = 12;
constexpr double max_change_at_edge = 1e-6;
constexpr double max_substituted_error = 450 * 0x1p-52;

// Takes a constant out of each base where that lets doubles hold it: 1/9 - 2/3 x + x^2 has a double root only
// as (1 - 6 x + 9 x^2) / 9, and 10^400 fits only as a power.
void rescale_bases(ExactTerm& term) {
  for (std::size_t n = 0; n < term.nodes.size(); ++n) {
    const std::vector<Exact> given(term.nodes[n].coefficients.begin(), term.nodes[n].coefficients.end());
    const auto fits_after = [&](const Exact& unit) {
      return std::all_of(given.begin(), given.end(), [&](const Exact& c) { return is_double(c / unit); });
    };
    if (fits_after(1) || term.nodes[n].logarithms > 0) continue;
    const auto take_out = [&](const Exact& base, const Exact& exponent) {
      if (base == 1) return;
      for (Exact& c : term.nodes[n].coefficients) c = c / power(base, exponent);
      auto constant = term.nodes[n];
      constant.coefficients.clear();
      constant.coefficients.push_back(base);
      constant.exponent *= exponent;
      term.nodes.push_back(constant);
    };
    const ExactPolynomial base(given);
    const Exact unit = is_rational(base) ? content(base) : 1;
    if (fits_after(unit) && is_double(unit.numerator()) && is_double(unit.denominator())) {
      take_out(unit.numerator(), 1);
      take_out(unit.denominator(), -1);
    } else if (const double size =
                   (base[0].accurate_ball(16).log2_size() + base.lead().accurate_ball(16).log2_size()) / 2;
               std::abs(size) > 500 && std::abs(size) < 1e6) {
      take_out(2, static_cast<slong>(size));
    }
  }
}

bool has_coinciding_roots(const ExactSum& sum) {
  std::vector<ExactPolynomial> bases;
  int surplus = 0;
  for (const ExactTerm& term : sum.terms) {
    for (const auto& node : term.nodes) {
      const ExactPolynomial base(std::vector<Exact>(node.coefficients.begin(), node.coefficients.end()));
      if (base.degree() < 1 || std::find(bases.begin(), bases.end(), base) != bases.end()) continue;
      bases.push_back(base);
      surplus += base.degree();
    }
  }
  for (const ExactPolynomial& base : coprime_bases(bases)) surplus -= base.degree();
  return surplus > 0;
}

FloatSum<double> rescale_and_round(ExactSum& sum) {
  for (ExactTerm& term : sum.terms) rescale_bases(term);
  return converted(sum, nearest_double, twofold);
}

ComplexResult<double> integrate_rounded(const SumModel<double>& model, double from, double to,
                                        const Request<double>& request) {
  return integrate_model<double, std::complex<double>, true>(model, from, to, request);
}

RoundedResult integrate_segment(Segment segment, Options options) {
  SumModel<double> model{rescale_and_round(segment.sum)};
  FloatSum<double>& sum = model.terms;
  const ExactSum& exact = segment.sum;
  RoundedInputs inputs;
  for (std::size_t t = 0; t < exact.terms.size(); ++t) {
    for (std::size_t n = 0; n < exact.terms[t].nodes.size(); ++n) {
      auto& rounded = sum.terms[t].nodes[n].coefficients;
      for (std::size_t k = 0; k < rounded.size(); ++k)
        inputs.round(exact.terms[t].nodes[n].coefficients[k], rounded[k]);
    }
  }
  // Roots that rounding has brought together or moved apart are one root only if they were one before.
  const bool keeps_roots_apart = inputs.count() == 0 || !has_coinciding_roots(exact);
  inputs.round(exact.variable.offset, sum.variable.offset);
  std::array<double, 2> limits{};
  for (std::size_t i = 0; i < 2; ++i) {
    const Extended& limit = i == 0 ? segment.from : segment.to;
    inputs.round(limit.value, limits[i]);
    limits[i] = nearest_limit(limit);
  }
  return inputs.evaluate([&] {
    return integrate_rounded(model, limits[0], limits[1],
                             {.options = options,
                              .resolution = {epsilon<double>(), keeps_roots_apart},
                              .finite_part = segment.motion ? FinitePart::everywhere : FinitePart::never});
  });
}

}  // namespace

bool is_double(const Exact& value) {
  if (!value.is_rational()) return false;
  const Ball ball = value.ball(53);
  return arb_is_exact(ball.get()) != 0 && (value.is_zero() || std::abs(ball.log2_size()) < 1000);
}

Twofold<double> twofold(const Exact& value) {
  const double high = nearest_double(value);
  return {high, (value.accurate_ball(128) - Ball::of_double(high)).rough()};
}

double nearest_limit(const Extended& limit) {
  return limit.infinite != 0 ? limit.infinite * HUGE_VAL : nearest_double(limit.value);
}

RoundedSegment::RoundedSegment(Segment segment)
    : from(nearest_limit(segment.from)),
      to(nearest_limit(segment.to)),
      model_{rescale_and_round(segment.sum)} {
  raise_if(validate(model_.terms));
  singularities = singularities_of<Features{}>(model_.terms, {epsilon<double>()});
}

ComplexResult<double> RoundedSegment::integrate(double start, double end) const {
  return integrate_rounded(model_, start, end, {{}, {epsilon<double>()}});
}

double nearest_double(const Exact& value) {
  const double nearest = value.accurate_ball(128).rough();
  if (!value.is_zero() && !std::isnormal(nearest))
    throw Error(Status::limit, "a number is outside the range of double; use --digits");
  return nearest;
}

void RoundedInputs::round(const Exact& value, double& target) {
  target = nearest_double(value);
  if (const int side = (value - Exact::of_midpoint(Ball::of_double(target))).sign(); side != 0) {
    inputs_.emplace_back(&target, std::nextafter(target, side * HUGE_VAL));
  }
}

void RoundedInputs::round_towards_zero(const Exact& value, double& target) {
  target = nearest_double(value);
  if (abs(value) < Exact::of_midpoint(Ball::of_double(std::abs(target))))
    target = std::nextafter(target, 0.0);
  inputs_.emplace_back(&target, std::nextafter(target, 0.0));
}

RoundedResult RoundedInputs::evaluate(const std::function<ComplexResult<double>()>& evaluate) const {
  RoundedResult result{evaluate()};
  const auto with_moved = [&](std::size_t run, int side) {
    std::vector<double> nearest;
    for (std::size_t i = run; i < inputs_.size(); i += max_extra_runs) {
      const auto& [target, other] = inputs_[i];
      nearest.push_back(std::exchange(*target, *target + side * (other - *target)));
    }
    const ComplexResult<double> moved = evaluate();
    for (std::size_t k = 0; k < nearest.size(); ++k) *inputs_[run + k * max_extra_runs].first = nearest[k];
    return moved;
  };
  for (std::size_t run = 0; run < std::min(inputs_.size(), max_extra_runs); ++run) {
    ComplexResult<double> moved = with_moved(run, 1);
    // Where the integral exists on one side only, that side shows how it grows. On neither, poles cancel.
    const bool is_at_edge = result && !moved;
    if (is_at_edge) moved = with_moved(run, -1);
    if (!moved) continue;
    const double change = std::abs(moved.value - result.value);
    if (!result || (is_at_edge && change > max_change_at_edge * std::abs(result.value)))
      throw Error(Status::limit, "the answer depends on digits that double does not hold; use --digits");
    result.of_rounding += change;
  }
  result.estimate += result.of_rounding;
  return result;
}

namespace {

RoundedResult by_rounded_proof(const Question& question, Options options) {
  const auto [ball, method] = proved_integral(
      question, {.digits = 17, .principal_value = options.principal_value, .route = options.route});
  const auto part = [](const Ball& x) { return arb_contains_zero(x.get()) != 0 ? 0 : x.rough(); };
  RoundedResult result{{.value = {part(ball.re), part(ball.im)}, .method = method}};
  if (!std::isfinite(std::abs(result.value)))
    throw Error(Status::limit, "a number is outside the range of double; use --digits");
  const Ball error =
      abs(ball - ComplexBall{Ball::of_double(result.value.real()), Ball::of_double(result.value.imag())});
  result.estimate = error == 0 ? 0 : std::nextafter(upper_bound(error).rough(), HUGE_VAL);
  return result;
}

RoundedResult sum_in_double(const Integral& integral, Options options) {
  const ComplexBall beside =
      sum_of(boundary_terms(integral, options.principal_value), 256) * Ball(integral.is_reversed ? -1 : 1);
  RoundedResult total{{.value = {beside.re.rough(), beside.im.rough()}, .method = Method::algebraic}};
  if (!std::isfinite(std::abs(total.value)))
    throw Error(Status::limit, "a number is outside the range of double; use --digits");
  total.estimate = upper_bound(abs(beside - ComplexBall{Ball::of_double(total.value.real()),
                                                        Ball::of_double(total.value.imag())}))
                       .rough();
  for (const Segment& segment : integral.segments) {
    RoundedResult part = integrate_segment(segment, options);
    if (!part) return part;
    total.value += integral.is_reversed ? -part.value : part.value;
    total.estimate += part.estimate;
    total.of_rounding += part.of_rounding;
    total.method = std::max(total.method, part.method);
  }
  return total;
}

}  // namespace

RoundedResult integrate_in_double(const Question& question, Options options) {
  bool is_substituted = true;
  try {
    const Integral integral = integral_of(question, Engine::floating_point, options.principal_value);
    is_substituted = integral.segments.empty() || integral.segments[0].preimages;
    if (!is_substituted) return sum_in_double(integral, options);
    // A substitution may spoil the condition, so a result counts only if its estimate keeps the promise.
    RoundedResult result = sum_in_double(integral, options);
    if (result && result.estimate <= max_substituted_error * std::abs(result.value)) return result;
  } catch (const Error& error) {
    if (!is_substituted || !is_refusal(error)) throw;
  }
  return by_rounded_proof(question, options);
}

}  // namespace antideriv::detail
