// The syntax tree of an expression.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "exact/exact.hpp"

namespace antideriv::detail {

struct Expression {
  enum class Kind { number, symbol, sum, product, power, call };

  Kind kind = Kind::number;
  Exact number;
  std::string name;  ///< A symbol's as typed; a function's in its one canonical spelling.
  std::vector<Expression> operands;
  std::size_t begin = 0;  ///< Byte offsets into the text.
  std::size_t end = 0;
};

/// A call's operands, with each tuple's in its place.
inline std::vector<Expression> flattened_operands(const Expression& call) {
  std::vector<Expression> flat;
  for (const Expression& operand : call.operands) {
    const bool is_tuple = operand.kind == Expression::Kind::call && operand.name == "tuple";
    for (const Expression& item : is_tuple ? operand.operands : std::vector{operand}) flat.push_back(item);
  }
  return flat;
}

template <class Test>
bool has_node(const Expression& tree, const Test& test) {
  return test(tree) || std::any_of(tree.operands.begin(), tree.operands.end(),
                                   [&](const Expression& operand) { return has_node(operand, test); });
}

inline bool has_call(const Expression& tree, std::string_view name) {
  return has_node(
      tree, [&](const Expression& node) { return node.kind == Expression::Kind::call && node.name == name; });
}

inline bool has_symbol(const Expression& tree) {
  return has_node(tree, [](const Expression& node) { return node.kind == Expression::Kind::symbol; });
}

constexpr std::size_t max_text_bytes = 1'000'000;
constexpr int max_nesting = 600;

/// Reads the notations of Python, Mathematica, C, Fortran and MATLAB, and text copied from a PDF.
/// A name that `is_given` says is a parameter stays one before a bracket, unless it is sqrt, exp, cos or the
/// like.
Expression parse(std::string_view text, const std::function<bool(const std::string&)>& is_given = {});

/// The 1-based column, in characters, of a byte offset.
std::size_t column_of(std::string_view text, std::size_t offset);

}  // namespace antideriv::detail
