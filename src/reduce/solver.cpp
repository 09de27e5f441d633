// The recurrences and their notes, and the choice among the terminal forms and substitutions.
#include "reduce/solver.hpp"

#include <antideriv/number/limits.hpp>

#include "exact/coprime.hpp"
#include "exact/real_factors.hpp"
#include "formula/expression_of.hpp"
#include "reduce/algebraic_part.hpp"
#include "reduce/change_of_variable.hpp"

namespace antideriv::detail {
namespace {

using Z = Complex<Exact>;

// A higher power than this is left standing, and so is a symbolic one.
constexpr int max_lowered_exponent = 64;
// t^q = (x - a) / (x - b) gives q logarithms for each pole; above this q a 2F1 is shorter.
constexpr int max_substituted_index = 12;
// Without the recurrences, each term of the numerator is a function of its own.
constexpr int max_unreduced_terms = 8;
constexpr std::size_t leaves_per_function = 100;

std::size_t call_count(const Expression& tree) {
  std::size_t count = tree.name == "hyper" || tree.name == "appellf1" || tree.name == "lauricella_fd" ? 1 : 0;
  for (const Expression& operand : tree.operands) count += call_count(operand);
  return count;
}

Product<Exact> prepared(const Product<Exact>& product) {
  const auto stays = [](const Factor<Exact>& factor) {
    return factor.exponent.has_symbols() || factor.exponent > max_lowered_exponent;
  };
  Product<Exact> result = product;
  std::erase_if(result.factors, stays);
  if (total_power(result) > max_reduction_size)
    throw Error(Status::limit, "the recurrences take exponents that sum to 400 at most");
  result = prepared_for_reduction(result);
  std::copy_if(product.factors.begin(), product.factors.end(), std::back_inserter(result.factors), stays);
  return result;
}

std::string rule_of(const std::optional<std::size_t>& raised) {
  return raised ? "raise an exponent" : "lower the numerator's degree";
}

// A line to send to infinity. It is not next to the interval if that can be helped, so that the ends stay
// finite.
std::optional<std::pair<ExactPolynomial, ExactPolynomial>> map_to_infinity(const Product<Exact>& product,
                                                                           const Substitution& substitution,
                                                                           const Style& style) {
  const auto [below, above] = neighbouring_branches(product, substitution);
  const Factor<Exact>* anchor =
      below == nullptr || (above != nullptr && above->base[0].is_zero()) ? above : below;
  const Factor<Exact>* far = nullptr;
  const auto merit = [&, lower = below, upper = above](const Factor<Exact>& factor) {
    if (factor.exponent.is_whole()) return style.wide_angles ? 2 : -1;
    return &factor == anchor ? 0 : &factor == lower || &factor == upper ? 1 : 3;
  };
  for (const Factor<Exact>& factor : product.factors) {
    if (factor.base.degree() == 1 && merit(factor) > (far == nullptr ? -1 : merit(*far))) far = &factor;
  }
  if (far == nullptr || anchor == nullptr) return std::nullopt;
  return {{far == anchor ? ExactPolynomial{1} : anchor->base, far->base}};
}

std::vector<Exact> centres_of(const Product<Exact>& rest) {
  std::vector<Exact> centres{0};
  const auto add = [&](const ExactPolynomial& base) {
    const Exact centre = centre_of(base);
    if (std::find(centres.begin(), centres.end(), centre) == centres.end()) centres.push_back(centre);
  };
  for (const Factor<Exact>& factor : rest.factors) add(factor.base);
  for (const Factor<Exact>& first : rest.factors) {
    ExactPolynomial alike{1};
    for (const Factor<Exact>& factor : rest.factors)
      alike = factor.exponent == first.exponent ? alike * factor.base : alike;
    add(alike);
  }
  return centres;
}

}  // namespace

void keep_better(std::optional<Solution>& best, std::optional<Solution> next) {
  const auto cost = [](const Solution& solution) {
    const Expression tree = expression_of(solution.formula, {});
    return std::pair(has_call(tree, "I") || has_call(tree, "RootSum"), leaf_count(tree));
  };
  if (next && (!best || next->kind < best->kind || (next->kind == best->kind && cost(*next) < cost(*best))))
    best = std::move(next);
}

void Solution::add(const Solution& other) {
  formula = formula + other.formula;
  kind = std::max(kind, other.kind);
  notes.insert(notes.end(), other.notes.begin(), other.notes.end());
  folds.insert(folds.end(), other.folds.begin(), other.folds.end());
}

Substitution Solver::in_own_variable(const Substitution& substitution) const {
  return {variables_[static_cast<std::size_t>(substitution.depth())],
          {},
          substitution.is_symbolic() ? std::nullopt : std::optional(substitution.sample())};
}

void Solver::note_substitution(Solution& solution, const Substitution& outer, const Product<Exact>& before,
                               const Substitution& inner, const Product<Exact>& after) const {
  if (variables_.empty()) return;
  const Substitution own = in_own_variable(outer);
  const Formula value = own.power(inner.top_power().base, inner.top_power().exponent) /
                        own.power(inner.bottom_power().base, inner.bottom_power().exponent);
  const auto name = [&](const Substitution& substitution) {
    return variables_[static_cast<std::size_t>(substitution.depth())];
  };
  solution.notes.insert(solution.notes.begin(), {"substitute", name(outer), own.product(before), value,
                                                 in_own_variable(inner).product(after), name(inner)});
}

std::optional<Solution> Solver::named(const std::optional<Formula>& formula, Method kind,
                                      const Product<Exact>& rest, const Substitution& substitution) const {
  if (!formula) return std::nullopt;
  Solution solution{*formula, kind, {}};
  if (!variables_.empty()) {
    solution.notes.push_back({std::string("terminal, ") + name(kind),
                              variables_[static_cast<std::size_t>(substitution.depth())],
                              in_own_variable(substitution).product(rest),
                              *formula,
                              0,
                              {}});
  }
  return solution;
}

std::optional<Solution> Solver::reduce_then(const Product<Exact>& product, const Substitution& substitution,
                                            const Finish& finish) const {
  const Product<Exact> input = prepared(product);
  std::vector<Step<Exact>> steps;
  const Reduced<Exact> reduced = reduce(input, variables_.empty() ? nullptr : &steps);
  const Product<Exact> algebraic{reduced.algebraic, input.factors, 0};
  Solution solution{style_.is_short ? algebraic_part(algebraic, input.numerator, substitution)
                                    : substitution.product(algebraic, 1),
                    Method::algebraic,
                    {}};
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Substitution own = in_own_variable(substitution);
    const Product<Exact>& before = i == 0 ? input : steps[i - 1].after;
    solution.notes.push_back({rule_of(steps[i].raised),
                              variables_[static_cast<std::size_t>(substitution.depth())],
                              own.product(before),
                              own.product({steps[i].multiplier, before.factors, 0}, 1),
                              own.product(steps[i].after),
                              {}});
  }
  if (reduced.rest.numerator.is_zero()) return solution;
  Product<Exact> rest = reduced.rest;
  // A pole without a residue is no singular point.
  std::erase_if(rest.factors, [&](const Factor<Exact>& factor) {
    const auto [quotient, remainder] = divide(rest.numerator, factor.base);
    if (!(factor.exponent == -1 && remainder.is_zero())) return false;
    rest.numerator = quotient;
    return true;
  });
  const std::optional<Solution> terminal = finish(rest, substitution);
  if (!terminal) return std::nullopt;
  solution.add(*terminal);
  return solution;
}

