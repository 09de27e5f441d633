#include "formula/expression_of.hpp"

#include <map>

#include "exact/coprime.hpp"
#include "exact/fraction.hpp"
#include "exact/places.hpp"
#include "exact/real_factors.hpp"

namespace antideriv::detail {
namespace {

using Kind = Expression::Kind;
using Monomials = std::vector<Multivariate::Monomial>;

Expression number(const Exact& value) {
  return {Kind::number, value, {}, {}};
}

Expression call(const std::string& name, std::vector<Expression> operands = {}) {
  return {Kind::call, {}, name, std::move(operands)};
}

bool is_number(const Expression& tree, int value) {
  return tree.kind == Kind::number && tree.number == value;
}

Expression raised_to(Expression base, Expression exponent) {
  if (is_number(exponent, 0)) return number(1);
  if (is_number(exponent, 1)) return base;
  if (base.kind == Kind::call && base.name == "E") return call("exp", {std::move(exponent)});
  return {Kind::power, {}, {}, {std::move(base), std::move(exponent)}};
}

bool is_negative(const Expression& term) {
  const Expression& lead = term.kind == Kind::product ? term.operands[0] : term;
  return lead.kind == Kind::number && lead.number < 0;
}

// It starts with a positive term if there is one.
Expression sum_of(const std::vector<Expression>& terms) {
  Expression sum{Kind::sum, {}, {}, {}};
  for (const Expression& term : terms) {
    if (term.kind == Kind::sum)
      sum.operands.insert(sum.operands.end(), term.operands.begin(), term.operands.end());
    if (term.kind != Kind::sum && !is_number(term, 0)) sum.operands.push_back(term);
  }
  const auto positive = std::find_if_not(sum.operands.begin(), sum.operands.end(), is_negative);
  if (positive != sum.operands.end()) std::rotate(sum.operands.begin(), positive, positive + 1);
  return sum.operands.empty() ? number(0) : sum.operands.size() == 1 ? sum.operands[0] : sum;
}

Expression product_of(const std::vector<Expression>& factors, bool absorbs_sign = true);

// A minus sign goes into a sum that has one: -(a - b) is b - a.
void absorb_sign(Exact& coefficient, std::vector<Expression>& factors) {
  for (Expression& factor : factors) {
    if (coefficient > 0 || factor.kind != Kind::sum ||
        std::none_of(factor.operands.begin(), factor.operands.end(), is_negative))
      continue;
    for (Expression& term : factor.operands)
      term = term.kind == Kind::number ? number(-term.number)
                                       : Expression{Kind::product, {}, {}, {number(-1), term}};
    for (Expression& term : factor.operands)
      term = term.kind == Kind::number ? term : product_of(term.operands, false);
    factor = sum_of(factor.operands);
    coefficient = -coefficient;
  }
}

// One rational first, and roots of whole numbers with the same exponent as one.
Expression product_of(const std::vector<Expression>& factors, bool absorbs_sign) {
  Exact coefficient = 1;
  std::vector<Expression> rest;
  const auto is_surd = [](const Expression& tree) {
    return tree.kind == Kind::power && tree.operands[0].kind == Kind::number && tree.operands[0].number > 0 &&
           tree.operands[1].kind == Kind::number;
  };
  for (const Expression& given : factors) {
    for (const Expression& factor : given.kind == Kind::product ? given.operands : std::vector{given}) {
      const auto same = std::find_if(rest.begin(), rest.end(), [&](const Expression& other) {
        return is_surd(factor) && is_surd(other) && other.operands[1].number == factor.operands[1].number;
      });
      if (factor.kind == Kind::number) {
        coefficient *= factor.number;
      } else if (same != rest.end()) {
        same->operands[0].number *= factor.operands[0].number;
      } else {
        rest.push_back(factor);
      }
    }
  }
  if (coefficient.is_zero() || rest.empty()) return number(coefficient);
  if (absorbs_sign) absorb_sign(coefficient, rest);
  if (!(coefficient == 1)) rest.insert(rest.begin(), number(coefficient));
  return rest.size() == 1 ? rest[0] : Expression{Kind::product, {}, {}, rest};
}

using Radicals = std::vector<std::pair<Exact, Exact>>;

// Whole powers of a radicand with parameters join its root: sqrt(D) / D is D^(-1/2).
void merge_powers(Factored& parts, Radicals& radicals) {
  for (auto& [factor, count] : parts.factors) {
    const Fraction* own = factor.fraction();
    if (own == nullptr || fmpq_mpoly_length(own->numerator.get(), own->numerator.ring()) != 1 ||
        own->atoms.size() != 1 || own->atoms[0]->kind != Atom::Kind::root ||
        !own->atoms[0]->argument.has_symbols())
      continue;
    const Exact& base = own->atoms[0]->argument;
    const auto degree = static_cast<slong>(own->numerator.monomials()[0].exponents[0]);
    const auto same = std::find_if(radicals.begin(), radicals.end(),
                                   [&](const auto& known) { return known.first == base; });
    (same == radicals.end() ? radicals.emplace_back(base, 0) : *same).second +=
        Exact(degree * std::exchange(count, 0), own->atoms[0]->index);
  }
  for (auto& [base, exponent] : radicals) {
    if (parts.factors.empty()) break;
    const Factored inside = factored(base);
    std::vector<std::pair<int*, int>> shared;
    std::optional<int> times;
    for (const auto& [factor, count] : inside.factors) {
      const auto same = std::find_if(parts.factors.begin(), parts.factors.end(),
                                     [&, &own = factor](const auto& known) { return known.first == own; });
      const int next = same == parts.factors.end() ? 0 : same->second / count;
      times = next * times.value_or(next) <= 0                  ? 0
              : std::abs(next) < std::abs(times.value_or(next)) ? next
                                                                : times.value_or(next);
      if (next != 0) shared.emplace_back(&same->second, count);
    }
    for (const auto& [outside, count] : shared) *outside -= count * times.value_or(0);
    parts.unit *= power(inside.unit, -times.value_or(0));
    exponent += times.value_or(0);
  }
  std::erase_if(parts.factors, [](const auto& factor) { return factor.second == 0; });
}

class ExpressionBuilder {
 public:
  explicit ExpressionBuilder(const ExpressionOptions& how) : how_(how) {}

