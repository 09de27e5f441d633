// The exact field: rational functions of atoms, which are parameters and irrational constants.
// Roots of primes are kept in normal form, so 2^(10/7) equals 2 * 2^(3/7). A relation that is not known
// (sin^2 + cos^2 = 1) can only make sign() give up; it never gives a wrong number.
#pragma once

#include <antideriv/number/polynomial.hpp>
#include <antideriv/result.hpp>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "exact/ball.hpp"

namespace antideriv::detail {

struct Fraction;

class Exact {
 public:
  Exact() = default;
  Exact(slong whole) { fmpz_set_si(&ratio_->num, whole); }  // NOLINT(google-explicit-constructor)
  Exact(slong numerator, ulong denominator) { fmpq_set_si(ratio_, numerator, denominator); }
  explicit Exact(Ratio ratio) : ratio_(std::move(ratio)) {}
  explicit Exact(std::shared_ptr<const Fraction> fraction) : fraction_(std::move(fraction)) {}

  static Exact of_integer(const fmpz* whole);
  static Exact of_midpoint(const Ball& ball);
  static Exact symbol(const std::string& name);
  static Exact pi();

  [[nodiscard]] bool is_rational() const { return !fraction_; }
  [[nodiscard]] bool is_zero() const { return is_rational() && fmpq_is_zero(ratio_) != 0; }
  [[nodiscard]] bool is_whole() const { return is_rational() && fmpz_is_one(&ratio_->den) != 0; }
  [[nodiscard]] bool has_symbols() const;
  /// For a rational number.
  [[nodiscard]] const fmpq* ratio() const { return ratio_; }
  [[nodiscard]] Exact numerator() const;
  [[nodiscard]] Exact denominator() const;
  /// The value of a whole number below 2^31 in size.
  [[nodiscard]] std::optional<int> small_whole() const;
  /// The same, and a `limit` error for any other number.
  [[nodiscard]] int to_int() const;
  [[nodiscard]] const Fraction* fraction() const { return fraction_.get(); }

  /// An enclosure; it has fewer good bits where the terms cancel.
  [[nodiscard]] Ball ball(slong bits) const;
  /// An enclosure with at least this many good bits.
  [[nodiscard]] Ball accurate_ball(slong bits) const;
  [[nodiscard]] int sign() const;
  /// With parameters, the sign of the leading coefficient: that for large positive parameters.
  [[nodiscard]] int formal_sign() const;
  [[nodiscard]] double rough() const { return accurate_ball(64).rough(); }
  /// For a number with parameters, the floor of its rational term.
  [[nodiscard]] Exact floor() const;
  /// In SymPy's syntax, and equal for equal numbers.
  [[nodiscard]] std::string text() const;

  friend Exact operator+(const Exact& a, const Exact& b);
  friend Exact operator*(const Exact& a, const Exact& b);
  friend Exact operator/(const Exact& a, const Exact& b);
  friend Exact operator-(const Exact& a);
  friend Exact operator-(const Exact& a, const Exact& b) { return a + -b; }
  Exact& operator+=(const Exact& other) { return *this = *this + other; }
  Exact& operator*=(const Exact& other) { return *this = *this * other; }
  friend bool operator==(const Exact& a, const Exact& b);
  friend bool operator<(const Exact& a, const Exact& b);
  friend bool operator>(const Exact& a, const Exact& b) { return b < a; }
  friend bool operator<=(const Exact& a, const Exact& b) { return !(b < a); }
  friend bool operator>=(const Exact& a, const Exact& b) { return !(a < b); }

 private:
  Ratio ratio_;
  std::shared_ptr<const Fraction> fraction_;
};

using ExactPolynomial = Polynomial<Exact>;
using ExactComplex = Complex<Exact>;

Exact abs(const Exact& x);
/// For a positive base, or a whole exponent.
Exact power(const Exact& base, const Exact& exponent);
Exact exp(const Exact& x);
Exact log(const Exact& x);
Exact cos(const Exact& x);
Exact sin(const Exact& x);
Exact atan(const Exact& x);
Exact asin(const Exact& x);
Exact gamma_function(const Exact& x);
/// A positive or negative multiple of cos x + i sin x. `unit` gives that for what is left of x without the
/// multiples of pi and of arc tangents that are known; by default it is 1 + i tan.
ExactComplex direction_of(Exact x, const std::function<std::optional<ExactComplex>(const Exact&)>& unit = {});

/// The greatest rational of which both rationals are whole multiples.
Exact common_measure(const Exact& a, const Exact& b);
/// base^exponent for a positive ball.
Ball power(const Ball& base, const Exact& exponent);
/// exp(i pi turns)
ComplexBall half_turns(const Exact& turns, slong bits);

ComplexBall ball_of(const ExactComplex& z, slong bits);

bool is_rational(const ExactPolynomial& polynomial);
bool has_symbols(const ExactPolynomial& polynomial);
Polynomial<Ball> balls_of(const ExactPolynomial& polynomial, slong bits);

}  // namespace antideriv::detail
