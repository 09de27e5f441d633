#include "text/read/expand.hpp"

#include <fmt/core.h>

#include <antideriv/number/limits.hpp>

#include "text/read/fold.hpp"
#include "text/read/names.hpp"

namespace antideriv::detail {
namespace {

using Kind = Expression::Kind;

struct RationalLine {
  Exact offset, slope;
};

// Most of a text is fractions and lines, which need none of the general algebra.
std::optional<RationalLine> rational_line(const Expression& node, int depth = 0) {
  constexpr int max_depth = 4;  // So that no subtree is tried more often.
  if (node.kind == Kind::number && node.number.is_rational()) return RationalLine{node.number, 0};
  if (node.kind == Kind::symbol && node.name != imaginary_unit_name) return RationalLine{0, 1};
  if (depth == max_depth) return std::nullopt;
  if (node.kind == Kind::power) {
    const Expression& exponent = node.operands[1];
    if (exponent.kind != Kind::number || !(exponent.number == -1)) return std::nullopt;
    const auto base = rational_line(node.operands[0], depth + 1);
    if (!base || !base->slope.is_zero() || base->offset.is_zero()) return std::nullopt;
    return RationalLine{1 / base->offset, 0};
  }
  if (node.kind != Kind::sum && node.kind != Kind::product) return std::nullopt;
  RationalLine total{node.kind == Kind::product ? 1 : 0, 0};
  for (const Expression& operand : node.operands) {
    const auto line = rational_line(operand, depth + 1);
    if (!line) return std::nullopt;
    if (node.kind == Kind::sum) {
      total = {total.offset + line->offset, total.slope + line->slope};
    } else if (line->slope.is_zero()) {
      total = {total.offset * line->offset, total.slope * line->offset};
    } else if (total.slope.is_zero()) {
      total = {total.offset * line->offset, total.offset * line->slope};
    } else {
      return std::nullopt;
    }
  }
  return total;
}

class Expander {
 public:
  Expander(std::string_view text, const Expansion& how) : text_(text), how_(how) {}

  WrittenSum value_of(const Expression& node) {
    if (const auto line = rational_line(node)) {
      if (line->slope.is_zero()) return constant(line->offset);
      if (!line->offset.is_zero() && node.kind == Kind::sum && !how_.distributes && how_.offset.is_zero() &&
          how_.slope == 1)
        return written({{0, line->offset}, {1, line->slope}});
    }
    switch (node.kind) {
      case Kind::number:
        return constant(node.number);
      case Kind::symbol:
        if (node.name == imaginary_unit_name) return {raised({-1, {}, {}}, Exact(1, 2), Branch::principal)};
        return variable();
      case Kind::sum:
        return sum_of(node);
      case Kind::product: {
        WrittenSum product = constant(1);
        for (const Expression& operand : node.operands) product = product * value_of(operand);
        return product;
      }
      case Kind::power:
        return power_of(node);
      case Kind::call:
        break;
    }
    return call(node);
  }

  [[noreturn]] void outside(const Expression& node, std::string_view cause,
                            Status status = Status::unsupported) const {
    refuse(node, text_, cause, status);
  }

  [[nodiscard]] std::optional<SparseQuotient> one_quotient(const WrittenSum& value) const {
    const auto quotient = folded(value, true, how_);
    if (!quotient) return std::nullopt;
    SparseQuotient whole{quotient->top, {{0, 1}}};
    for (const auto& [base, count] : quotient->bottom) whole.bottom = whole.bottom * whole_power(base, count);
    return whole;
  }

 private:
  static WrittenSum constant(const Exact& value) {
    return value.is_zero() ? WrittenSum() : written({{0, value}});
  }

  [[nodiscard]] WrittenSum variable() const {
    Sparse x{{1, 1 / how_.slope}};
    add_to(x, {{0, -how_.offset / how_.slope}});
    return written(x);
  }

  WrittenSum sum_of(const Expression& node) {
    WrittenSum sum;
    for (const Expression& operand : node.operands) {
      for (WrittenTerm& term : value_of(operand)) add_to(sum, std::move(term));
    }
    if (sum.size() < 2) return sum;
    const auto quotient = folded(sum, false, how_);
    if (quotient && (!how_.distributes || quotient->top.size() < 2)) return written(quotient->top);
    return sum;
  }

  void refuse_complex(const WrittenSum& sum, const Expression& node) const {
    const auto is_complex_constant = [](const WrittenPower& factor) {
      return factor.base.size() == 1 && factor.base.begin()->first.is_zero() &&
             !factor.base.begin()->second.has_symbols() && factor.base.begin()->second < 0 &&
             factor.branch == Branch::principal && !factor.exponent.is_whole();
    };
    for (const WrittenTerm& term : sum) {
      if (std::any_of(term.powers.begin(), term.powers.end(), is_complex_constant))
        outside(node, "has a complex coefficient; coefficients and exponents must be real");
    }
  }

