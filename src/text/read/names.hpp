// Decides what each name in an expression is: the variable, a constant, or a parameter.
#pragma once

#include <map>

#include "text/expression.hpp"

namespace antideriv::detail {

struct Naming {
  std::string variable;                 ///< Empty: x, or else the only symbol.
  std::map<std::string, Exact> values;  ///< The parameters that were set.
  bool allows_symbols = false;          ///< Other parameters stay symbolic.
  bool has_variable = true;
  bool has_parameter_e = false;  ///< A lone e is then not Euler's number.
};

/// The names that remain as symbols afterwards; every other one has become a number.
constexpr std::string_view variable_name = "x";
constexpr std::string_view imaginary_unit_name = "I";

inline bool is_variable(const Expression& node) {
  return node.kind == Expression::Kind::symbol && node.name == variable_name;
}

struct Resolved {
  Expression tree;
  std::string variable;                 ///< As typed.
  std::vector<std::string> parameters;  ///< The symbolic ones, sorted.
};

/// Parses the text, too.
Resolved read_names(std::string_view text, const Naming& naming);

}  // namespace antideriv::detail
