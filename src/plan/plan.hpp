// An integral that is read from text once, and then taken in double for many values of its parameters. It is
// what the C and the Python interface run on. docs/plans.md has the method.
#pragma once

#include <memory>
#include <vector>

#include "plan/plan_text.hpp"
#include "plan/rows.hpp"

namespace antideriv::detail {

struct Pattern;

/// Threads may share one. Its inputs are the parameters, the two limits, and for an inverse the goal.
class Plan {
 public:
  /// Throws what is wrong with the text for all values.
  explicit Plan(PlanText text);

  [[nodiscard]] const PlanText& text() const { return text_; }
  /// The names that were given and that no text holds.
  [[nodiscard]] const std::vector<std::string>& unused() const { return unused_; }
  /// Null if each row has to be read as text.
  [[nodiscard]] const Pattern* pattern() const { return pattern_.get(); }

  [[nodiscard]] std::size_t input_count(const Job& job) const;
  /// The number of items in a row of the output.
  [[nodiscard]] std::size_t width(const Job& job) const;
  /// The column of a limit that is text is not read.
  [[nodiscard]] FirstFailure run(const Job& job, std::span<const InputColumn> inputs,
                                 const OutputTable& out) const;

  /// The same, with each row integrated and none interpolated.
  [[nodiscard]] FirstFailure run_rows(const Job& job, std::span<const InputColumn> inputs,
                                      const OutputTable& out) const;

 private:
  PlanText text_;
  std::vector<std::string> unused_;
  std::shared_ptr<const Pattern> pattern_;
  std::vector<Plan> members_;  ///< Of a family that has no pattern in common.
};

}  // namespace antideriv::detail
