// An integrand that needs a substitution or has a nonlinear wave, evaluated point by point as it was written.
#pragma once

#include "formula/program.hpp"
#include "text/read/inputs.hpp"

namespace antideriv::cli {

/// The sums for the floating engines, if they are in the question's own variable.
std::optional<detail::Integral> in_own_variable(const detail::Question& question);

class AsWritten {
 public:
  explicit AsWritten(const detail::Question& question);
  AsWritten(const AsWritten&) = delete;
  AsWritten& operator=(const AsWritten&) = delete;

  /// The limits, and between them each point that may be singular or lies under a peak; rising.
  [[nodiscard]] const std::vector<detail::Extended>& cuts() const { return cuts_; }
  detail::ComplexBall at(const detail::Ball& x) { return evaluation_.at(slot_, x); }
  std::complex<double> in_double(double x) { return evaluation_.in_double(slot_, x); }

  struct Sum {
    detail::ComplexBall value;
    detail::Ball error, scale;
  };
  /// From one limit to the other by tanh-sinh, until it has this many bits.
  Sum quadrature(int bits);

  static constexpr slong working_bits = 640;

 private:
  void add_stretch(const detail::Extended& low, const detail::Extended& high, int bits, Sum& sum);

  detail::Program program_;
  detail::Program::Slot slot_;
  detail::Evaluation evaluation_;
  std::vector<detail::Extended> cuts_;
  bool is_reversed_;
};

}  // namespace antideriv::cli
