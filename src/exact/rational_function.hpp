// Quotients of exact polynomials, in lowest terms and with a monic bottom.
#pragma once

#include "exact/exact.hpp"

namespace antideriv::detail {

/// polynomial(top / bottom) bottom^n, where n is its degree or `least_degree`, whichever is higher.
ExactPolynomial homogeneous(const ExactPolynomial& polynomial, const ExactPolynomial& top,
                            const ExactPolynomial& bottom, int least_degree = 0);

class RationalFunction {
 public:
  RationalFunction() = default;
  explicit RationalFunction(ExactPolynomial top, ExactPolynomial bottom = {1});

  [[nodiscard]] const ExactPolynomial& top() const { return top_; }
  [[nodiscard]] ExactPolynomial bottom() const { return bottom_.is_zero() ? ExactPolynomial{1} : bottom_; }
  [[nodiscard]] bool is_zero() const { return top_.is_zero(); }
  [[nodiscard]] bool is_polynomial() const { return bottom_.is_zero(); }
  /// The power with which it grows, or 0.
  [[nodiscard]] int growth() const { return std::max(top_.degree() - bottom().degree(), 0); }

  [[nodiscard]] RationalFunction derivative() const;
  /// The function of top / bottom.
  [[nodiscard]] RationalFunction of(const ExactPolynomial& top, const ExactPolynomial& bottom = {1}) const;
  [[nodiscard]] Ball at(const Ball& y) const;

  friend RationalFunction operator+(const RationalFunction& a, const RationalFunction& b);
  friend RationalFunction operator*(RationalFunction a, const Exact& factor);
  friend bool operator==(const RationalFunction&, const RationalFunction&) = default;

 private:
  ExactPolynomial top_;
  ExactPolynomial bottom_;  // Zero stands for 1, which then costs nothing.
};

}  // namespace antideriv::detail