  Expression of(const Formula& formula) {
    std::vector<Expression> operands;
    const auto all_operands = [&] {
      for (const Formula& operand : formula.operands()) operands.push_back(of(operand));
      return operands;
    };
    switch (formula.kind()) {
      case Formula::Kind::number:
        return of(formula.number());
      case Formula::Kind::symbol:
        return formula.name() == "I" ? call("I") : bound_root();
      case Formula::Kind::polynomial:
        return of(formula.polynomial(), formula.name() == Formula::bound_root().name()
                                            ? bound_root()
                                            : Expression{Kind::symbol, {}, formula.name(), {}});
      case Formula::Kind::sum:
        return sum_of(all_operands());
      case Formula::Kind::product:
        return product(formula);
      case Formula::Kind::power:
        return raised_to(all_operands()[0], of(formula.number()));
      case Formula::Kind::root_of:
        return root_of(formula.polynomial(), static_cast<std::size_t>(formula.number().to_int()));
      case Formula::Kind::root_sum:
        return root_sum(formula);
      case Formula::Kind::call:
        break;
    }
    if (formula.name() != "named") return call(formula.name(), all_operands());
    return how_.for_cpp ? integrals(formula.integrals(), of(formula.operands()[1]))
                        : of(formula.operands()[0]);
  }

 private:
  [[nodiscard]] Expression bound_root() const {
    return root_ ? *root_ : Expression{Kind::symbol, {}, how_.bound_name, {}};
  }

  Expression of(const ExactPolynomial& polynomial, const Expression& variable) {
    if (const Exact unit = is_rational(polynomial) ? content(polynomial) : 1;
        !unit.is_whole() && polynomial.degree() > 0) {
      return product_of({number(unit), of(polynomial * (1 / unit), variable)});
    }
    std::vector<Expression> terms;
    for (int k = 0; k <= polynomial.degree(); ++k)
      terms.push_back(product_of({of(polynomial[k]), raised_to(variable, number(k))}));
    return sum_of(terms);
  }

