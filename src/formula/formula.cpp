#include "formula/formula.hpp"

#include "exact/fraction.hpp"

namespace antideriv::detail {
namespace {

using FormulaKind = Formula::Kind;

bool is_imaginary_unit(const Formula& formula) {
  return formula.kind() == FormulaKind::symbol && formula.name() == "I";
}

// A higher power of a number is shorter as it stands.
constexpr int max_folded_exponent = 2000;

// A parameter's sign is not known, so its powers stay apart from the coefficient.
bool folds(const Formula& base, const Exact& exponent) {
  if (base.kind() != FormulaKind::number) return false;
  if (base.number() == 1) return true;
  if (exponent.is_whole()) return abs(exponent) <= max_folded_exponent;
  // The exact field would rationalise the root of an algebraic number, which makes it far longer.
  if (const Fraction* own = base.number().fraction();
      own != nullptr && std::any_of(own->atoms.begin(), own->atoms.end(),
                                    [](const auto& atom) { return atom->kind == Atom::Kind::algebraic; }))
    return false;
  return !base.number().has_symbols() && base.number().sign() >= 0 && !exponent.has_symbols() &&
         abs(exponent) <= max_folded_exponent;
}

}  // namespace

Formula::Formula(Node node) {
  std::vector<std::string> parts;
  for (const Exact& c : node.polynomial.coefficients()) parts.push_back(c.text());
  for (const Formula& operand : node.operands) parts.push_back(operand.key());
  if (node.kind == FormulaKind::sum || node.kind == FormulaKind::product)
    std::sort(parts.begin(), parts.end());
  node.key = static_cast<char>('A' + static_cast<int>(node.kind)) + node.name +
             (node.number.is_zero() ? "" : node.number.text());
  for (std::size_t i = 0; i < parts.size(); ++i)
    node.key += (i == 0 ? "[" : ",") + parts[i] + (i + 1 == parts.size() ? "]" : "");
  node_ = std::make_shared<const Node>(std::move(node));
}

Formula::Formula(const Exact& value) : Formula(Node{.kind = FormulaKind::number, .number = value}) {}

Formula Formula::imaginary_unit() {
  return Formula(Node{.kind = FormulaKind::symbol, .name = "I"});
}

Formula Formula::bound_root() {
  return Formula(Node{.kind = FormulaKind::symbol, .name = std::string(bound_name)});
}

Formula Formula::of(const Complex<Exact>& z) {
  return z.re + z.im * imaginary_unit();
}

Formula Formula::polynomial(const ExactPolynomial& polynomial, const std::string& variable) {
  if (polynomial.degree() < 1) return polynomial[0];
  return Formula(Node{.kind = FormulaKind::polynomial, .name = variable, .polynomial = polynomial});
}

Formula Formula::call(const std::string& name, std::vector<Formula> arguments) {
  const bool is_odd = name == "atan" || name == "atanh" || name == "asin" || name == "asinh";
  if (is_odd && arguments[0].is_zero()) return 0;
  if (is_odd && arguments[0].powers().coefficient.numerator().text().starts_with('-'))
    return -call(name, {-arguments[0]});
  return Formula(Node{.kind = FormulaKind::call, .name = name, .operands = std::move(arguments)});
}

Formula Formula::root_sum(const ExactPolynomial& polynomial, const Formula& body) {
  return Formula(Node{.kind = FormulaKind::root_sum, .polynomial = polynomial, .operands = {body}});
}

Formula Formula::root_of(const ExactPolynomial& polynomial, int index) {
  return Formula(Node{.kind = FormulaKind::root_of, .number = index, .polynomial = polynomial});
}

Formula Formula::with_integrals(const Formula& named, std::vector<WaveIntegral> integrals,
                                const Formula& end) {
  return Formula(Node{.kind = FormulaKind::call,
                      .name = "named",
                      .operands = {named, end},
                      .integrals = std::move(integrals)});
}

Formula::Powers Formula::powers() const {
  if (kind() == FormulaKind::number) return {number(), {}};
  if (kind() == FormulaKind::power) return {1, {{operands()[0], number()}}};
  if (kind() != FormulaKind::product) return {1, {{*this, 1}}};
  Powers all{number(), {}};
  for (const Formula& factor : operands()) all.factors.push_back(factor.powers().factors[0]);
  return all;
}

std::vector<Formula> Formula::terms() const {
  if (kind() == FormulaKind::sum) return operands();
  return is_zero() ? std::vector<Formula>() : std::vector{*this};
}

Formula Formula::from(const Powers& powers) {
  Exact coefficient = powers.coefficient;
  std::vector<Formula> factors;
  // Roots of a product or of a power may have come together to a whole power, which is taken apart.
  const auto is_nested = [](const std::pair<Formula, Exact>& factor) {
    return factor.second.is_whole() && !factor.second.is_zero() &&
           (factor.first.kind() == FormulaKind::product || factor.first.kind() == FormulaKind::power);
  };
  if (std::any_of(powers.factors.begin(), powers.factors.end(), is_nested)) {
    for (const auto& [base, exponent] : powers.factors) factors.push_back(raised(base, exponent));
    factors.emplace_back(coefficient);
    return product(factors);
  }
  for (auto [base, exponent] : powers.factors) {
    if (is_imaginary_unit(base) && exponent.is_whole()) {
      coefficient *= power(Exact(-1), (exponent / 2).floor());
      exponent += -2 * (exponent / 2).floor();
    }
    if (exponent.is_zero()) continue;
    if (folds(base, exponent)) {
      coefficient *= power(base.number(), exponent);
    } else {
      factors.push_back(
          exponent == 1 ? base
                        : Formula(Node{.kind = FormulaKind::power, .number = exponent, .operands = {base}}));
    }
  }
  if (coefficient.is_zero() || factors.empty()) return coefficient;
  if (factors.size() == 1 && coefficient == 1) return factors[0];
  if (factors.size() == 1 && factors[0].kind() == FormulaKind::sum) {
    return factors[0].mapped([&](const Formula& term) { return term * coefficient; });
  }
  return Formula(Node{.kind = FormulaKind::product, .number = coefficient, .operands = std::move(factors)});
}

Formula Formula::product(const std::vector<Formula>& factors) {
  Powers all;
  for (const Formula& factor : factors) {
    const Powers next = factor.powers();
    all.coefficient *= next.coefficient;
    for (const auto& entry : next.factors) {
      const auto same = std::find_if(all.factors.begin(), all.factors.end(), [&](const auto& known) {
        return known.first.key() == entry.first.key();
      });
      if (same == all.factors.end()) {
        all.factors.push_back(entry);
      } else {
        same->second += entry.second;
      }
    }
  }
  return from(all);
}

Formula Formula::sum(const std::vector<Formula>& terms) {
  std::vector<std::pair<Formula, Exact>> all;
  for (const Formula& given : terms) {
    for (const Formula& term : given.terms()) {
      Powers powers = term.powers();
      const Exact coefficient = std::exchange(powers.coefficient, 1);
      const Formula rest = from(powers);
      const auto same = std::find_if(all.begin(), all.end(),
                                     [&](const auto& known) { return known.first.key() == rest.key(); });
      if (same == all.end()) {
        all.emplace_back(rest, coefficient);
      } else {
        same->second += coefficient;
      }
    }
  }
  std::vector<Formula> kept;
  for (const auto& [rest, coefficient] : all) {
    if (!coefficient.is_zero()) kept.push_back(rest * coefficient);
  }
  if (kept.size() < 2) return kept.empty() ? 0 : kept[0];
  return Formula(Node{.kind = FormulaKind::sum, .operands = std::move(kept)});
}

Formula Formula::mapped(const std::function<Formula(const Formula&)>& change) const {
  if (operands().empty()) return *this;
  Node node = *node_;
  for (Formula& operand : node.operands) operand = change(operand);
  if (kind() == FormulaKind::sum) return sum(node.operands);
  if (kind() == FormulaKind::product) return product(node.operands) * number();
  if (kind() == FormulaKind::power) return raised(node.operands[0], number());
  return Formula(std::move(node));
}

Formula raised(const Formula& base, const Exact& exponent) {
  if (!exponent.is_whole()) {
    if (base.kind() == FormulaKind::number && base.number() == 1) return 1;
    // A positive constant comes out; SymPy 1.11 loops for ever on some that stay in.
    const Exact lead = base.is_zero() ? 0 : base.terms()[0].powers().coefficient;
    if (base.kind() == FormulaKind::number || lead.has_symbols() || abs(lead) == 1)
      return Formula::from({1, {{base, exponent}}});
    return Formula::from({1, {{base * (1 / abs(lead)), exponent}, {abs(lead), exponent}}});
  }
  Formula::Powers powers = base.powers();
  for (auto& factor : powers.factors) factor.second *= exponent;
  powers.factors.emplace_back(std::exchange(powers.coefficient, 1), exponent);
  return Formula::from(powers);
}

Formula at_number(const Formula& formula, const Exact& x) {
  if (formula.is_polynomial_in_x()) return formula.polynomial()(x);
  if (formula.kind() == Formula::Kind::power && formula.number().has_symbols() &&
      at_number(formula.operands()[0], x).is_zero())
    return 0;
  return formula.mapped([&](const Formula& operand) { return at_number(operand, x); });
}

Formula unit_power(const Exact& half_turns) {
  return (half_turns * 2).is_whole() ? raised(Formula::imaginary_unit(), half_turns * 2)
                                     : raised(-1, half_turns);
}

Formula logarithm(const Formula& product) {
  std::vector<Formula> terms;
  for (const auto& [base, exponent] : product.powers().factors) {
    if (base.kind() != FormulaKind::number) terms.push_back(exponent * Formula::call("log", {base}));
  }
  return Formula::sum(terms);
}

}  // namespace antideriv::detail
