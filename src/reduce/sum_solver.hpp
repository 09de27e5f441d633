// Solves the parts of a sum one by one, in the sum's variable y.
#pragma once

#include "reduce/formal_parts.hpp"
#include "reduce/solver.hpp"

namespace antideriv::detail {

struct FormRequest {
  std::vector<std::string> variables;  ///< The integrand's own, then one for each depth of substitution.
  bool is_closed = false;              ///< The formula has to be finite at the interval's ends as well.
  bool with_notes = false;
};

class SumSolver {
 public:
  /// `sample` is a value of x in the interval; with parameters there is none.
  SumSolver(const ExactSum& sum, int side, const std::vector<ExactPart>& parts, const FormRequest& request,
            std::optional<Ball> sample);
  SumSolver(const SumSolver&) = delete;
  SumSolver& operator=(const SumSolver&) = delete;

  [[nodiscard]] const Substitution& in_x() const { return in_x_; }
  [[nodiscard]] const Substitution& in_y() const { return y_is_x_ ? in_x_ : in_y_; }
  [[nodiscard]] Formula u() const { return in_x_.unfactored(u_); }

  /// With `joins`, what a piecewise constant multiplies is made zero at the point where that jumps.
  [[nodiscard]] std::optional<Solution> solve(const std::vector<FormalPart>& parts, const Style& style,
                                              bool joins = false) const;

  /// The same antiderivative as integrals from the sample, for the headers to evaluate.
  [[nodiscard]] Formula as_integrals(const std::vector<ExactPart>& parts) const;

 private:
  [[nodiscard]] Formula constant_of(const ExactPart& part) const;

  std::vector<std::string> variables_;
  ExactPolynomial u_;
  int side_;
  bool flips_;  // The bases' variable changes its sign with u.
  bool y_is_x_;
  Substitution in_x_;
  Substitution in_y_;
};

/// The integrand's variable, and after it names that are not its parameters.
std::vector<std::string> variable_names(const std::string& variable,
                                        const std::vector<std::string>& parameters);

}  // namespace antideriv::detail
