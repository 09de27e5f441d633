// Exact antiderivatives of whole integrands.
#pragma once

#include "form/interval.hpp"
#include "form/solver.hpp"

namespace antideriv::detail {

struct ExactAntiderivative {
  Solution solution;
  Extended from, to;              ///< The interval, or the piece of it between two folds.
  std::vector<Formula> positive;  ///< With parameters: the bases that must be positive.
};

struct FormRequest {
  std::vector<std::string> variables;  ///< The integrand's own, then one for each depth of substitution.
  bool is_symbolic = false;
  bool is_closed = false;  ///< The formula has to be finite at the interval's ends as well.
  bool with_notes = false;
};

ExactAntiderivative antiderivative_on(const Interval& interval, const FormRequest& request);

/// One formula that is continuous from one limit to the other, across every root between them.
Formula antiderivative_over(const WrittenIntegrand& integrand, const Extended& from, const Extended& to);

/// The integrand's variable, and after it names that are not its parameters.
std::vector<std::string> variable_names(const Resolved& names);

}  // namespace antideriv::detail
