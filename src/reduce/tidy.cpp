#include "reduce/tidy.hpp"

#include "exact/coprime.hpp"
#include "exact/real_factors.hpp"
#include "formula/expression_of.hpp"
#include "formula/usual_signs.hpp"

namespace antideriv::detail {
namespace {

constexpr int max_expanded_degree = 100;

Formula shorter(const Formula& first, const Formula& second) {
  if (first.key() == second.key()) return first;
  Shortest best(first);
  best.offer(second);
  return best.formula();
}

// The term without its coefficient and the whole powers of its polynomials.
Formula shape_of(const Formula& term) {
  Formula shape = 1;
  for (const auto& [base, exponent] : term.powers().factors)
    shape = shape * raised(base, base.is_polynomial_in_x() ? exponent - exponent.floor() : exponent);
  return shape;
}

// Terms of one shape over their common factors, if the rest is a polynomial of a moderate degree.
Formula combined(const std::vector<Formula>& terms, const Substitution& root) {
  Formula common = terms[0] / terms[0].powers().coefficient;
  for (const Formula& term : terms) {
    for (const auto& [base, exponent] : (term / common).powers().factors)
      common = exponent.is_whole() && exponent < 0 ? common * raised(base, exponent) : common;
  }
  ExactPolynomial sum;
  for (const Formula& term : terms) {
    const Formula::Powers rest = (term / common).powers();
    ExactPolynomial product{rest.coefficient};
    for (const auto& [base, exponent] : rest.factors) {
      if (!base.is_polynomial_in_x() || !exponent.is_whole() ||
          exponent * base.polynomial().degree() > max_expanded_degree)
        return Formula::sum(terms);
      product = product * whole_power(base.polynomial(), exponent.to_int());
    }
    sum = sum + product;
  }
  return common * root.power(sum);
}

// With parameters the bases may be negative, and only whole powers multiply.
Formula regrouped(const Formula& product, const Substitution& root) {
  Formula best = product;
  const Formula::Powers powers = product.powers();
  for (std::size_t i = 0; i < powers.factors.size(); ++i) {
    const auto& [first, exponent] = powers.factors[i];
    if (!first.is_polynomial_in_x() || (root.is_symbolic() && !exponent.is_whole())) continue;
    ExactPolynomial whole = first.polynomial();
    Formula apart = raised(first, exponent);
    for (std::size_t j = i + 1; j < powers.factors.size(); ++j) {
      const auto& [other, other_exponent] = powers.factors[j];
      if (!other.is_polynomial_in_x() || !(other_exponent == exponent)) continue;
      whole = whole * other.polynomial();
      apart = apart * raised(other, exponent);
      best = shorter(best, product / apart * raised(Formula::polynomial(whole, first.name()), exponent));
    }
  }
  return best.key() == product.key() ? product : regrouped(best, root);
}

// In a whole power of c x, the constant joins the coefficient.
Formula with_plain_monomials(const Formula& product) {
  Formula result = product;
  for (const auto& [base, exponent] : product.powers().factors) {
    const ExactPolynomial& line = base.polynomial();
    if (base.is_polynomial_in_x() && exponent.is_whole() && line.degree() == 1 && line[0].is_zero())
      result = result * raised(line[1] * Formula::polynomial({0, 1}, base.name()) / base, exponent);
  }
  return result;
}

// A polynomial with parameters may be sparse in powers of the line through its centre.
Formula centred(const Formula& formula) {
  const ExactPolynomial& given = formula.polynomial();
  const Exact centre = centre_of(given);
  if (centre.is_zero() || stride_of(given.shifted(centre, 1)) < 2) return formula;
  const ExactPolynomial line = factors_of({-centre, 1})[0];
  const ExactPolynomial sparse = given.shifted(centre, 1 / line[1]);
  std::vector<Formula> terms;
  for (int k = 0; k <= sparse.degree(); ++k)
    terms.push_back(sparse[k] * raised(Formula::polynomial(line, formula.name()), k));
  return shorter(formula, Formula::sum(terms));
}

Formula with_centred_polynomials(const Formula& formula) {
  const bool may_be_sparse =
      formula.is_polynomial_in_x() && formula.polynomial().degree() > 1 && has_symbols(formula.polynomial());
  return may_be_sparse ? centred(formula) : formula.mapped(with_centred_polynomials);
}

Formula tidied_inside(const Formula& formula, const Substitution& root) {
  Formula result = formula;
  if (formula.kind() == Formula::Kind::sum) {
    std::vector<std::pair<std::string, std::vector<Formula>>> groups;
    for (const Formula& term : formula.operands()) {
      const std::string shape = shape_of(term).key();
      const auto same =
          std::find_if(groups.begin(), groups.end(), [&](const auto& group) { return group.first == shape; });
      (same == groups.end() ? groups.emplace_back(shape, std::vector<Formula>()) : *same)
          .second.push_back(term);
    }
    std::vector<Formula> terms;
    terms.reserve(groups.size());
    for (const auto& [shape, group] : groups)
      terms.push_back(group.size() == 1 ? group[0] : shorter(combined(group, root), Formula::sum(group)));
    result = Formula::sum(terms);
  }
  result = result.mapped([&](const Formula& operand) { return tidied_inside(operand, root); });
  return result.kind() == Formula::Kind::product ? regrouped(with_plain_monomials(result), root) : result;
}

// A polynomial antiderivative that vanishes at a multiple root of its derivative has that root as a high
// factor.
Formula with_best_constant(const Formula& term, const Substitution& root) {
  const Formula::Powers powers = term.powers();
  ExactPolynomial whole{powers.coefficient};
  std::string variable;
  for (const auto& [base, exponent] : powers.factors) {
    if (!base.is_polynomial_in_x() || !exponent.is_whole() || exponent < 0 || exponent > max_expanded_degree)
      return term;
    whole = whole * whole_power(base.polynomial(), exponent.to_int());
    variable = base.name();
  }
  if (whole.degree() < 1) return 0;
  Formula best = shorter(term, Formula::polynomial(whole.without(0), variable));
  for (const ExactPolynomial& factor :
       whole.degree() > 1 ? factors_of(whole.derivative()) : std::vector<ExactPolynomial>()) {
    if (factor.degree() <= 2 && (whole % factor).degree() == 0)
      best = shorter(best, root.power(whole - whole % factor));
  }
  return best;
}

}  // namespace

Formula tidied(const Formula& formula, const Substitution& root) {
  std::vector<Formula> terms = tidied_inside(formula, root).terms();
  for (Formula& term : terms) term = with_best_constant(term, root);
  return with_centred_polynomials(Formula::sum(terms));
}

}  // namespace antideriv::detail
