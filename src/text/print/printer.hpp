// Prints an expression tree. What the notations share is here: brackets, signs, and quotients.
#pragma once

#include <antideriv/certified.hpp>

#include "text/expression.hpp"
#include "text/print/repeated_parts.hpp"

namespace antideriv::detail {

class Printer {
 public:
  virtual ~Printer() = default;

  std::string print(const Expression& tree) { return print(tree, Binding::sum); }

  struct WithNames {
    std::string text;
    std::vector<std::pair<std::string, std::string>> definitions;
  };
  /// Roots get the names r1, r2, ..., and in a long formula the repeated parts s1, s2, ...
  WithNames print_with_names(const Expression& tree);

 protected:
  enum class Binding { sum, product, power };

  /// In brackets if it binds more loosely than its place needs.
  std::string print(const Expression& tree, Binding needed);
  std::string list(const std::vector<Expression>& items, std::string_view separator = ", ");
  static bool is_square_root(const Expression& exponent) {
    return exponent.kind == Expression::Kind::number && exponent.number == Exact(1, 2);
  }

  virtual std::string whole_number(const Exact& value) { return value.text(); }
  virtual std::string symbol(const std::string& name) = 0;
  virtual std::string name_of_part(const std::string& name) { return symbol(name); }
  virtual std::string power(const Expression& base, const Expression& exponent) = 0;
  virtual std::string call(const Expression& tree) = 0;
  virtual std::string bracketed(const std::string& text) { return "(" + text + ")"; }
  virtual std::string_view times() { return "*"; }
  virtual std::string quotient(const std::vector<Expression>& top, const std::vector<Expression>& bottom);
  std::string joined(const std::vector<Expression>& factors);

 private:
  std::string unbracketed(const Expression& tree);
  std::string signed_product(const Expression& tree);

  RepeatedParts* parts_ = nullptr;
  std::string bound_name_;  // Inside a sum over roots.
};

/// Any format but C++.
std::string printed(const Expression& tree, certified::Format format);
/// The same, followed in text and in LaTeX by "where r1 = ..." if it has roots or long repeated parts.
std::string printed_with_names(const Expression& tree, certified::Format format);

/// Whether C++ needs complex numbers for a tree without parameters.
bool is_complex_in_cpp(const Expression& tree);

/// A C++ function F(variable, parameters...), with its includes. The variable may be empty.
std::string cpp_function(const Expression& tree, const std::string& variable,
                         const std::vector<std::string>& parameters, bool is_real);

}  // namespace antideriv::detail
