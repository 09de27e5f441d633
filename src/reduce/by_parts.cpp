// Logarithms: the recurrences give an algebraic antiderivative G of their cofactor, and the integral of G
// times their derivative has one logarithm less. What the recurrences leave must be zero, or the derivative
// of the one logarithm.
#include "reduce/solver.hpp"

namespace antideriv::detail {
namespace {

constexpr int max_logarithms_by_parts = 12;  // Several logarithms make the work grow exponentially.

ExactPolynomial real_coefficients(const Polynomial<ExactComplex>& polynomial) {
  return polynomial.mapped([](const ExactComplex& z) { return z.re; });
}

Product<Exact> argument_of(const ExactPart& part, const ExactLogarithm& logarithm) {
  Product<Exact> argument{{1}, {}, 0};
  for (std::size_t j = 0; j < part.factors.size(); ++j) {
    if (!logarithm.counts[j].is_zero())
      argument.factors.push_back({part.factors[j].base, logarithm.counts[j]});
  }
  return argument;
}

// The c for which the rest is c times the derivative of log(argument).
std::optional<Exact> multiple_of_derivative(const Product<ExactComplex>& rest,
                                            const Product<Exact>& argument) {
  ExactPolynomial top = real_coefficients(rest.numerator) * product_of_bases(argument.factors);
  ExactPolynomial bottom = logarithmic_derivative(argument, 0);
  for (const Factor<ExactComplex>& factor : rest.factors) {
    if (!(factor.exponent == -1)) return std::nullopt;
    bottom = bottom * real_coefficients(factor.base);
  }
  if (!(rest.rate == 0) || bottom.is_zero() || !(top * bottom.lead() == bottom * top.lead()))
    return std::nullopt;
  return top.lead() / bottom.lead();
}

// The part's shape with the value S D W of the reduction.
ExactPart algebraic_part(ExactPart part, const Product<ExactComplex>& input,
                         const Polynomial<ExactComplex>& multiplier) {
  part.numerator = real_coefficients(multiplier);
  part.sine_numerator = real_coefficients(multiplier * ExactComplex{0, 1});
  for (Factor<Exact>& factor : part.factors) {
    const auto kept = std::find_if(
        input.factors.begin(), input.factors.end(),
        [&](const Factor<ExactComplex>& other) { return real_coefficients(other.base) == factor.base; });
    factor.exponent = kept == input.factors.end() ? 0 : kept->exponent.re + 1;
  }
  return part;
}

// Cancels the simple poles at which the numerator vanishes.
void divide_by(ExactPart& part, Factor<Exact>& factor) {
  if (factor.exponent.is_zero() && (part.numerator % factor.base).is_zero() &&
      (part.sine_numerator % factor.base).is_zero()) {
    part.numerator = part.numerator / factor.base;
    part.sine_numerator = part.sine_numerator / factor.base;
  } else {
    factor.exponent += -1;
  }
}

}  // namespace

std::optional<Solution> Solver::solve_part(ExactPart part, const std::vector<Formula>& logarithms,
                                           const Substitution& substitution) const {
  Formula product = 1;
  std::vector<std::size_t> present;
  int total = 0;
  for (std::size_t i = 0; i < logarithms.size(); ++i) {
    product = product * raised(logarithms[i], part.logarithms[i].power);
    total += part.logarithms[i].power;
    if (part.logarithms[i].power > 0) present.push_back(i);
  }
  if (part.numerator_degree() < 0) return Solution();
  if (present.empty()) {
    std::erase_if(part.factors, [](const Factor<Exact>& power) { return power.exponent.is_zero(); });
    return part.wave.varies() ? solve_wave(part, substitution)
                              : solve({part.numerator, part.factors, 0}, substitution);
  }
  if (present.size() > 1 && total > max_logarithms_by_parts)
    throw Error(Status::limit, "several logarithms have powers that sum to more than 12");

  const Product<ExactComplex> input = complex_product(part);
  const Reduced<ExactComplex> reduced = reduce(input);
  Solution solution{real_value(reduced.algebraic, input.factors, 1, part.wave, substitution) * product,
                    Method::elementary,
                    {}};
  if (!reduced.rest.numerator.is_zero()) {
    const ExactLogarithm& only = part.logarithms[present[0]];
    const auto multiple =
        present.size() == 1 ? multiple_of_derivative(reduced.rest, argument_of(part, only)) : std::nullopt;
    if (!multiple)
      throw Error(
          Status::unsupported,
          "by parts, the logarithm leaves a dilogarithm or a higher function; 'integrate' gives the value");
    solution.formula = solution.formula + product * logarithms[present[0]] * (*multiple / (only.power + 1));
  }
  if (!variables_.empty()) solution.notes.push_back({"by parts, split off", {}, 0, solution.formula, 0, {}});
  for (const std::size_t i : present) {
    ExactPart next = algebraic_part(part, input, reduced.algebraic);
    ExactLogarithm& logarithm = next.logarithms[i];
    next.multiply(logarithmic_derivative(argument_of(part, logarithm), 0) * Exact(-logarithm.power--));
    for (std::size_t j = 0; j < next.factors.size(); ++j) {
      if (!logarithm.counts[j].is_zero()) divide_by(next, next.factors[j]);
    }
    const std::optional<Solution> rest = solve_part(next, logarithms, substitution);
    if (!rest) return std::nullopt;
    solution.add(*rest);
  }
  return solution;
}

}  // namespace antideriv::detail
