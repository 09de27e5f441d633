// A formula is expanded in the distance h from the point, or in 1 / |x|, until its constant term is known.
#include "definite/limit.hpp"

#include "definite/asymptotic_series.hpp"
#include "definite/gamma_forms.hpp"

namespace antideriv::detail {
namespace {

// Stands for the order of exp(-1 / h).
constexpr double exponentially_small = 1e6;

bool has_x(const Formula& formula) {
  return formula.is_polynomial_in_x() ||
         std::any_of(formula.operands().begin(), formula.operands().end(), has_x);
}

class FormulaExpander {
  using Series = AsymptoticSeries;

 public:
  FormulaExpander(const Extended& x, int side, ParameterPoint& point, double reach)
      : x_(x), side_(side), point_(point), algebra_(point, reach) {}

  Series of(const Formula& formula) {
    if (const auto known = known_.find(formula.key()); known != known_.end()) return known->second;
    return known_[formula.key()] = expanded(formula);
  }

 private:
  Series expanded(const Formula& formula) {
    const std::vector<Formula>& in = formula.operands();
    if (formula.kind() == Formula::Kind::power) return algebra_.power(of(in[0]), formula.number());
    if (formula.kind() == Formula::Kind::product) {
      Series product = algebra_.monomial(formula.number());
      for (const Formula& factor : in) product = algebra_.product(product, of(factor));
      return product;
    }
    if (!has_x(formula)) return algebra_.monomial(formula);
    if (formula.kind() == Formula::Kind::call) return call(formula);
    if (formula.kind() == Formula::Kind::root_sum) {
      // Its functions are singular only at roots, where the value below is not finite.
      if (x_.infinite != 0) throw SeriesTooShort();
      return near(at_number(formula, x_.value), 1);
    }
    Series all;
    const auto add = [&](const Series& next) {
      all.terms.insert(all.terms.end(), next.terms.begin(), next.terms.end());
      all.order = std::min(all.order, next.order);
    };
    for (const Formula& term : in) add(of(term));
    const ExactPolynomial local =
        formula.polynomial().shifted(x_.infinite != 0 ? 0 : x_.value, x_.infinite != 0 ? x_.infinite : side_);
    for (int k = 0; k <= local.degree(); ++k) add(algebra_.monomial(local[k], x_.infinite != 0 ? -k : k));
    return algebra_.sum(all, {});
  }

  static bool is_unbounded(const Series& z) {
    return !z.terms.empty() &&
           (z.terms[0].size < 0 || (z.terms[0].exponent.is_zero() && z.terms[0].logarithms > 0));
  }

  // The limit of a bounded series, and what is left of it.
  static std::pair<Formula, Series> split(Series z) {
    if (is_unbounded(z) || !(z.order > 0)) throw SeriesTooShort();
    if (z.terms.empty() || !z.terms[0].exponent.is_zero()) return {0, z};
    const Formula limit = z.terms[0].coefficient;
    z.terms.erase(z.terms.begin());
    return {limit, z};
  }

  int sign(const Series& z) {
    const int own = z.terms.empty() ? 0 : point_.sign(z.terms[0].coefficient);
    if (own == 0) throw SeriesTooShort();
    return z.terms[0].logarithms % 2 == 0 ? own : -own;
  }

  [[nodiscard]] Series near(const Formula& value, double order) const {
    return algebra_.sum(algebra_.monomial(value), {{}, order});
  }

  Series call(const Formula& formula) {
    const std::string& name = formula.name();
    const std::vector<Formula>& in = formula.operands();
    if (name == "named") return of(in[0]);
    if (name == "atan2") return angle(of(in[0]), of(in[1]));
    if (name.starts_with("ellip") || name == "appellf1" || name == "lauricella_fd" || name == "humbert_phi1")
      return by_continuity(formula);
    const Series z = of(in.back());
    if (name == "log") return algebra_.logarithm(z);
    if (name == "sign") return algebra_.monomial(sign(z));
    if (name == "Abs") return algebra_.product(algebra_.monomial(sign(z)), z);
    if (is_unbounded(z)) return at_infinity(formula, z);
    const auto [limit, rest] = split(z);
    if (name == "exp" || name == "cos" || name == "sin") return taylor_series(name, limit, rest);
    if (name == "atanh" && point_.vanishes(limit * limit - 1))
      return of((Formula::call("log", {1 + in[0]}) - Formula::call("log", {1 - in[0]})) / 2);
    if (name == "hyper" && point_.vanishes(limit - 1)) {
      // DLMF 15.4.20
      const Exact a = in[0].operands()[0].number(), b = in[0].operands()[1].number(),
                  c = in[1].operands()[0].number();
      if (!(point_.rough(c - a - b) > 0)) throw SeriesTooShort();
      return near(beta_form(a, c - a - b) / beta_form(a, c - a),
                  rest.lead() * std::min(1.0, point_.rough(c - a - b)));
    }
    if (!limit.is_zero()) return by_continuity(formula);
    if (name == "hyper") return near(1, z.lead());
    if (name == "lowergamma")
      return algebra_.product(algebra_.power(z, in[0].number()), near(1 / in[0], z.lead()));
    // Euler's constant is left out. Where it does not cancel, the formula fails its trials.
    if (name == "Ei" || name == "Ci" || (name == "expint" && in[0].number() == 1)) {
      const Formula logarithm = Formula::call("log", {Formula::call("Abs", {in.back()})});
      return algebra_.sum(of(name == "expint" ? -logarithm : logarithm), {{}, z.lead()});
    }
    if (name == "expint") throw SeriesTooShort();
    return {{}, z.lead()};  // The other functions are odd.
  }

