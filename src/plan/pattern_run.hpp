// A job on a pattern's rounded columns: through the sweep, or row by row where an exponent varies.
#pragma once

#include <antideriv/evaluate/limit_search.hpp>

#include "plan/pattern.hpp"
#include "plan/plan_text.hpp"

namespace antideriv::detail {

/// The pattern's columns on some rows, and last the goals of an inverse.
struct RoundedRows {
  std::size_t count = 0;
  std::vector<RoundedColumn> columns;

  [[nodiscard]] RoundedRows subset(std::span<const std::size_t> rows) const;
};

/// An item that the pattern cannot give, and that is left to the text.
constexpr Fault needs_text{Status::unsupported, "the pattern has no answer"};

class PatternRun {
 public:
  PatternRun(const Pattern& pattern, const Job& job);

  /// `results` has a column for each item.
  void run(const RoundedRows& rows, const Request<double>& request, std::span<Result<double>> results);
  /// It holds until the next call.
  const SumModel<double>& model_at(const RoundedRows& rows, std::size_t row);

 private:
  [[nodiscard]] bool fits_sweep(const RoundedRows& rows) const;
  void by_sweep(const RoundedRows& rows, const Request<double>& request, std::span<Result<double>> results);
  void on_row(const RoundedRows& rows, std::size_t row, const Request<double>& request,
              std::span<Result<double>> results);
  void apply_chain_rule(const RoundedRows& rows, std::span<Result<double>> results) const;

  const Pattern& pattern_;
  const Job& job_;
  SumModel<double> model_;
  std::vector<std::size_t> wanted_;         ///< The numbers that have a share in a gradient.
  std::vector<Result<double>> in_numbers_;  ///< The value, and the derivative in each of them.
};

/// The x at which integral(x), a Result, reaches the goal.
template <class IntegralTo>
Result<double> search_limit(double from, double to, double goal, IntegralTo integral) {
  const Result<double> total = integral(to);
  LimitSearch<double> search(from, to, goal, total.value, total.estimate);
  while (!search.is_done()) {
    const Result<double> part = integral(search.x());
    part ? search.take(part.value, part.estimate) : search.take_failure(part.fault);
  }
  return search.result<double>();
}

/// One part of a complex result.
inline Result<double> part_of(const ComplexResult<double>& result, bool is_imaginary) {
  return {is_imaginary ? result.value.imag() : result.value.real(), result.estimate, result.status,
          result.method, result.fault};
}

}  // namespace antideriv::detail
