// One choice of the parameters. A definite integral's formula is derived for the signs that hold there, and
// each sign that is asked for becomes a condition.
#pragma once

#include "formula/formula.hpp"
#include "formula/program.hpp"
#include "substitute/change.hpp"

namespace antideriv::detail {

using ParameterValues = std::map<std::string, double>;

class ParameterPoint {
 public:
  explicit ParameterPoint(const ParameterValues& values) : evaluation_(program_, values, {.bits = 192}) {}
  ParameterPoint(const ParameterPoint&) = delete;
  ParameterPoint& operator=(const ParameterPoint&) = delete;

  ComplexBall value(const Formula& constant);
  double rough(const Exact& x) { return x.is_rational() ? x.rough() : value(x).re.rough(); }
  bool vanishes(const Formula& constant);
  /// 0 for a constant that is zero or complex.
  int sign(const Formula& constant);

  /// The principal value, with each factor of a real constant made positive.
  Formula power(const Formula& constant, const Exact& exponent);
  Formula logarithm(const Formula& constant);
  /// A call of an inverse trigonometric function, as a multiple of pi where it is a simple one.
  Formula inverse_value(const Formula& call);

  /// What has been taken as positive.
  std::vector<Exact> assumed;

 private:
  std::vector<std::pair<Formula, Exact>> positive_factors(const Formula& constant);
  int unrecorded_sign(const Formula& constant);

  Program program_;
  Evaluation evaluation_;
  std::map<std::string, ComplexBall> values_;
};

/// Substitutions for the signs at the point, which must outlive it.
SubstitutionContext context_at(ParameterPoint& point, std::string_view text);

/// A polynomial in the parameters with the sign of x wherever x is not zero, or a number.
Exact sign_deciding_part(const Exact& x);

/// Whether it is one of these, or a polynomial with positive coefficients in them and in squares of
/// parameters.
bool is_evidently_positive(const Exact& x, const std::vector<Exact>& positive);

}  // namespace antideriv::detail