  Series at_infinity(const Formula& formula, const Series& z) {
    const std::string& name = formula.name();
    const Formula& argument = formula.operands().back();
    if (name == "cos" || name == "sin") return {{}, 0};
    const int own = sign(z);
    if (name == "asinh") {
      const Formula root = raised(1 + argument * argument, Exact(1, 2));
      return of(own * Formula::call("log", {own * argument + root}));
    }
    if (name == "atan" || name == "Si") return near(Exact::pi() * own / 2, -z.lead());
    if (name == "atanh") return near(-own * Exact::pi() / 2 * Formula::imaginary_unit(), -z.lead());
    if (name.starts_with("fresnel")) return near(Exact(own, 2), -z.lead());
    if (name == "erf") return near(own, exponentially_small);
    if (name == "Ci" && own > 0) return {{}, -z.lead()};
    if (name == "lowergamma" && own > 0)
      return near(gamma_form(formula.operands()[0].number()), exponentially_small);
    if (((name == "exp" || name == "Ei") && own < 0) || (name == "expint" && own > 0))
      return {{}, exponentially_small};
    throw SeriesTooShort();
  }

  Series taylor_series(const std::string& name, const Formula& centre, const Series& rest) {
    const auto derivative = [&](int k) -> Formula {
      if (name == "exp") return centre.is_zero() ? 1 : Formula::call("exp", {centre});
      const int quarters = k + (name == "cos" ? 1 : 0);
      const Formula value = centre.kind() != Formula::Kind::number
                                ? Formula::call(quarters % 2 == 0 ? "sin" : "cos", {centre})
                            : quarters % 2 == 0 ? sin(centre.number())
                                                : cos(centre.number());
      return quarters % 4 < 2 ? value : -value;
    };
    return algebra_.composed([&](int k) { return derivative(k) / gamma_form(k + 1); }, rest);
  }

  Series angle(const Series& y, const Series& x) {
    if (x.terms.empty() && x.order > exponentially_small) return algebra_.monomial(Exact::pi() * sign(y) / 2);
    const Series ratio = algebra_.product(y, algebra_.power(x, -1));
    if (is_unbounded(ratio)) return near(Exact::pi() * sign(y) / 2, -ratio.lead());
    const auto [limit, rest] = split(ratio);
    const Formula turn = sign(x) > 0 ? 0 : Exact::pi() * sign(y);
    return near(point_.inverse_value(Formula::call("atan", {limit})) + turn, rest.lead());
  }

  // Each of these functions changes at most as the square root of its arguments do.
  Series by_continuity(const Formula& formula) {
    double order = HUGE_VAL;
    const std::function<Formula(const Formula&)> at_limit = [&](const Formula& operand) {
      if (operand.name() == "tuple") return operand.mapped(at_limit);
      const auto [limit, rest] = split(of(operand));
      order = std::min(order, rest.lead() / 2);
      return limit;
    };
    return near(special_value(formula.mapped(at_limit)), order);
  }

  Formula special_value(const Formula& call) {
    const std::string& name = call.name();
    std::vector<Formula> in = call.operands();
    if (name == "atan" || name == "asin") return point_.inverse_value(Formula::call(name, in));
    if (name == "atanh" || name == "asinh") return Formula::call(name, in);
    if (name.starts_with("ellipr") &&
        std::all_of(in.begin(), in.end(), [](const Formula& own) { return own.key() == Formula(1).key(); }))
      return 1;
    if (name == "appellf1" && in[4].is_zero() && in[5].is_zero()) return 1;
    if (!name.starts_with("elliptic_")) return call;
    const Formula quarters = in[in.size() - 2] * (2 / Exact::pi());
    if (quarters.kind() != Formula::Kind::number || !quarters.number().is_whole()) return call;
    in.erase(in.end() - 2);
    return quarters * Formula::call(name == "elliptic_f" ? "elliptic_k" : name, in);
  }

  const Extended& x_;
  int side_;
  ParameterPoint& point_;
  AsymptoticAlgebra algebra_;
  std::map<std::string, Series> known_;
};

}  // namespace

std::optional<Formula> limit_of(const Formula& formula, const Extended& x, int side, ParameterPoint& point) {
  for (const double reach : {0.01, 1.01, 2.01, 4.01, 8.01}) {
    try {
      const AsymptoticSeries series = FormulaExpander(x, side, point, reach).of(formula);
      if (!(series.order > 0)) continue;
      if (series.lead() > 0) return 0;
      const AsymptoticSeries::Term& first = series.terms[0];
      return first.exponent.is_zero() && first.logarithms == 0 ? std::optional(first.coefficient)
                                                               : std::nullopt;
    } catch (const SeriesTooShort&) {
      continue;
    }
  }
  return std::nullopt;
}

}  // namespace antideriv::detail
