#include "substitute/trees.hpp"

namespace antideriv::detail::trees {
namespace {

// Nested substitutions multiply a tree's size.
constexpr std::size_t max_rewritten_nodes = 400'000;

void take_span(Expression& tree, const Expression& source, std::size_t& nodes) {
  if (++nodes > max_rewritten_nodes)
    throw Error(Status::limit, "the expression is too long to substitute in");
  if (tree.end == 0) {
    tree.begin = source.begin;
    tree.end = source.end;
  }
  for (Expression& operand : tree.operands) take_span(operand, source, nodes);
}

Expression rewritten_within(const Expression& tree, const Rewrite& rewrite, std::size_t& nodes) {
  if (std::optional<Expression> own = rewrite(tree)) {
    take_span(*own, tree, nodes);
    return std::move(*own);
  }
  Expression same{tree.kind, tree.number, tree.name, {}, tree.begin, tree.end};
  for (const Expression& operand : tree.operands)
    same.operands.push_back(rewritten_within(operand, rewrite, nodes));
  return same;
}

Expression of_two(Expression::Kind kind, Expression a, Expression b) {
  Expression node{kind, {}, {}, {}};
  node.operands.push_back(std::move(a));
  node.operands.push_back(std::move(b));
  return node;
}

void visit_nodes(const Expression& tree, bool in_sum, bool is_under, bool is_in_base,
                 const std::function<void(const Expression&, bool)>& visit) {
  visit(tree, is_in_base);
  constexpr int max_multiplied_out = 200;
  const auto is_natural = [](const Expression& exponent) {
    // A parameter's may be differentiated.
    return exponent.kind == Expression::Kind::number && exponent.name.empty() && exponent.number.is_whole() &&
           exponent.number > 0 && exponent.number <= max_multiplied_out;
  };
  is_under = is_under || tree.kind == Expression::Kind::call ||
             (tree.kind == Expression::Kind::power && !is_natural(tree.operands[1]));
  is_in_base = is_in_base || (is_under && (!in_sum || tree.kind == Expression::Kind::sum));
  for (const Expression& operand : tree.operands) visit_nodes(operand, in_sum, is_under, is_in_base, visit);
}

}  // namespace

Expression number(const Exact& value) {
  return {Expression::Kind::number, value, {}, {}};
}

Expression variable() {
  return {Expression::Kind::symbol, {}, std::string(variable_name), {}};
}

Expression call(const std::string& name, Expression operand) {
  return {Expression::Kind::call, {}, name, {std::move(operand)}};
}

Expression raised(Expression base, Expression exponent) {
  return of_two(Expression::Kind::power, std::move(base), std::move(exponent));
}

Expression polynomial(const ExactPolynomial& polynomial) {
  Expression sum{Expression::Kind::sum, {}, {}, {number(polynomial[0])}};
  for (int k = 1; k <= polynomial.degree(); ++k) {
    if (!polynomial[k].is_zero()) sum.operands.push_back(number(polynomial[k]) * raised(variable(), k));
  }
  return sum;
}

Expression operator+(Expression a, Expression b) {
  return of_two(Expression::Kind::sum, std::move(a), std::move(b));
}

Expression operator*(Expression a, Expression b) {
  return of_two(Expression::Kind::product, std::move(a), std::move(b));
}

Expression operator-(Expression a, Expression b) {
  return std::move(a) + number(-1) * std::move(b);
}

Expression operator/(Expression a, Expression b) {
  return std::move(a) * raised(std::move(b), -1);
}

bool has_variable(const Expression& tree) {
  return has_node(tree, is_variable);
}

Expression rewritten(const Expression& tree, const Rewrite& rewrite) {
  std::size_t nodes = 0;
  return rewritten_within(tree, rewrite, nodes);
}

Expression with_variable(const Expression& tree, const Expression& value) {
  return rewritten(
      tree, [&](const Expression& node) { return is_variable(node) ? std::optional(value) : std::nullopt; });
}

void for_each_node(const Expression& tree, bool in_sum,
                   const std::function<void(const Expression&, bool)>& visit) {
  visit_nodes(tree, in_sum, false, false, visit);
}

}  // namespace antideriv::detail::trees
