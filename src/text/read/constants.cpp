#include "text/read/constants.hpp"

#include "text/read/expand.hpp"

namespace antideriv::detail {
namespace {

// The size and the argument over pi of a product of powers of constants.
std::pair<Exact, Exact> polar_form(const std::vector<WrittenPower>& powers) {
  std::pair<Exact, Exact> product{1, 0};
  for (const WrittenPower& factor : powers) {
    auto [size, turns] = polar_form(factor.group);
    if (!factor.base.empty() && factor.base.begin()->second.has_symbols()) {
      size = factor.base.begin()->second;
      if (factor.branch == Branch::odd)
        throw Error(Status::unsupported, "the sign of " + size.text() + " is not known");
      if (factor.branch == Branch::even) size = power(size * size, Exact(1, 2));
    } else if (!factor.base.empty()) {
      size = abs(factor.base.begin()->second);
      turns = factor.base.begin()->second.sign() < 0 ? 1 : 0;
    }
    turns += 2 * ((1 - turns) / 2).floor();
    if (factor.logarithms > 0)
      throw Error(Status::unsupported, "a constant has the logarithm of a complex number");
    product.first *= power(size, factor.exponent);
    if (factor.branch != Branch::even)
      product.second += factor.branch == Branch::odd && turns == 1 ? turns : turns * factor.exponent;
  }
  return product;
}

ExactComplex complex_exp(const ExactComplex& z) {
  return ExactComplex{cos(z.im), sin(z.im)} * exp(z.re);
}

// exp and its kin, and a positive number's power, at an argument that is not real.
std::optional<ExactComplex> exponential_value(const Expression& tree, std::string_view text) {
  const std::string& name = tree.name;
  const bool is_power = tree.kind == Expression::Kind::power;
  const bool is_circular = name == "cos" || name == "sin";
  if (!is_power && !is_circular && name != "exp" && name != "cosh" && name != "sinh") return std::nullopt;
  if (tree.operands.empty() || !has_symbol(tree.operands.back())) return std::nullopt;
  ExactComplex z = constant_value(tree.operands.back(), text);
  if (z.im.is_zero()) return std::nullopt;
  if (is_power) {
    const ExactComplex base = constant_value(tree.operands[0], text);
    if (!base.im.is_zero() || base.re <= 0)
      refuse(tree, text, "has a complex exponent, and a base that is not positive");
    return complex_exp(z * log(base.re));
  }
  if (name == "exp") return complex_exp(z);
  if (is_circular) z = z * ExactComplex{0, 1};
  const ExactComplex half = (complex_exp(z) + complex_exp(-z) * Exact(name[0] == 'c' ? 1 : -1)) * Exact(1, 2);
  return name == "sin" ? half * ExactComplex{0, -1} : half;
}

}  // namespace

Complex<Exact> constant_value(const Expression& tree, std::string_view text) {
  if (tree.kind == Expression::Kind::number) return tree.number;
  if (tree.kind == Expression::Kind::power && tree.operands[1].kind == Expression::Kind::number &&
      tree.operands[1].number == -1) {
    return Complex<Exact>(1) / constant_value(tree.operands[0], text);
  }
  if (tree.kind == Expression::Kind::sum || tree.kind == Expression::Kind::product) {
    Complex<Exact> result = tree.kind == Expression::Kind::sum ? 0 : 1;
    for (const Expression& operand : tree.operands) {
      const Complex<Exact> value = constant_value(operand, text);
      result = tree.kind == Expression::Kind::sum ? result + value : result * value;
    }
    return result;
  }
  if (const auto value = exponential_value(tree, text)) return *value;
  Complex<Exact> sum;
  for (const WrittenTerm& term : expand(tree, text, {})) {
    const auto [size, turns] = polar_form(term.powers);
    const Exact angle = turns * Exact::pi();
    sum += (turns.is_zero() ? Complex<Exact>(1) : Complex<Exact>{cos(angle), sin(angle)}) *
           (term.coefficient * size);
  }
  return sum;
}

}  // namespace antideriv::detail