// High powers of lines leave the numerator, and a product in a power of v is taken in that.
std::optional<Solution> Solver::unreduced(Product<Exact> product, const Substitution& substitution) const {
  const bool is_long = product.numerator.degree() > max_lowered_exponent;
  for (const ExactPolynomial& factor :
       is_long ? factors_of(product.numerator) : std::vector<ExactPolynomial>()) {
    const ExactPolynomial base = substitution.positive(factor);
    ExactPolynomial rest = product.numerator;
    if (const int count = remove_factor(rest, base); count > max_unreduced_terms) {
      product.numerator = rest;
      product.factors.push_back({base, count});
    }
  }
  const auto& c = product.numerator.coefficients();
  if (std::count_if(c.begin(), c.end(), [](const Exact& own) { return !own.is_zero(); }) >
      max_unreduced_terms)
    return std::nullopt;
  std::optional<Solution> best;
  const auto is_high = [](const Factor<Exact>& factor) { return factor.base.degree() > 2; };
  if (std::none_of(product.factors.begin(), product.factors.end(), is_high)) {
    if (const auto form = unreduced_form(product, substitution, style_))
      best = named(form->formula, form->kind, product, substitution);
  }
  for (const Exact& centre : substitution.depth() < 2 ? centres_of(product) : std::vector<Exact>()) {
    keep_better(
        best, by_power(product, substitution, centre,
                       [this](const auto& own, const Substitution& inner) { return unreduced(own, inner); }));
  }
  return best;
}

