// Derivatives of expression trees whose names have been resolved.
#pragma once

#include "text/expression.hpp"

namespace antideriv::detail {

/// `text` is the tree's source, for messages.
Expression derivative_in_parameter(const Expression& tree, std::string_view text,
                                   const std::string& parameter);
Expression derivative_in_variable(const Expression& tree, std::string_view text);

/// For a tree without the variable.
ExactComplex constant_derivative(const Expression& tree, std::string_view text, const std::string& parameter);

/// Expands a derivative. Where its tree is defined and it is not, it does not exist.
template <class Expand>
auto where_differentiable(Expand expand) {
  try {
    return expand();
  } catch (const Error& error) {
    if (error.status() != Status::domain) throw;
    throw Error(Status::divergent, std::string("the derivative does not exist: ") + error.what());
  }
}

/// The sum of log(B) over the bases B in the variable at whose roots the tree may be singular.
Expression logarithms_of_singular_bases(const Expression& tree, std::string_view text);

}  // namespace antideriv::detail
