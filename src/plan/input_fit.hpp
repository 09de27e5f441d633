// Many rows that differ in one input only. The integral is analytic in it, except at a few points, so
// Chebyshev pieces through a few hundred integrals give the rest. docs/plans.md has the error model.
#pragma once

#include "plan/plan.hpp"

namespace antideriv::detail {

class InputFit {
 public:
  /// Nothing if the rows are few, differ in several inputs, or are not smooth.
  static std::optional<InputFit> of(const Plan& plan, const Job& job, std::span<const InputColumn> inputs,
                                    std::size_t rows);

  /// One thread's work. Rows outside the pieces are integrated.
  [[nodiscard]] BlockWork work(const Plan& plan, const Job& job, std::span<const InputColumn> inputs,
                               bool stops_at_failure) const;

 private:
  static constexpr std::size_t degree = 15;

  struct Piece {
    double low, high;
    std::array<double, degree + 1> coefficients = {};
    double estimate = 0;

    /// False if the samples do not show that the piece is accurate.
    bool fit(std::span<const double> values, std::span<const double> estimates);
  };

  [[nodiscard]] const Piece& piece_at(double x) const;
  /// Returns the rows that lie in no piece.
  [[nodiscard]] std::vector<std::size_t> evaluate(InputColumn given, std::span<Result<double>> results) const;

  std::size_t input_ = 0;
  std::vector<Piece> pieces_;  // Rising.
};

}  // namespace antideriv::detail