  struct Argument {
    Exact offset, slope;
    RationalFunction rest = {};

    [[nodiscard]] Argument times(const Exact& factor) const {
      return {offset * factor, slope * factor, rest * factor};
    }
  };

  // value = offset + slope x + rest(x)
  [[nodiscard]] Argument argument(const WrittenSum& value, const Expression& node,
                                  std::string_view cause) const {
    const auto quotient = folded(value, true, how_);
    if (!quotient) refuse_complex(value, node);
    if (!quotient) outside(node, cause);
    Sparse terms = quotient->top;
    const Exact slope = terms[1];
    const Exact offset = terms[0];
    if (quotient->bottom.empty() && terms.size() == 2)
      return {offset + slope * how_.offset, slope * how_.slope};
    const auto in_u = one_quotient(value).value().in_whole_powers();
    if (!in_u) outside(node, cause);
    const RationalFunction in_x = in_u->of({how_.offset, how_.slope});
    const ExactPolynomial whole = in_x.top() / in_x.bottom();
    Argument parts{whole[0], whole[1], in_x + RationalFunction({-whole[0], -whole[1]})};
    if (!parts.rest.is_zero() && !how_.allows_nonlinear_waves)
      outside(
          node,
          "has an argument that no substitution makes linear; 'integrate' takes any rational function there");
    return parts;
  }

  Exact real_constant(const Expression& operand, const Expression& node, std::string_view cause) {
    if (has_node(operand, is_variable)) outside(node, cause);
    return argument(value_of(operand), node, cause).offset;
  }

  static WrittenSum exponential(const Argument& own) {
    if (own.slope.is_zero() && own.rest.is_zero()) return constant(exp(own.offset));
    return {{1, {}, {own.slope, own.offset, 0, 0, false, own.rest}}};
  }

  WrittenSum power_of(const Expression& node) {
    constexpr std::string_view cause = "has an exponent that is not a real constant";
    const Argument exponent = argument(value_of(node.operands[1]), node, cause);
    if (exponent.slope.is_zero() && exponent.rest.is_zero())
      return power_of(exponent.offset.is_whole() && exponent.offset >= 0 ? value_of(node.operands[0])
                                                                         : base_of(node.operands[0]),
                      exponent.offset, Branch::principal, node);
    const Exact base = real_constant(node.operands[0], node, cause);
    if (!base.has_symbols() && base.sign() <= 0) outside(node, cause);
    return exponential(exponent.times(log(base)));
  }

  // The sum as it is, unless it is a quotient of polynomials.
  [[nodiscard]] WrittenSum as_one_product(WrittenSum sum) const {
    const auto quotient = folded(sum, true, how_);
    if (!quotient) return sum;
    sum = written(quotient->top);
    for (const auto& [polynomial, count] : quotient->bottom)
      sum = sum * WrittenSum{{1, {{polynomial, {}, -count}}, {}}};
    return sum;
  }

  // Multiplied out, a product of a quotient and a radical would no longer be one base.
  WrittenSum base_of(const Expression& node) {
    if (node.kind != Kind::product) return value_of(node);
    WrittenSum product = constant(1);
    for (const Expression& operand : node.operands) {
      WrittenSum factor = base_of(operand);
      product = product * (factor.size() > 1 ? as_one_product(std::move(factor)) : std::move(factor));
    }
    return product;
  }

  WrittenSum logarithm(WrittenSum operand, const Expression& node) {
    if (operand.size() > 1) operand = as_one_product(std::move(operand));
    if (operand.empty()) outside(node, "is the logarithm of zero", Status::domain);
    WrittenTerm& term = operand[0];
    if (operand.size() > 1 || term.wave.oscillates() || !term.wave.is_linear() || has_logarithm(term)) {
      refuse_complex(operand, node);
      outside(node, "is the logarithm of something other than a product of powers of polynomials");
    }
    const Wave<Exact> wave = std::exchange(term.wave, {});
    WrittenSum sum = variable() * constant(wave.rate);
    add_to(sum, {wave.offset, {}, {}});
    if (!term.powers.empty()) {
      add_to(sum, logarithm_of(std::move(term)));
      return sum;
    }
    const bool is_negative = !term.coefficient.has_symbols() && term.coefficient.sign() < 0;
    add_to(sum, {log(is_negative ? -term.coefficient : term.coefficient), {}, {}});
    if (is_negative)
      add_to(sum,
             (WrittenSum{raised({-1, {}, {}}, Exact(1, 2), Branch::principal)} * constant(Exact::pi()))[0]);
    return sum;
  }

