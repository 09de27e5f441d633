// One row of a plan as a function of its upper limit.
#pragma once

#include <antideriv/antiderivative.hpp>

#include "plan/plan.hpp"

namespace antideriv::detail {

/// It is fitted if the pattern can take the row, and else each point is an integral. Threads may share one.
class PlanAntiderivative {
 public:
  /// `inputs` are the parameters and the limits. Throws unless the integral between those exists.
  PlanAntiderivative(const Plan& plan, std::vector<double> inputs);

  [[nodiscard]] const std::array<double, 2>& limits() const { return limits_; }
  [[nodiscard]] FirstFailure run(bool is_inverse, InputColumn points, const OutputTable& out) const;

 private:
  [[nodiscard]] FirstFailure by_fit(bool is_inverse, InputColumn points, const OutputTable& out) const;
  [[nodiscard]] FirstFailure by_integrals(bool is_inverse, InputColumn points, const OutputTable& out) const;

  std::vector<double> inputs_;
  std::array<double, 2> limits_{};
  Result<double, Antiderivative<double>> fitted_;
  std::optional<Plan> open_;  ///< Without a fit: the plan with its upper limit as an input.
};

}  // namespace antideriv::detail
