#include "reduce/sum_solver.hpp"

#include "exact/places.hpp"

namespace antideriv::detail {
namespace {

std::vector<ExactPolynomial> printed_bases(const ExactSum& sum, const ExactPolynomial& u,
                                           const std::vector<ExactPart>& parts) {
  if (!(sum.variable.power == 1)) return {u};
  std::vector<ExactPolynomial> bases;
  if (!(u == ExactPolynomial{0, 1})) return bases;
  for (const ExactPart& part : parts) {
    for (const Factor<Exact>& factor : part.factors) {
      if (!factor.exponent.is_zero()) bases.push_back(factor.base);
    }
  }
  return bases;
}

// The root of a line among the factors, first of one with a whole power.
std::optional<Exact> jump_of(const Formula& piecewise_constant) {
  std::optional<Exact> root;
  for (const auto& [base, exponent] : piecewise_constant.powers().factors) {
    if (base.is_polynomial_in_x() && base.polynomial().degree() == 1 && (!root || exponent.is_whole()))
      root = root_of_line(base.polynomial());
  }
  return root;
}

Formula joined(const Formula& antiderivative, const Formula& piecewise_constant) {
  const std::optional<Exact> jump = jump_of(piecewise_constant);
  try {
    return jump ? antiderivative - at_number(antiderivative, *jump) : antiderivative;
  } catch (const Error& error) {
    if (error.status() != Status::domain) throw;
    return antiderivative;  // It is infinite there.
  }
}

}  // namespace

SumSolver::SumSolver(const ExactSum& sum, int side, const std::vector<ExactPart>& parts,
                     const FormRequest& request, std::optional<Ball> sample)
    : variables_(request.with_notes ? request.variables : std::vector<std::string>()),
      u_(ExactPolynomial{sum.variable.offset, sum.variable.slope} * side),
      side_(side),
      flips_(sum.variable.sign_below_zero < 0),
      y_is_x_(sum.variable.power == 1 && u_ == ExactPolynomial{0, 1}),
      in_x_(request.variables[0], printed_bases(sum, u_, parts), std::move(sample)),
      in_y_(in_x_, {u_, sum.variable.power}, {{1}, 1}) {}

Formula SumSolver::constant_of(const ExactPart& part) const {
  Formula constant = unit_power(part.half_turns) * (in_x_.is_symbolic() ? 1 : u_[1].sign());
  for (const ConstantPower& factor : part.constants) {
    constant = constant * (factor.base == exp(Exact(1)) ? Formula::call("exp", {factor.exponent})
                                                        : raised(factor.base, factor.exponent));
  }
  return constant;
}

std::optional<Solution> SumSolver::solve(const std::vector<FormalPart>& parts, const Style& style,
                                         bool joins) const {
  const Solver solver(style, variables_);
  Solution sum;
  if (!y_is_x_ && !variables_.empty())
    sum.notes.push_back({"substitute", variables_[0], 0, in_y_.top(), 0, variables_[1]});
  for (const auto& [part, factor, branches] : parts) {
    std::vector<Formula> logarithms;
    logarithms.reserve(part.logarithms.size());
    for (const ExactLogarithm& logarithm : part.logarithms)
      logarithms.push_back(written_logarithm(logarithm, in_y(), u() * side_, side_ < 0 && flips_));
    std::optional<Solution> next = solver.solve_part(part, logarithms, in_y().with_branches(branches));
    if (!next) return std::nullopt;
    const Formula constant = constant_of(part) * factor;
    std::vector<Formula> terms = (joins ? joined(next->formula, factor) : next->formula).terms();
    for (Formula& term : terms) term = term * constant;
    next->formula = Formula::sum(terms);
    if (!variables_.empty() && constant.key() != Formula(1).key())
      sum.notes.push_back({"constant factor", {}, 0, constant, 0, {}});
    sum.add(*next);
  }
  return sum;
}

Formula SumSolver::as_integrals(const std::vector<ExactPart>& parts) const {
  std::vector<Formula> terms;
  for (const ExactPart& part : parts) {
    if (!part.logarithms.empty())
      throw Error(Status::unsupported,
                  "in double the formula would lose more than three digits; 'integrate' gives the value");
    WaveIntegral integral{{part.numerator, part.factors, 0}, part.wave, 0};
    std::erase_if(integral.product.factors,
                  [](const Factor<Exact>& factor) { return factor.exponent.is_zero(); });
    // Every part has all bases, so that all start from the same point.
    integral.start = regular_point({{1}, part.factors, 0}, in_y());
    std::vector<WaveIntegral> integrals;
    for (const bool is_sine : {false, true}) {
      integral.wave.is_sine = is_sine;
      integral.product.numerator = is_sine ? part.sine_numerator : part.numerator;
      if (!integral.product.numerator.is_zero()) integrals.push_back(integral);
    }
    terms.push_back(constant_of(part) *
                    Formula::with_integrals(static_cast<int>(terms.size()), integrals, in_y().top()));
  }
  return Formula::sum(terms);
}

std::vector<std::string> variable_names(const std::string& variable,
                                        const std::vector<std::string>& parameters) {
  std::vector<std::string> variables{variable};
  for (int i = 0; variables.size() < max_substitution_depth + 5; ++i) {
    const std::string name = "tuvwyz"[i % 6] + (i < 6 ? "" : std::to_string(i / 6));
    if (name != variable && std::find(parameters.begin(), parameters.end(), name) == parameters.end())
      variables.push_back(name);
  }
  return variables;
}

}  // namespace antideriv::detail
