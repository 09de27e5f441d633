// Arguments of exp, cos and sin that are not linear. One power of |x - c| becomes the variable, several get a
// common root, and each real pole of an argument is sent to infinity.
#include <set>

#include "exact/real_factors.hpp"
#include "substitute/change.hpp"
#include "text/read/expand.hpp"

namespace antideriv::detail {
namespace {

using namespace trees;

// t = (side (x - centre))^exponent, between the centre and `end`.
std::optional<SubstitutedPiece> in_power_of_distance(const SubstitutedPiece& piece,
                                                     const SubstitutionContext& context, const Exact& centre,
                                                     int side, const Exact& exponent, const Moving& end) {
  const Expression distance = number(side) * (variable() - number(centre));
  const bool rises = context.sign(exponent) > 0;
  const Moving far = end.infinite == 0 ? Moving{{power((end.value - centre) * side, exponent)}}
                     : rises           ? infinity(1)
                                       : Moving();
  Change change{raised(distance, exponent),
                number(centre) + number(side) * raised(variable(), 1 / exponent),
                {Moving{{centre}}, end},
                {rises ? Moving() : infinity(1), far},
                {distance}};
  if (side < 0) {
    std::swap(change.x_ends[0], change.x_ends[1]);
    std::swap(change.t_ends[0], change.t_ends[1]);
  }
  return context.changed(piece, change, [&] { return with_variable(piece.tree, change.x_of_t); });
}

std::optional<Exact> centre_of_argument(const Expression& argument, const SubstitutionContext& context) {
  try {
    const auto quotient = as_quotient(argument, context.text, {});
    const auto function = quotient ? quotient->in_whole_powers() : std::nullopt;
    if (!function || (function->is_polynomial() && function->growth() < 2)) return std::nullopt;
    return centre_of(function->is_polynomial() ? function->top() : function->bottom());
  } catch (const NeedsHalfLine& need) {
    return need.root;
  }
}

// The power of the distance in which all arguments are linear, or else rational functions with a lower
// denominator.
std::optional<Exact> common_power(const std::vector<Expression>& arguments,
                                  const SubstitutionContext& context, const Exact& centre, int side) {
  std::set<Exact, ExponentOrder> exponents;
  Exact root = 1;
  bool are_monomials = true;
  for (const Expression& argument : arguments) {
    const auto quotient = as_quotient(argument, context.text, {-centre * side, side, true});
    if (!quotient) return std::nullopt;
    are_monomials = are_monomials && quotient->bottom.size() == 1;
    for (const Sparse* own : {&quotient->top, &quotient->bottom}) {
      for (const auto& [exponent, coefficient] : *own) {
        exponents.insert(exponent - quotient->bottom.begin()->first);
        root = exponent.is_rational() && !root.is_zero() ? common_measure(root, exponent) : 0;
      }
    }
  }
  exponents.erase(0);
  if (are_monomials && exponents.size() == 1) return *exponents.begin();
  return root.is_zero() || root == 1 ? std::nullopt : std::optional(root);
}

std::optional<Pieces> by_common_power(const SubstitutedPiece& piece, const SubstitutionContext& context,
                                      const std::vector<Expression>& arguments, const Exact& centre) {
  Pieces all;
  for (const int side : {-1, 1}) {
    if (side < 0 ? !context.is_below(piece.from, {centre})
                 : context.is_below(piece.to, {centre}) ||
                       (context.is_below(piece.from, piece.to) && piece.to == Extended{centre}))
      continue;
    const std::optional<Exact> exponent = common_power(arguments, context, centre, side);
    if (!exponent || *exponent == 1) return std::nullopt;
    if (auto next = in_power_of_distance(piece, context, centre, side, *exponent, infinity(side)))
      all.push_back(std::move(*next));
  }
  return all;
}

std::optional<Pieces> around_poles(const SubstitutedPiece& piece, const SubstitutionContext& context,
                                   const std::vector<Expression>& arguments) {
  ExactPolynomial bottoms{1};
  for (const Expression& argument : arguments)
    bottoms = bottoms * context.rational_function(argument).value_or(RationalFunction()).bottom();
  const std::vector<Exact> poles =
      has_symbols(bottoms) || piece.from.value.has_symbols() || piece.to.value.has_symbols()
          ? std::vector<Exact>()
          : real_roots_within(bottoms, piece.from, piece.to);
  if (poles.empty()) return std::nullopt;
  Pieces all;
  const auto add = [&](std::optional<SubstitutedPiece> next) {
    if (next) all.push_back(std::move(*next));
  };
  const auto same = [&] { return piece.tree; };
  // The cuts lie where no limit or root is likely to.
  const Exact outer(47, 41), inner(23, 47);
  add(context.changed(piece, restriction(infinity(-1), {{poles.front() - outer}}), same));
  for (std::size_t i = 0; i < poles.size(); ++i) {
    const auto between = [&](std::size_t k) { return poles[k] + (poles[k + 1] - poles[k]) * inner; };
    add(in_power_of_distance(piece, context, poles[i], -1, -1,
                             {{i == 0 ? poles[i] - outer : between(i - 1)}}));
    add(in_power_of_distance(piece, context, poles[i], 1, -1,
                             {{i + 1 == poles.size() ? poles[i] + outer : between(i)}}));
  }
  add(context.changed(piece, restriction({{poles.back() + outer}}, infinity(1)), same));
  return all;
}

}  // namespace

Alternatives for_wave_arguments(const SubstitutedPiece& piece, const SubstitutionContext& context) {
  std::vector<Expression> arguments;
  std::optional<Exact> centre;
  for_each_node(piece.tree, false, [&](const Expression& node, bool /*is_in_base*/) {
    if (std::optional<Expression> argument = wave_argument(node)) {
      if (!centre) centre = centre_of_argument(*argument, context);
      arguments.push_back(std::move(*argument));
    }
  });
  Alternatives all;
  if (!centre) return all;
  if (auto pieces = by_common_power(piece, context, arguments, *centre)) all.push_back(std::move(*pieces));
  if (auto pieces = around_poles(piece, context, arguments)) all.push_back(std::move(*pieces));
  return all;
}

}  // namespace antideriv::detail
