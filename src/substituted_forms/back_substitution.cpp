#include "substituted_forms/back_substitution.hpp"

#include "exact/coprime.hpp"
#include "exact/fraction.hpp"
#include "text/read/constants.hpp"

namespace antideriv::detail {
namespace {

// Polynomials and numbers among the terms become one polynomial.
Formula with_joined_polynomials(const Formula& sum, const std::string& variable) {
  ExactPolynomial whole;
  std::vector<Formula> others;
  for (const Formula& term : sum.terms()) {
    const Formula::Powers powers = term.powers();
    ExactPolynomial product{powers.coefficient};
    for (const auto& [base, exponent] : powers.factors) {
      const bool is_small = base.is_polynomial_in_x() && exponent.is_whole() && exponent > 0 && exponent <= 4;
      product = is_small ? product * whole_power(base.polynomial(), exponent.to_int()) : ExactPolynomial();
    }
    if (product.is_zero()) others.push_back(term);
    whole = whole + product;
  }
  return Formula::polynomial(whole, variable) + Formula::sum(others);
}

// sin(line + quarters pi / 2), without whole quarter turns in the argument.
Formula sine_of_line(ExactPolynomial line, Exact quarters, const std::string& variable) {
  Exact rest = line[0];
  for (const auto& [multiple, atom] : take_linear_terms(rest, Atom::Kind::pi)) {
    if (!(2 * multiple).is_whole()) continue;
    quarters += 2 * multiple;
    line = ExactPolynomial{rest, line[1]};
  }
  return Formula::call((quarters / 2).is_whole() ? "sin" : "cos", {Formula::polynomial(line, variable)}) *
         power(Exact(-1), (quarters / 2).floor());
}

class BackSubstitution {
 public:
  BackSubstitution(const Change& change, std::string variable, bool is_modulo_pi)
      : kind_(change.t_of_x.kind == Expression::Kind::call ? change.t_of_x.name : ""),
        variable_(std::move(variable)),
        t_(formula_of(change.t_of_x, variable_)) {
    if (change.t_of_x.kind == Expression::Kind::power) {
      root_ = {formula_of(change.t_of_x.operands[0], variable_),
               formula_of(change.t_of_x.operands[1], variable_).number()};
    }
    if (kind_.empty()) return;
    angle_ = t_.operands()[0];
    if (kind_ == "exp") return;
    const Formula sine = sine_of_line(angle_.polynomial(), 0, variable_),
                  cosine = sine_of_line(angle_.polynomial(), 1, variable_);
    const Formula call = sine.powers().factors[0].first;
    const Formula tangent = raised(Formula::call("tan", call.operands()), call.name() == "sin" ? 1 : -1) *
                            (call.name() == "sin" ? 1 : -1);
    cosine_ = is_modulo_pi ? Formula::call("Abs", {cosine.powers().factors[0].first}) : cosine;
    sine_ = is_modulo_pi ? sine * Formula::call("sign", {cosine}) : sine;
    t_ = kind_ == "tan" ? tangent : sine_;
    if (is_modulo_pi) angle_ = Formula::call("atan", {tangent});
  }

  [[nodiscard]] const Formula& angle() const { return angle_; }

  [[nodiscard]] Formula of(const Formula& formula) const {
    const auto kind = formula.kind();
    if (formula.is_polynomial_in_x() || kind == Formula::Kind::power || kind == Formula::Kind::product)
      return product(formula.powers());
    if (kind == Formula::Kind::call) {
      const std::string& name = formula.name();
      const bool is_of_t =
          formula.operands().size() == 1 && formula.operands()[0].polynomial() == ExactPolynomial{0, 1};
      if (is_of_t && (name == "a" + kind_ || (name == "log" && kind_ == "exp"))) return angle_;
      if (name == "log" && kind_ == "tan" && formula.operands()[0].polynomial() == ExactPolynomial{1, 0, 1})
        return -2 * Formula::call("log", {cosine_});
      if (const auto error_function = name == "lowergamma" && root_ ? from_gamma(formula) : std::nullopt)
        return *error_function;
      if (const auto legendre =
              kind_ == "sin" && name.starts_with("ellipr") ? from_carlson(formula) : std::nullopt)
        return *legendre;
    }
    Formula result = formula.mapped([&](const Formula& operand) { return of(operand); });
    return kind == Formula::Kind::sum && result.terms().size() <= 4
               ? with_joined_polynomials(result, variable_)
               : result;
  }

 private:
  [[nodiscard]] Formula power_of_t(const Exact& exponent) const {
    if (exponent.is_zero()) return 1;
    if (kind_ == "exp")
      return Formula::call("exp", {Formula::polynomial(angle_.polynomial() * exponent, variable_)});
    return root_ ? raised(root_->first, root_->second * exponent) : raised(t_, exponent);
  }

  [[nodiscard]] Formula polynomial(const ExactPolynomial& own) const {
    std::vector<Formula> terms;
    for (int k = 0; k <= own.degree(); ++k) terms.push_back(own[k] * power_of_t(k));
    return with_joined_polynomials(Formula::sum(terms), variable_);
  }