  Expression product(const Formula& formula) {
    Radicals radicals;
    std::vector<Expression> others;
    for (const Formula& factor : formula.operands()) {
      const bool is_radical =
          factor.kind() == Formula::Kind::power && factor.operands()[0].kind() == Formula::Kind::number;
      if (is_radical && factor.operands()[0].number().has_symbols()) {
        radicals.emplace_back(factor.operands()[0].number(), factor.number());
      } else {
        others.push_back(of(factor));
      }
    }
    others.insert(others.begin(), of(formula.number(), std::move(radicals)));
    return product_of(others);
  }

  Expression of(const Exact& value, Radicals radicals = {}) {
    if (value.is_rational() && radicals.empty()) return number(value);
    Factored parts = factored(value);
    merge_powers(parts, radicals);
    std::vector<Expression> factors{number(parts.unit)};
    for (const auto& [factor, count] : parts.factors) {
      const Fraction* fraction = factor.fraction();
      if (fraction == nullptr) {
        factors.push_back(number(power(factor, count)));
        continue;
      }
      const Monomials monomials = fraction->numerator.monomials();
      factors.push_back(monomials.size() == 1
                            ? of(fraction->atoms, monomials[0], count)
                            : raised_to(collected(fraction->atoms, monomials), number(count)));
    }
    for (const auto& [base, exponent] : radicals) factors.push_back(raised_to(of(base), of(exponent)));
    return product_of(factors);
  }

  Expression of(const Atoms& atoms, const Multivariate::Monomial& monomial, int count = 1) {
    std::vector<Expression> factors{number(power(monomial.coefficient, count))};
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      if (monomial.exponents[i] > 0)
        factors.push_back(
            of(*atoms[i], Exact(static_cast<slong>(monomial.exponents[i]) * count, atoms[i]->index)));
    }
    return product_of(factors);
  }

  Expression of(const Atom& atom, const Exact& exponent) {
    using AtomKind = Atom::Kind;
    if (atom.kind == AtomKind::root) return raised_to(of(atom.argument), number(exponent));
    if (atom.kind == AtomKind::power) return raised_to(of(atom.argument), of(atom.exponent * exponent));
    if (atom.kind == AtomKind::symbol) return raised_to({Kind::symbol, {}, atom.key, {}}, number(exponent));
    if (atom.kind == AtomKind::algebraic)
      return raised_to(root_of(atom.minimal, atom.position), number(exponent));
    if (atom.kind == AtomKind::pi || atom.kind == AtomKind::euler)
      return raised_to(call(atom.key), number(exponent));
    return raised_to(call(atom.key.substr(0, atom.key.find('(')), {of(atom.argument)}), number(exponent));
  }

  // The plain sum, or the sum by powers of the first atom with factored coefficients if that is shorter.
  Expression collected(const Atoms& atoms, const Monomials& monomials) {
    std::vector<Expression> terms;
    for (const auto& monomial : monomials) terms.push_back(of(atoms, monomial));

    Expression best = sum_of(terms);
    if (monomials.size() < 4 || atoms.size() < 2 || atoms[0]->kind != Atom::Kind::symbol) return best;
    std::map<ulong, Monomials, std::greater<>> groups;
    for (const auto& monomial : monomials) groups[monomial.exponents[0]].push_back(monomial);
    terms.clear();
    for (const auto& [exponent, group] : groups)
      terms.push_back(of(from_polynomial(atoms, Multivariate::of(group, atoms.size()))));
    return leaf_count(sum_of(terms)) < leaf_count(best) ? sum_of(terms) : best;
  }

  Expression root_of(const ExactPolynomial& polynomial, std::size_t index) {
    if (!how_.for_cpp)
      return call("RootOf", {of(polynomial, {Kind::symbol, {}, how_.bound_name, {}}),
                             {Kind::symbol, {}, how_.bound_name, {}},
                             number(static_cast<slong>(index))});
    const int degree = polynomial.degree();
    const auto& c = polynomial.coefficients();
    if (std::none_of(c.begin(), c.end(), [](const Exact& x) { return x.has_symbols(); }))
      return decimal_expression(roots_of(polynomial, 1024)[index]);
    if (stride_of(polynomial) != degree)
      throw Error(Status::unsupported, "C++ has no formula for the roots of a polynomial with parameters");
    const auto bottom = static_cast<ulong>(degree);
    return product_of({raised_to(of(-c[0] / c.back()), number(Exact(1, bottom))),
                       raised_to(number(-1), number(Exact(2 * static_cast<slong>(index), bottom)))});
  }

