// One thread's work on a plan: each block by the pattern, and by the text what that leaves.
#pragma once

#include "plan/pattern_run.hpp"
#include "plan/plan.hpp"
#include "plan/text_row.hpp"

namespace antideriv::detail {

class PlanBlock {
 public:
  PlanBlock(const Plan& plan, const Job& job, std::span<const InputColumn> inputs, bool stops_at_failure);

  void run(std::size_t first, std::size_t count, std::span<Result<double>> results);
  /// After a run on one row: its model, if that has given the answer.
  const SumModel<double>* model();
  /// And then its limits.
  [[nodiscard]] std::array<double, 2> limits() const;

 private:
  void by_pattern(std::size_t first, std::size_t count, std::span<Result<double>> results);
  [[nodiscard]] std::vector<std::size_t> rows_outside_pattern() const;

  const Plan& plan_;
  const Job& job_;
  std::span<const InputColumn> inputs_;
  bool stops_at_failure_;
  std::optional<NumberColumns> numbers_;
  std::optional<PatternRun> run_;
  RoundedRows rows_;
  TextRow text_;
  bool has_used_text_ = false;
};

}  // namespace antideriv::detail
