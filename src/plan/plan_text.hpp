// What a plan is made from, and what it is asked for.
#pragma once

#include <antideriv/certified.hpp>

namespace antideriv::detail {

struct PlanText {
  std::string integrand;
  std::vector<std::string> parameters = {};  ///< Each has a value in each row.
  certified::Names names = {};               ///< The variable, and the parameters that are fixed.
  std::array<std::string, 2> limits = {};    ///< In the parameters; an empty one has a value in each row.
  std::vector<std::string> factors = {};     ///< Of a family, whose members are the integrand times each.

  /// The index of a limit among a row's inputs.
  [[nodiscard]] std::size_t limit_input(std::size_t end) const { return parameters.size() + end; }
  [[nodiscard]] std::size_t goal_input() const { return limit_input(2); }
  [[nodiscard]] std::string member(std::size_t m) const { return "(" + integrand + ")*(" + factors[m] + ")"; }
};

struct Job {
  /// A family has only `value`, for each member.
  enum class Kind { value, complex_value, gradient, inverse };

  Kind kind = Kind::value;
  bool principal_value = false;
  std::vector<std::size_t> derivatives = {};  ///< The inputs whose derivatives follow a gradient's value.
};

}  // namespace antideriv::detail
