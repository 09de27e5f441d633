// Rounds an exact question and hands it to antideriv::compiled.
#pragma once

#include <antideriv/evaluate/models/sum_model.hpp>
#include <antideriv/evaluate/singularities.hpp>

#include "text/read/function_call.hpp"
#include "text/read/inputs.hpp"

namespace antideriv::detail {

/// The estimate also covers the rounding of the input.
struct RoundedResult : ComplexResult<double> {
  double of_rounding = 0;  ///< That part of the estimate.
};

RoundedResult integrate_in_double(const Question& question, Options options);

RoundedResult function_in_double(const FunctionCall& call);

/// A segment that is rounded once and integrated over many parts of its range, with no care for that
/// rounding.
class RoundedSegment {
 public:
  explicit RoundedSegment(Segment segment);

  [[nodiscard]] ComplexResult<double> integrate(double start, double end) const;

  double from, to;
  Singularities<double> singularities;

 private:
  SumModel<double> model_;
};

/// The nearest double; a `limit` error if it overflows or underflows.
double nearest_double(const Exact& value);
double nearest_limit(const Extended& limit);
bool is_double(const Exact& value);
Twofold<double> twofold(const Exact& value);

/// Runs `evaluate` again with each rounded input moved one ulp towards its exact value, and widens the
/// estimate by the changes.
class RoundedInputs {
 public:
  /// Stores the nearest double in `target`, which must stay where it is.
  void round(const Exact& value, double& target);
  /// The same for an irrational value beyond which a function may jump: both doubles are nearer to zero.
  void round_towards_zero(const Exact& value, double& target);
  [[nodiscard]] std::size_t count() const { return inputs_.size(); }
  [[nodiscard]] RoundedResult evaluate(const std::function<ComplexResult<double>()>& evaluate) const;

 private:
  std::vector<std::pair<double*, double>> inputs_;  // Each with its other neighbour.
};

}  // namespace antideriv::detail
