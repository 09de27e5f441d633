// From a formula to a plain tree of rationals, names, sums, products, powers and calls, ready to print.
#pragma once

#include "formula/formula.hpp"
#include "text/expression.hpp"

namespace antideriv::detail {

struct ExpressionOptions {
  std::string bound_name = "t";  ///< For the root that a sum runs over.
  bool for_cpp = false;          ///< Roots are written out, and terminals with an exponential are integrals.
};

/// The constants pi, E and I are calls without operands.
Expression expression_of(const Formula& formula, const ExpressionOptions& how);

/// Calls of "decimal", which only C++ prints.
Expression decimal_expression(const ComplexBall& z);

/// As Mathematica counts: one for each head and leaf, three for a fraction.
std::size_t leaf_count(const Expression& tree);

/// Keeps the first of the formulas with the fewest leaves.
class Shortest {
 public:
  explicit Shortest(const Formula& first) : formula_(first), leaves_(leaf_count(expression_of(first, {}))) {}

  void offer(const Formula& next) {
    if (next.key() == formula_.key()) return;
    if (Shortest other(next); other.leaves_ < leaves_) *this = std::move(other);
  }
  [[nodiscard]] const Formula& formula() const { return formula_; }
  [[nodiscard]] std::size_t leaves() const { return leaves_; }

 private:
  Formula formula_;
  std::size_t leaves_;
};

/// The irreducible factors with parameters that the formula divides by.
std::vector<Exact> divisors_of(const Formula& formula);

}  // namespace antideriv::detail