std::optional<Solution> Solver::reduced(const Product<Exact>& product,
                                        const Substitution& substitution) const {
  std::optional<Solution> best;
  try {
    best = reduce_then(product, substitution, [this](const auto& rest, const Substitution& same) {
      return best_terminal(rest, same);
    });
  } catch (const Error& error) {
    if (error.status() != Status::limit || !(best = unreduced(product, substitution))) throw;
    return best;
  }
  if (!best || best->kind < Method::hypergeometric || !style_.is_short) return best;
  // Each further function has to be evaluated too, so it must earn its place.
  const auto cost = [](const Solution& solution) {
    const Expression tree = expression_of(solution.formula, {});
    return std::pair(solution.kind, leaf_count(tree) + leaves_per_function * call_count(tree));
  };
  if (auto other = unreduced(product, substitution); other && cost(*other) <= cost(*best))
    keep_better(best, std::move(other));
  return best;
}

std::optional<Solution> Solver::solve(const Product<Exact>& given, const Substitution& substitution) const {
  const Product<Exact> product = with_coprime_bases(given, substitution);
  const Census census = census_of(product);
  const Method kind = classify(census);
  const bool has_own_form = (kind == Method::elementary && census.denominator <= max_substituted_index) ||
                            (kind == Method::elliptic && !substitution.is_symbolic());
  Exact growth;
  for (const Factor<Exact>& factor : product.factors) growth += factor.exponent * factor.base.degree();
  // Where infinity is no branch point, the recurrences would make it a singular point of the terminals.
  if (!style_.is_plain && !has_own_form && !census.branches_at_infinity &&
      (census.finite_branch_points > 2 || census.has_pole || growth <= -2)) {
    const auto map = substitution.depth() < max_substitution_depth
                         ? map_to_infinity(product, substitution, style_)
                         : std::nullopt;
    const Finish directly = [this](const Product<Exact>& moved, const Substitution& inner) {
      return reduced(with_coprime_bases(moved, inner), inner);
    };
    if (map) {
      std::optional<Solution> best = by_moebius(product, substitution, map->first, map->second, 1, directly);
      // An even quartic has Legendre's normal form as it stands.
      const bool is_even =
          kind == Method::elliptic && style_.is_short && stride_of(product_of_bases(product.factors)) == 2;
      if ((substitution.is_symbolic() && !is_even) || !best || best->kind <= Method::elementary) return best;
      keep_better(best, directly(product, substitution));
      return best;
    }
  }
  return reduced(product, substitution);
}

std::optional<Solution> Solver::best_terminal(const Product<Exact>& rest,
                                              const Substitution& substitution) const {
  const auto is_pole = [](const Factor<Exact>& factor) { return factor.exponent == -1; };
  const auto is_reduced = [](const Factor<Exact>& factor) {
    return factor.exponent.has_symbols() || factor.exponent < 0;
  };
  if (!std::all_of(rest.factors.begin(), rest.factors.end(), is_reduced))
    return by_lauricella(rest, substitution);
  const Census census = census_of(rest);
  const Method kind = classify(census);
  const bool may_substitute = !style_.is_plain && substitution.depth() < max_substitution_depth;
  std::optional<Solution> best;
  if (census.finite_branch_points == 0)
    best = named(rational_form(rest, substitution, style_), kind, rest, substitution);
  if (kind == Method::elementary && census.finite_branch_points > 0 && may_substitute) {
    std::vector<ExactPolynomial> branches;
    for (const Factor<Exact>& factor : rest.factors) {
      if (!is_pole(factor)) branches.push_back(factor.base);
    }
    if (census.denominator == 2 && !(substitution.is_symbolic() && branches.size() == 2))
      best = named(square_root_form(rest, substitution, style_), kind, rest, substitution);
    if (branches[0].degree() == 1 && census.denominator <= max_substituted_index) {
      if (branches.size() == 1) branches.push_back({1});
      if (branches[1][0].is_zero()) std::swap(branches[0], branches[1]);
      keep_better(best, by_moebius(rest, substitution, branches[0], branches[1], census.denominator));
    }
  }
  if (kind == Method::elliptic && may_substitute && style_.is_short)
    best = by_real_elliptic(rest, substitution);
  const bool has_high_degree =
      std::any_of(rest.factors.begin(), rest.factors.end(),
                  [](const Factor<Exact>& factor) { return factor.base.degree() > 2; });
  if (may_substitute && (!best || has_high_degree || best->kind == Method::elliptic)) {
    for (const Exact& centre : centres_of(rest)) {
      // A power about 0 would only undo the root that was just taken.
      const bool is_root_of_parent =
          substitution.top_power().exponent == substitution.bottom_power().exponent &&
          !substitution.top_power().exponent.is_whole();
      if (!(centre.is_zero() && is_root_of_parent)) keep_better(best, by_power(rest, substitution, centre));
    }
  }
  const auto is_above = [&](Method wanted) { return !best || best->kind > wanted; };
  if (may_substitute && is_above(Method::elliptic)) {
    if (kind != Method::elliptic) keep_better(best, by_genus_one(rest, substitution));
    if (kind == Method::elliptic && !substitution.is_symbolic())
      keep_better(best, by_legendre(rest, substitution));
  }
  if (is_above(substitution.is_symbolic() ? std::min(kind, Method::hypergeometric) : Method::hypergeometric))
    keep_better(best, by_lauricella(rest, substitution));
  return best;
}