  Expression root_sum(const Formula& formula) {
    const Formula& body = formula.operands()[0];
    if (!how_.for_cpp)
      return call("RootSum", {of(formula.polynomial(), bound_root()), bound_root(), of(body)});
    std::vector<Expression> terms;
    for (int k = 0; k < formula.polynomial().degree(); ++k) {
      root_ = root_of(formula.polynomial(), static_cast<std::size_t>(k));
      terms.push_back(of(body));
    }
    root_.reset();
    return sum_of(terms);
  }

  // wave_integral(start, starts_beside, rate, frequency, phase, is_sine, end, tuple(exponent,
  // coefficients...)...)
  Expression integrals(const std::vector<WaveIntegral>& given, const Expression& end) {
    if (given.empty())
      throw Error(Status::unsupported, "the headers have no function for this terminal with an exponential");
    std::vector<Expression> terms;
    for (const WaveIntegral& integral : given) {
      const Wave<Exact>& wave = integral.wave;
      std::vector operands{of(integral.start),
                           number(integral.starts_beside ? 1 : 0),
                           of(wave.rate),
                           of(wave.frequency),
                           of(wave.phase),
                           number(wave.is_sine ? 1 : 0),
                           end};
      std::vector<Factor<Exact>> factors = integral.product.factors;
      factors.push_back({integral.product.numerator, 1});
      for (const Factor<Exact>& factor : factors) {
        operands.push_back(call("tuple", {of(factor.exponent)}));
        for (const Exact& c : factor.base.coefficients()) operands.back().operands.push_back(of(c));
      }
      terms.push_back(call("wave_integral", operands));
    }
    return sum_of(terms);
  }

  const ExpressionOptions& how_;
  std::optional<Expression> root_;
};

void add_divisors(const Exact& value, bool divides, std::vector<Exact>& divisors) {
  if (!value.has_symbols()) return;
  for (const auto& [given, count] : factored(divides ? value : value.denominator()).factors) {
    const Fraction* fraction = given.fraction();
    if (fraction != nullptr && fraction->numerator.monomials().size() == 1 &&
        fraction->atoms[0]->kind == Atom::Kind::root) {
      add_divisors(fraction->atoms[0]->argument, true, divisors);
    } else if (given.has_symbols() && std::find(divisors.begin(), divisors.end(), given) == divisors.end()) {
      divisors.push_back(given);
    }
  }
}

void add_divisors(const Formula& formula, std::vector<Exact>& divisors) {
  add_divisors(formula.number(), false, divisors);
  for (const Exact& c : formula.polynomial().coefficients()) add_divisors(c, false, divisors);
  if (formula.kind() == Formula::Kind::power && formula.operands()[0].kind() == Formula::Kind::number) {
    add_divisors(formula.operands()[0].number(), true, divisors);
  }
  for (const Formula& operand : formula.operands()) add_divisors(operand, divisors);
}

}  // namespace

Expression expression_of(const Formula& formula, const ExpressionOptions& how) {
  return ExpressionBuilder(how).of(formula);
}

Expression decimal_expression(const ComplexBall& z) {
  const auto part = [](const Ball& x) { return call("decimal", {number(Exact::of_midpoint(x))}); };
  return is_real(z) ? part(z.re) : sum_of({part(z.re), product_of({part(z.im), call("I")})});
}

std::size_t leaf_count(const Expression& tree) {
  std::size_t count = tree.kind == Kind::number && !tree.number.is_whole() ? 3 : 1;
  for (const Expression& operand : tree.operands) count += leaf_count(operand);
  return count;
}

std::vector<Exact> divisors_of(const Formula& formula) {
  std::vector<Exact> divisors;
  add_divisors(formula, divisors);
  return divisors;
}

}  // namespace antideriv::detail
