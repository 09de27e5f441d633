// t = exp(k x). Then exp(a x) is t^(a / k), and x itself is log(t) / k.
#include "substitute/change.hpp"
#include "text/read/expand.hpp"

namespace antideriv::detail {
namespace {

using namespace trees;

bool is_hyperbolic(const Expression& node) {
  return node.name == "cosh" || node.name == "sinh";
}

std::optional<std::vector<Expression>> exponent_line(const Expression& node,
                                                     const SubstitutionContext& context) {
  const auto argument =
      node.name == "cos" || node.name == "sin" || node.name == "tan" ? std::nullopt : wave_argument(node);
  auto line = argument ? context.coefficients(*argument) : std::nullopt;
  return line && line->size() == 2 ? line : std::nullopt;
}

// x may stand only where a logarithm may.
void refuse_other_uses_of_x(const Expression& tree, const SubstitutionContext& context) {
  const Expression rest = rewritten(tree, [&](const Expression& node) -> std::optional<Expression> {
    if (!has_variable(node)) return number(context.try_constant(node).value_or(Moving()).value);
    return exponent_line(node, context) ? std::optional(number(1)) : std::nullopt;
  });
  for_each_node(rest, false, [&](const Expression& node, bool is_in_base) {
    if (is_in_base && is_variable(node))
      refuse(node, context.text, "stands beside an exponential base, and not in a polynomial factor");
  });
}

}  // namespace

Alternatives for_exponential_bases(const SubstitutedPiece& piece, const SubstitutionContext& context) {
  std::vector<Exact> rates;
  for (const bool in_sum : {true, false}) {
    for_each_node(piece.tree, in_sum, [&](const Expression& node, bool is_in_base) {
      const auto line =
          is_in_base && (in_sum || is_hyperbolic(node)) ? exponent_line(node, context) : std::nullopt;
      if (line) rates.push_back(context.constant((*line)[1]).value);
    });
  }
  if (rates.empty()) return {};
  Exact share;
  for (const Exact& rate : rates) {
    if (const Exact ratio = rate / rates[0]; ratio.is_rational()) share = common_measure(share, ratio);
  }
  const Exact unit = rates[0] * share;
  const bool rises = context.sign(unit) > 0;
  const Expression x = call("log", variable()) / number(unit);
  const Change change{call("exp", number(unit) * variable()),
                      x,
                      {infinity(-1), infinity(1)},
                      {rises ? Moving() : infinity(1), rises ? infinity(1) : Moving()}};
  const auto in_t = [&] {
    return rewritten(piece.tree, [&](const Expression& node) -> std::optional<Expression> {
      if (is_variable(node)) return x;
      const auto line = exponent_line(node, context);
      if (!line) return std::nullopt;
      const auto power = [&](int sign) {
        return context.folded(call("exp", number(sign) * (*line)[0])) *
               raised(variable(), context.folded(number(sign / unit) * (*line)[1]));
      };
      return !is_hyperbolic(node) ? power(1)
                                  : (power(1) + number(node.name == "cosh" ? 1 : -1) * power(-1)) / number(2);
    });
  };
  refuse_other_uses_of_x(piece.tree, context);
  const auto next = context.changed(piece, change, in_t);
  return {next ? Pieces{*next} : Pieces()};
}

}  // namespace antideriv::detail