Product<Z> complex_product(const ExactPart& part) {
  if (part.wave_degree != 1)
    throw Error(Status::unsupported,
                "an exponential with fractional powers of x inside a base has no closed form here");
  const Product<Exact> shape = prepared({{1}, part.factors, 0});
  const auto complex = [](const ExactPolynomial& polynomial) {
    return polynomial.mapped([](const Exact& c) { return Z(c); });
  };
  // N cos + S sin = Re((N - i S) exp(i angle))
  Product<Z> input{
      complex(shape.numerator) * (complex(part.numerator) - complex(part.sine_numerator) * Z{0, 1}),
      {},
      {part.wave.rate, part.wave.frequency}};
  for (const Factor<Exact>& factor : shape.factors)
    input.factors.push_back({complex(factor.base), factor.exponent, factor.raises});

  return input;
}

Formula real_value(const Polynomial<Z>& numerator, const std::vector<Factor<Z>>& factors, int shift,
                   const Wave<Exact>& wave, const Substitution& in) {
  Product<Exact> powers{{1}, {}, 0};
  for (const Factor<Z>& factor : factors)
    powers.factors.push_back({factor.base.mapped([](const Z& z) { return z.re; }), factor.exponent.re});
  Formula value = in.power(numerator.mapped([](const Z& z) { return z.re; }));
  if (wave.oscillates()) {
    const Formula angle = in.power({wave.phase, wave.frequency});
    value = value * Formula::call("cos", {angle}) -
            in.power(numerator.mapped([](const Z& z) { return z.im; })) * Formula::call("sin", {angle});
  }
  return value * in.product(powers, shift) *
         (wave.rate.is_zero() ? 1 : Formula::call("exp", {in.power({0, wave.rate})}));
}

Solution Solver::solve_wave(const ExactPart& part, const Substitution& substitution) const {
  const Product<Z> input = complex_product(part);
  const auto written = [&](const Polynomial<Z>& numerator, const std::vector<Factor<Z>>& factors, int shift,
                           const Substitution& in) {
    return real_value(numerator, factors, shift, part.wave, in);
  };
  std::vector<Step<Z>> steps;
  const Reduced<Z> reduced = reduce(input, variables_.empty() ? nullptr : &steps);
  Solution solution{written(reduced.algebraic, input.factors, 1, substitution), Method::algebraic, {}};
  const auto in_own = [&](const Product<Z>& product) {
    return written(product.numerator, product.factors, 0, in_own_variable(substitution));
  };
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Product<Z>& before = i == 0 ? input : steps[i - 1].after;
    solution.notes.push_back({rule_of(steps[i].raised),
                              variables_[static_cast<std::size_t>(substitution.depth())],
                              in_own(before),
                              written(steps[i].multiplier, before.factors, 1, in_own_variable(substitution)),
                              in_own(steps[i].after),
                              {}});
  }
  if (reduced.rest.numerator.is_zero()) return solution;
  const NamedForm terminal = wave_form(reduced.rest, part.wave.phase, substitution);
  solution.add({terminal.formula, terminal.kind, {}});
  if (!variables_.empty()) {
    solution.notes.push_back({std::string("terminal, ") + name(terminal.kind),
                              variables_[static_cast<std::size_t>(substitution.depth())],
                              in_own(reduced.rest),
                              terminal.formula,
                              0,
                              {}});
  }
  return solution;
}

}  // namespace antideriv::detail
