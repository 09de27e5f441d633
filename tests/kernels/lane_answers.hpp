// The kernel's own answers for rows of one shape, with no general path behind them.
#pragma once

#include "support/family_calls.hpp"

inline std::vector<double*> numbers_of(antideriv::detail::FloatSum<double>& sum) {
  std::vector<double*> numbers;
  for (auto& term : sum.terms) {
    for (auto& node : term.nodes) {
      for (double& coefficient : node.coefficients) numbers.push_back(&coefficient);
    }
    for (double* number : {&term.wave.rate.hi, &term.wave.frequency.hi}) {
      if (*number != 0) numbers.push_back(number);
    }
  }
  return numbers;
}

inline antideriv::detail::KernelBlock answers_in_lanes(const std::vector<families::Integral>& rows) {
  using Sum = antideriv::detail::FloatSum<double>;
  std::vector<std::vector<double>> columns;
  Sum pattern;
  for (const families::Integral& row : rows) {
    pattern =
        families::Call<double>(row).with_integrand([](const auto& f) -> Sum { return model_of(f).sum(); });
    std::vector<double> numbers{row.from, row.to};
    for (const double* number : numbers_of(pattern)) numbers.push_back(*number);
    columns.resize(numbers.size());
    for (std::size_t j = 0; j < numbers.size(); ++j) columns[j].push_back(numbers[j]);
  }
  std::vector<antideriv::detail::VaryingNumber> varying;
  for (double* number : numbers_of(pattern)) {
    *number = 1;
    varying.push_back({number, {columns[varying.size() + 2].data(), 1}});
  }
  antideriv::detail::KernelBlock block;
  antideriv::detail::sweep_terms(pattern,
                                 {varying, {columns[0].data(), 1}, {columns[1].data(), 1}, rows.size()},
                                 {0x1p-52, true, rows[0].is_principal_value}, block);
  return block;
}
