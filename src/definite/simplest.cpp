#include "definite/simplest.hpp"

#include <map>

#include "formula/expression_of.hpp"

namespace antideriv::detail {
namespace {

constexpr std::size_t max_distributed_terms = 200;

Formula distributed(const Formula& formula) {
  std::vector<Formula> all;
  for (const Formula& term : formula.terms()) {
    std::vector<Formula> terms{term.powers().coefficient};
    for (const auto& [base, exponent] : term.powers().factors) {
      const bool is_sum = base.kind() == Formula::Kind::sum && exponent == 1;
      std::vector<Formula> next;
      for (const Formula& factor : is_sum ? distributed(base).terms() : std::vector{raised(base, exponent)}) {
        for (const Formula& known : terms) next.push_back(known * factor);
      }
      if (next.size() > max_distributed_terms) return formula;
      terms = std::move(next);
    }
    all.insert(all.end(), terms.begin(), terms.end());
  }
  return Formula::sum(all);
}

// c log(a) - 2 c log(b) = c log(a / b^2), for the positive arguments that a ParameterPoint gives.
Formula with_joined_logarithms(const Formula& formula) {
  std::vector<std::pair<Formula, Formula>> groups;
  Formula others;
  for (const Formula& term : formula.terms()) {
    const auto factors = term.powers().factors;
    const auto own = std::find_if(factors.begin(), factors.end(), [](const auto& factor) {
      return factor.first.name() == "log" && factor.second == 1;
    });
    if (own == factors.end()) {
      others = others + term;
      continue;
    }
    const Formula multiple = term / own->first;
    const auto same = std::find_if(groups.begin(), groups.end(), [&](const auto& group) {
      const Formula ratio = multiple / group.first;
      return ratio.kind() == Formula::Kind::number && ratio.number().is_whole() && abs(ratio.number()) <= 4;
    });
    auto& [shared, argument] = same == groups.end() ? groups.emplace_back(multiple, 1) : *same;
    argument = argument * raised(own->first.operands()[0], (multiple / shared).number());
  }
  for (const auto& [multiple, argument] : groups)
    others = others + multiple * Formula::call("log", {argument});
  return others;
}

Formula with_common_factors(const Formula& formula) {
  const std::vector<Formula> terms = formula.terms();
  Formula common = 1;
  if (terms.size() < 2) return formula;
  for (const auto& entry : terms[0].powers().factors) {
    const auto has_it = [&](const Formula& term) {
      const auto factors = term.powers().factors;
      return std::any_of(factors.begin(), factors.end(), [&](const auto& factor) {
        return factor.first.key() == entry.first.key() && factor.second == entry.second;
      });
    };
    if (std::all_of(terms.begin(), terms.end(), has_it)) common = common * raised(entry.first, entry.second);
  }
  return common * formula.mapped([&](const Formula& term) { return term / common; });
}

Method class_of_tree(const Expression& tree) {
  static const std::map<std::string, Method> classes{
      {"lauricella_fd", Method::lauricella}, {"humbert_phi1", Method::humbert}, {"appellf1", Method::appell},
      {"hyper", Method::hypergeometric},     {"log", Method::elementary},       {"atan", Method::elementary},
      {"atan2", Method::elementary},         {"atanh", Method::elementary},     {"asin", Method::elementary},
      {"asinh", Method::elementary},         {"exp", Method::elementary},       {"cos", Method::elementary},
      {"sin", Method::elementary},           {"tan", Method::elementary},       {"Abs", Method::algebraic},
      {"sign", Method::algebraic},           {"tuple", Method::algebraic},      {"RootOf", Method::algebraic},
      {"RootSum", Method::algebraic}};
  Method kind = Method::algebraic;
  if (tree.kind == Expression::Kind::call && !tree.operands.empty()) {
    kind = classes.contains(tree.name)      ? classes.at(tree.name)
           : tree.name.starts_with("ellip") ? Method::elliptic
                                            : Method::gamma;
  }
  for (const Expression& operand : tree.operands) kind = std::max(kind, class_of_tree(operand));
  return kind;
}

}  // namespace

Method class_of(const Formula& formula) {
  return class_of_tree(expression_of(formula, {}));
}

bool is_simpler(const Formula& a, const Formula& b) {
  const auto cost = [](const Formula& formula) {
    const Expression tree = expression_of(formula, {});
    const Method kind = class_of_tree(tree);
    return std::tuple(kind == Method::gamma ? Method::elliptic : std::max(kind, Method::elementary),
                      has_call(tree, "I") || has_call(tree, "RootOf"), leaf_count(tree));
  };
  return cost(a) < cost(b);
}

Formula collected(const Formula& formula) {
  const Formula flat = distributed(formula);
  Formula best = flat;
  for (const Formula& next :
       {formula, with_common_factors(flat), with_common_factors(with_joined_logarithms(flat))}) {
    if (is_simpler(next, best)) best = next;
  }
  return best;
}

}  // namespace antideriv::detail
