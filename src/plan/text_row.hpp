// One row of a plan, with its numbers put into the text: in double where rounding does no harm, and else
// certified.
#pragma once

#include <forward_list>

#include "plan/plan_text.hpp"
#include "plan/rows.hpp"

namespace antideriv::detail {

class TextRow {
 public:
  TextRow(const PlanText& text, const Job& job) : text_(text), job_(job) {}

  /// The reason of a fault lasts until `forget`.
  Result<double> item(std::span<const InputColumn> inputs, std::size_t row, std::size_t index);
  /// The nearest doubles. Throws Error.
  std::array<double, 2> limits(std::span<const InputColumn> inputs, std::size_t row);
  void forget() { reasons_.clear(); }

 private:
  struct Written {
    std::string integrand;
    std::array<std::string, 2> limits;
    certified::Options options;
  };

  [[nodiscard]] Written written(std::span<const InputColumn> inputs, std::size_t row) const;
  Result<double> answer(std::span<const InputColumn> inputs, std::size_t row, std::size_t index);
  Result<double> real_value(const Written& question);
  Result<double> failure_of(const Error& error);

  const PlanText& text_;
  const Job& job_;
  std::forward_list<std::string> reasons_;
};

}  // namespace antideriv::detail
