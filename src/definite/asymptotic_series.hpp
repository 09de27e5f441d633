// Truncated sums of c h^s log(h)^k as h falls to 0. The exponents are ordered as at one choice of the
// parameters.
#pragma once

#include "definite/parameter_point.hpp"

namespace antideriv::detail {

struct AsymptoticSeries {
  struct Term {
    Formula coefficient;
    Exact exponent = 0;
    int logarithms = 0;
    double size = 0;  ///< The exponent's value.
  };

  std::vector<Term> terms;  ///< The largest first.
  double order = HUGE_VAL;  ///< The remainder is h^order, up to logarithms.

  [[nodiscard]] double lead() const { return terms.empty() ? order : terms[0].size; }
};

/// Thrown where the terms that were kept do not decide the result.
struct SeriesTooShort {};

class AsymptoticAlgebra {
 public:
  using Series = AsymptoticSeries;

  /// Terms are kept up to `reach` beyond the leading exponent.
  AsymptoticAlgebra(ParameterPoint& point, double reach) : point_(point), reach_(reach) {}

  [[nodiscard]] Series monomial(const Formula& coefficient, const Exact& exponent = 0,
                                int logarithms = 0) const;
  [[nodiscard]] Series sum(Series a, const Series& b) const;
  [[nodiscard]] Series product(const Series& a, const Series& b) const;
  [[nodiscard]] Series power(const Series& base, const Exact& exponent) const;
  [[nodiscard]] Series logarithm(const Series& argument) const;
  /// sum coefficient(k) small^k, for a series that falls to 0.
  [[nodiscard]] Series composed(const std::function<Formula(int)>& coefficient, const Series& small) const;

 private:
  [[nodiscard]] Series normalised(Series series) const;
  [[nodiscard]] Series relative_rest(const Series& series) const;

  ParameterPoint& point_;
  double reach_;
};

}  // namespace antideriv::detail
