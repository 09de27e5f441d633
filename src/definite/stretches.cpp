#include "definite/stretches.hpp"

#include "exact/fraction.hpp"
#include "exact/real_factors.hpp"
#include "formula/usual_signs.hpp"

namespace antideriv::detail {
namespace {

Exact exact_power(const Exact& base, const Exact& exponent, ParameterPoint& point) {
  if (base.is_zero()) return 0;
  const Formula::Powers powers = point.power(base, exponent).powers();
  Exact result = powers.coefficient;
  for (const auto& [factor, own] : powers.factors) {
    if (factor.kind() != Formula::Kind::number) return power(base, exponent);
    result *= power(factor.number(), own);
  }
  return result;
}

double rough_at(const Extended& y, ParameterPoint& point) {
  return y.infinite != 0 ? y.infinite * HUGE_VAL : point.rough(y.value);
}

std::vector<Exact> roots_between(ExactPolynomial base, const Extended& low, const Extended& high,
                                 ParameterPoint& point) {
  for (const Extended& end : {low, high}) {
    if (end.infinite == 0 && base(end.value).is_zero()) base = base / ExactPolynomial{-end.value, 1};
  }
  std::vector<Exact> inside;
  if (base.degree() < 1) return inside;
  std::vector<ComplexBall> coefficients;
  for (const Exact& c : base.coefficients()) coefficients.push_back(point.value(c));
  const std::vector<ComplexBall> roots = numeric_roots(coefficients, 192);
  for (std::size_t i = 0; i < roots.size() && roots[i].im == 0; ++i) {
    const double y = roots[i].re.rough();
    if (!(rough_at(low, point) < y && y < rough_at(high, point))) continue;
    std::optional<Exact> root = has_symbols(base) ? std::nullopt : real_root(base, i);
    for (const ExactComplex& z :
         !root && base.degree() <= 2 ? small_roots(base) : std::vector<ExactComplex>()) {
      if (!root || std::abs(point.rough(z.re) - y) < std::abs(point.rough(*root) - y)) root = z.re;
    }
    if (!root) throw Error(Status::unsupported, "a root inside the range has no formula in the parameters");
    inside.push_back(*root);
  }
  return inside;
}

// A base has one sign on a stretch only if it has that sign at both ends.
void assume_end_signs(const ExactPolynomial& base, const Stretch& stretch, ParameterPoint& point) {
  for (const Extended& end : {stretch.low, stretch.high}) {
    const Exact value = end.infinite != 0 ? base.lead() : base(end.value);
    static_cast<void>(point.sign(value.is_zero() ? base.derivative()(end.value) : value));
  }
}

void add_stretches(const ExactSum& sum, int side, const Extended& from, const Extended& to,
                   ParameterPoint& point, std::vector<Stretch>& stretches) {
  const ExactForm form(sum, side, true);
  const auto& variable = sum.variable;
  const int direction = point.sign(variable.slope) * side;
  const auto y_at = [&](const Extended& x) -> Extended {
    if (x.infinite != 0) return {0, x.infinite * direction};
    return {exact_power((variable.offset + variable.slope * x.value) * side, variable.power, point)};
  };
  std::vector<std::pair<Extended, Extended>> cuts{{y_at(from), from}, {y_at(to), to}};
  if (direction < 0) std::swap(cuts[0], cuts[1]);
  for (const ExactPolynomial& base : form.bases()) {
    for (const Exact& y : roots_between(base, cuts[0].first, cuts[1].first, point)) {
      const Exact u = exact_power(y, 1 / variable.power, point) * side;
      cuts.emplace_back(Extended{y}, Extended{(u - variable.offset) / variable.slope});
    }
  }
  std::sort(cuts.begin(), cuts.end(), [&](const auto& a, const auto& b) {
    return rough_at(a.first, point) < rough_at(b.first, point);
  });
  for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
    Stretch stretch{cuts[i].second, cuts[i + 1].second, cuts[i].first, cuts[i + 1].first, {}};
    if (direction < 0) std::swap(stretch.from, stretch.to);
    if (cuts.size() > 2) static_cast<void>(order_at(stretch.low, stretch.high, point));
    std::vector<int> signs;
    for (const ExactPolynomial& base : form.bases()) {
      signs.push_back(point.rough(base(point_inside(stretch.low, stretch.high))) < 0 ? -1 : 1);
      assume_end_signs(base, stretch, point);
    }
    stretch.parts = form.parts(signs, [&](const Exact& constant) { return point.sign(constant); });
    stretches.push_back(std::move(stretch));
  }
}

}  // namespace

int order_at(const Extended& a, const Extended& b, ParameterPoint& point) {
  if (a.infinite != 0 || b.infinite != 0) return std::clamp(b.infinite - a.infinite, -1, 1);
  return point.sign(b.value - a.value);
}

std::vector<Stretch> stretches_of(const ExactSum& sum, const Extended& from, const Extended& to,
                                  ParameterPoint& point) {
  std::vector<Stretch> stretches;
  if (sum.variable.power == 1) {
    add_stretches(sum, 1, from, to, point, stretches);
    return stretches;
  }
  if (point.sign(sum.variable.power) < 0)
    throw Error(Status::unsupported, "a base is a polynomial in a negative power of the variable");
  const Extended origin{-sum.variable.offset / sum.variable.slope};
  const int above = point.sign(sum.variable.slope);
  const bool starts_below = order_at(from, origin, point) > 0, ends_above = order_at(origin, to, point) > 0;
  if (starts_below) add_stretches(sum, -above, from, ends_above ? origin : to, point, stretches);
  if (ends_above) add_stretches(sum, above, starts_below ? origin : from, to, point, stretches);
  return stretches;
}

std::vector<Exact> convergence_conditions(const Stretch& stretch) {
  std::vector<Exact> conditions;
  for (const ExactPart& part : stretch.parts) {
    for (const Extended& end : {stretch.low, stretch.high}) {
      // The part behaves as distance^exponent, and at infinity as y^exponent.
      Exact exponent = end.infinite != 0 ? part.numerator_degree() : 0;
      for (const Factor<Exact>& factor : part.factors) {
        if (end.infinite != 0) exponent += factor.exponent * factor.base.degree();
        if (end.infinite == 0 && factor.base(end.value).is_zero()) exponent += factor.exponent;
      }
      if (end.infinite == 0) {
        const bool has_zero =
            part.numerator.is_zero() && (part.wave.phase + part.wave.frequency * end.value).is_zero();
        conditions.push_back(exponent + 1 + (has_zero ? part.wave_degree : 0));
      } else if (!part.wave.rate.is_zero()) {
        conditions.push_back(-part.wave.rate * end.infinite);
      } else {
        conditions.push_back(-exponent - 1 + (part.wave.oscillates() ? part.wave_degree : 0));
      }
    }
  }
  return conditions;
}

}  // namespace antideriv::detail