  // The powers of t and of the factors of cos^2, which are positive, are taken out of each base.
  [[nodiscard]] Formula product(const Formula::Powers& powers) const {
    const std::vector<ExactPolynomial> positive = kind_ == "sin"
                                                      ? std::vector<ExactPolynomial>{{1, 1}, {1, -1}}
                                                  : kind_ == "tan" ? std::vector<ExactPolynomial>{{1, 0, 1}}
                                                                   : std::vector<ExactPolynomial>();
    std::vector<Exact> counts(positive.size());
    Exact of_t;
    Formula result = powers.coefficient;
    for (const auto& [base, exponent] : powers.factors) {
      if (!base.is_polynomial_in_x()) {
        result = result * raised(of(base), exponent);
        continue;
      }
      ExactPolynomial rest = base.polynomial();
      for (std::size_t j = 0; j < positive.size(); ++j)
        counts[j] += exponent * remove_factor(rest, positive[j]);
      if (exponent.is_whole() || kind_ == "exp" || root_ || rest == ExactPolynomial{0, 1})
        of_t += exponent * remove_factor(rest, {0, 1});
      result = result * raised(polynomial(rest), exponent);
    }
    if (kind_ == "tan" && !counts[0].is_zero()) {
      const bool is_sine = of_t.is_whole();
      return result * (is_sine ? raised(sine_, of_t) : power_of_t(of_t)) *
             raised(cosine_, -2 * counts[0] - (is_sine ? of_t : 0));
    }
    if (kind_ == "sin") {
      const Exact gap = counts[0] - counts[1];
      const Exact shared = !gap.is_whole() || counts[0].is_zero() || counts[1].is_zero() ? 0
                           : gap > 0                                                     ? counts[1]
                                                                                         : counts[0];
      result = result * raised(cosine_, 2 * shared) * raised(1 + t_, counts[0] - shared) *
               raised(1 - t_, counts[1] - shared);
    }
    return result * power_of_t(of_t);
  }

  // DLMF 8.4.1
  [[nodiscard]] std::optional<Formula> from_gamma(const Formula& call) const {
    const Formula::Powers argument = call.operands()[1].powers();
    const Exact half(1, 2);
    if (!(call.operands()[0].number() == half) || argument.factors.size() != 1 ||
        !(argument.factors[0].second == 1))
      return std::nullopt;
    const ExactPolynomial& line = argument.factors[0].first.polynomial();
    if (line.degree() != 1 || !line[0].is_zero()) return std::nullopt;
    return power(Exact::pi(), half) *
           Formula::call("erf", {raised(argument.coefficient * line[1], half) * power_of_t(half)});
  }

  // The m of 1 - m t^2.
  static std::optional<Exact> parameter_of(const Formula& formula) {
    ExactPolynomial whole;
    for (const Formula& term : formula.terms()) {
      ExactPolynomial own{term.powers().coefficient};
      for (const auto& [base, exponent] : term.powers().factors) {
        if (!base.is_polynomial_in_x() || !(exponent == 1 || exponent == 2)) return std::nullopt;
        own = own * whole_power(base.polynomial(), exponent.to_int());
      }
      whole = whole + own;
    }
    return whole.without(2) == ExactPolynomial{1} ? std::optional(-whole[2]) : std::nullopt;
  }

  // DLMF 19.25.5, 19.25.9 and 19.25.14. Legendre's integrals go on past a quarter turn.
  [[nodiscard]] std::optional<Formula> from_carlson(const Formula& call) const {
    std::vector<Exact> m;
    for (const Formula& operand : call.operands()) {
      const std::optional<Exact> own = parameter_of(operand);
      if (!own) return std::nullopt;
      m.push_back(*own);
    }
    if (!(m[0] == 1)) std::swap(m[0], m[1]);
    if (!(m[0] == 1) || !m[2].is_zero()) return std::nullopt;
    const Formula first = Formula::call("elliptic_f", {angle_, m[1]});
    if (call.name() == "elliprf") return first / t_;
    const Formula difference = m.size() == 3 ? first - Formula::call("elliptic_e", {angle_, m[1]})
                                             : Formula::call("elliptic_pi", {m[3], angle_, m[1]}) - first;
    return 3 / m[m.size() == 3 ? 1 : 3] * difference * raised(t_, -3);
  }

  std::string kind_, variable_;
  Formula t_, angle_, sine_, cosine_;
  std::optional<std::pair<Formula, Exact>> root_;  // t as a power.
};

}  // namespace

Formula formula_of(const Expression& tree, const std::string& variable) {
  if (!trees::has_variable(tree)) return Formula::of(constant_value(tree, {}));
  if (const auto own = SubstitutionContext().rational_function(tree); own && own->is_polynomial())
    return Formula::polynomial(own->top(), variable);
  std::vector<Formula> in;
  in.reserve(tree.operands.size());
  for (const Expression& operand : tree.operands) in.push_back(formula_of(operand, variable));
  if (tree.kind == Expression::Kind::sum) return Formula::sum(in);
  if (tree.kind == Expression::Kind::product) return Formula::product(in);
  if (tree.kind == Expression::Kind::power) return raised(in[0], in[1].number());
  if (tree.name == "cos") return sine_of_line(in[0].polynomial(), 1, variable);
  return tree.name == "sqrt" ? raised(in[0], Exact(1, 2)) : Formula::call(tree.name, in);
}

Formula substituted_back(const Formula& formula, const Change& change, const std::string& variable) {
  return BackSubstitution(change, variable, false).of(formula);
}

bool is_trigonometric(const Change& change) {
  return !change.period.is_zero();
}

Formula joined_over_periods(const Formula& formula, const Formula& rise, const Change& change,
                            const std::string& variable) {
  const BackSubstitution back(change, variable, true);
  const ExactPolynomial angle = formula_of(change.t_of_x.operands[0], variable).polynomial();
  return back.of(formula) +
         rise / Exact::pi() * (angle[1] * Formula::polynomial({0, 1}, variable) - back.angle());
}

}  // namespace antideriv::detail
