// Builds and rewrites expression trees whose names have been resolved.
#pragma once

#include "text/read/names.hpp"

namespace antideriv::detail::trees {

Expression number(const Exact& value);
Expression variable();
Expression call(const std::string& name, Expression operand);
Expression raised(Expression base, Expression exponent);
inline Expression raised(Expression base, const Exact& exponent) {
  return raised(std::move(base), number(exponent));
}
Expression polynomial(const ExactPolynomial& polynomial);

Expression operator+(Expression a, Expression b);
Expression operator*(Expression a, Expression b);
Expression operator-(Expression a, Expression b);
Expression operator/(Expression a, Expression b);

bool has_variable(const Expression& tree);

using Rewrite = std::function<std::optional<Expression>(const Expression&)>;

/// Replaces each topmost node for which `rewrite` gives another. In messages that stands for the node's text.
Expression rewritten(const Expression& tree, const Rewrite& rewrite);
Expression with_variable(const Expression& tree, const Expression& value);

/// Calls visit(node, is_in_base) from the top down. A node is in a base if it is under a power that is not
/// whole and positive, or under a function; and `in_sum` counts it only if a sum stands between them.
void for_each_node(const Expression& tree, bool in_sum,
                   const std::function<void(const Expression&, bool)>& visit);

}  // namespace antideriv::detail::trees