  WrittenSum power_of(WrittenSum base, const Exact& exponent, Branch branch, const Expression& node) {
    if (exponent.is_zero()) return constant(1);
    const bool oscillates =
        std::any_of(base.begin(), base.end(), [](const WrittenTerm& term) { return term.wave.oscillates(); });
    const bool is_natural = exponent.is_whole() && exponent > 0 && branch == Branch::principal;
    if (base.size() > 1 &&
        !(is_natural && exponent <= slong{2} * max_folded_power && (how_.distributes || exponent == 1))) {
      base = as_one_product(std::move(base));
    }
    if (base.empty()) {
      if (!exponent.has_symbols() && exponent.sign() < 0)
        outside(node, "is zero, and is divided by", Status::domain);
      return base;
    }
    if (!is_natural && std::any_of(base.begin(), base.end(), has_logarithm))
      outside(node, "has a logarithm to a power that is not whole and positive");
    if (base.size() == 1 && !oscillates) return {raised(std::move(base[0]), exponent, branch)};
    if (!is_natural) {
      refuse_complex(base, node);
      outside(node, "is a power of something that no substitution makes a quotient of polynomials");
    }
    if (exponent > 200) outside(node, "is too high a power to multiply out", Status::limit);
    return multiplied_out(base, exponent);
  }

  static WrittenSum multiplied_out(const WrittenSum& base, const Exact& exponent) {
    WrittenSum result = base;
    for (int k = 1; k < exponent; ++k) result = result * base;
    return result;
  }

  WrittenSum call(const Expression& node) {
    const std::string& name = node.name;
    const Expression& operand = node.operands[0];
    if (name == "sqrt") return power_of(base_of(operand), Exact(1, 2), Branch::principal, node);
    if (name == "cbrt") return power_of(base_of(operand), Exact(1, 3), Branch::odd, node);
    if (name == "abs") return power_of(base_of(operand), 1, Branch::even, node);
    if (name == "surd") {
      const Exact index = real_constant(node.operands[1], node, "has an index that is not a whole number");
      if (!index.is_whole()) outside(node, "has an index that is not a whole number");
      return power_of(base_of(operand), 1 / index, (index / 2).is_whole() ? Branch::principal : Branch::odd,
                      node);
    }
    if (name == "log") return logarithm(base_of(operand), node);
    if (name == "tan" || name == "atan" || name == "asin" || name == "acos" || name == "gamma") {
      const Exact value = real_constant(operand, node, "is outside the class of integrands");
      if (name == "gamma") return constant(gamma_function(value));
      if (name == "tan") return constant(sin(value) / cos(value));
      return constant(name == "atan"   ? atan(value)
                      : name == "asin" ? asin(value)
                                       : Exact::pi() / 2 - asin(value));
    }
    const Argument own =
        argument(value_of(operand), node,
                 "has an argument that is not a real rational function of x or of a power of x");
    if (name == "exp") return exponential(own);
    if (name == "cos" || name == "sin") return oscillation(own.slope, own.offset, name == "sin", own.rest);
    WrittenSum sum = exponential(own.times(-1)) * constant(name == "cosh" ? 1 : -1);
    add_to(sum, exponential(own)[0]);
    return sum * constant(Exact(1, 2));
  }

  std::string_view text_;
  const Expansion& how_;
};

}  // namespace

WrittenSum expand(const Expression& tree, std::string_view text, const Expansion& how) {
  return Expander(text, how).value_of(tree);
}

std::optional<SparseQuotient> as_quotient(const Expression& tree, std::string_view text,
                                          const Expansion& how) {
  try {
    Expander expander(text, how);
    return expander.one_quotient(expander.value_of(tree));
  } catch (const Error& error) {
    if (error.status() != Status::unsupported) throw;
    return std::nullopt;
  }
}

std::optional<RationalFunction> SparseQuotient::in_whole_powers() const {
  const Exact low = std::min(top.empty() ? 0 : top.begin()->first, bottom.begin()->first, ExponentOrder());
  std::array<ExactPolynomial, 2> dense;
  for (const Sparse* own : {&top, &bottom}) {
    for (const auto& [exponent, coefficient] : *own) {
      if (!(exponent - low).is_whole() || exponent - low > static_cast<slong>(max_degree))
        return std::nullopt;
      ExactPolynomial& sum = dense[own == &top ? 0 : 1];
      sum = sum + ExactPolynomial::monomial(coefficient, (exponent - low).to_int());
    }
  }
  return RationalFunction(dense[0], dense[1]);
}

void refuse(const Expression& node, std::string_view text, std::string_view cause, Status status) {
  const std::string_view part = text.substr(node.begin, node.end - node.begin);
  std::size_t cut = std::min<std::size_t>(part.size(), 60);
  while (cut < part.size() && (static_cast<unsigned char>(part[cut]) & 0xc0) == 0x80) ++cut;
  throw Error(status, fmt::format("column {}: '{}{}' {}", column_of(text, node.begin), part.substr(0, cut),
                                  cut < part.size() ? "..." : "", cause));
}

}  // namespace antideriv::detail
