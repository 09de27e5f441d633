// The exact normal form: coprime bases, and between two real roots a few parts, each a constant times a
// numerator times powers of the bases.
#pragma once

#include <antideriv/integrand/term.hpp>
#include <antideriv/reduce/merge.hpp>
#include <antideriv/reduce/terminals.hpp>
#include <functional>

#include "exact/wave.hpp"

namespace antideriv::detail {

using ExactTerm = Term<Exact, Exact>;
using ExactSum = Sum<Exact, Exact>;

// What the shared reduction asks of an exponent.
inline bool is_whole(const Exact& exponent) {
  return exponent.is_whole();
}

inline int floor_to_int(const Exact& exponent) {
  return exponent.floor().to_int();
}

/// Zero stands for an irrational exponent, and serves as well for a huge denominator.
inline int denominator_of(const Exact& exponent) {
  return exponent.is_rational() ? exponent.denominator().small_whole().value_or(0) : 0;
}

/// A real number or an infinity.
struct Extended {
  Exact value;
  int infinite = 0;  ///< -1, 0 or 1

  friend bool operator==(const Extended&, const Extended&) = default;
  friend bool operator<(const Extended& a, const Extended& b) {
    return a.infinite != 0 || b.infinite != 0 ? a.infinite < b.infinite : a.value < b.value;
  }
};

/// base^exponent for a positive base. It is multiplied out only when two constants must be compared.
struct ConstantPower {
  Exact base;
  Exact exponent;
};

/// (log(prod constants * prod base^count) + i pi half_turns)^power, over the bases of its part.
struct ExactLogarithm {
  std::vector<ConstantPower> constants;
  std::vector<Exact> counts;
  Exact half_turns;
  int power;
  ExactTerm written;  ///< Its argument is the base of the first node.

  [[nodiscard]] Exact constant() const;
  friend bool operator==(const ExactLogarithm& a, const ExactLogarithm& b) {
    return a.power == b.power && a.counts == b.counts && a.half_turns == b.half_turns &&
           a.constant() == b.constant();
  }
};

/// prod constants * exp(i pi half_turns) * prod factors * prod logarithms * exp(rate y^q) * (numerator cos +
/// sine_numerator sin), where cos and sin take frequency y^q + phase. Each factor's base is positive on the
/// piece.
struct ExactPart {
  std::vector<ConstantPower> constants;
  Exact half_turns;
  ExactPolynomial numerator;
  ExactPolynomial sine_numerator;
  std::vector<Factor<Exact>> factors;  ///< One for each base of the form, in its order.
  Wave<Exact> wave;
  int wave_degree = 1;  ///< q
  std::vector<ExactLogarithm> logarithms = {};

  void multiply(const ExactPolynomial& factor) {
    numerator = numerator * factor;
    sine_numerator = sine_numerator * factor;
  }
  void add_numerator(const ExactPart& other) {
    numerator = numerator + other.numerator;
    sine_numerator = sine_numerator + other.sine_numerator;
  }
  [[nodiscard]] Exact constant() const;
  /// The sign of the exponential's argument at that infinity, if it grows; and the power of the angle there.
  [[nodiscard]] int trend(int infinite) const;
  [[nodiscard]] int angle_growth() const {
    return wave.frequency.is_zero() ? wave.angle.growth() : wave_degree;
  }
  [[nodiscard]] int numerator_degree() const { return std::max(numerator.degree(), sine_numerator.degree()); }
};

/// The parts multiplied out, so that no logarithm has half turns.
std::vector<ExactPart> with_real_logarithms(std::vector<ExactPart> parts);

/// Where the variable's power is 1, y = u on the whole line. Otherwise y = |u|^power on one side of u = 0.
class ExactForm {
 public:
  using SignOf = std::function<int(const Exact&)>;

  /// With `as_written`, a base keeps the scale and the sign that the integrand gave it.
  ExactForm(ExactSum sum, int side, bool as_written = false);

  [[nodiscard]] const ExactSum& sum() const { return sum_; }
  [[nodiscard]] int side() const { return side_; }
  [[nodiscard]] bool is_whole_line() const { return sum_.variable.power == 1; }
  [[nodiscard]] const std::vector<ExactPolynomial>& bases() const { return bases_; }

  [[nodiscard]] Extended y_at(const Extended& x) const;
  [[nodiscard]] Ball x_at(const Ball& y) const;

  /// The integrand times |dx/dy| on the piece that holds y, which is no root.
  [[nodiscard]] std::vector<ExactPart> parts_at(const Exact& y) const {
    return parts_at(y, 0, sum_.terms.size());
  }
  /// The same for the terms from `first` up to `end`.
  [[nodiscard]] std::vector<ExactPart> parts_at(const Exact& y, std::size_t first, std::size_t end) const;
  /// The same where the bases have these signs. A constant's sign is what `sign_of` says.
  [[nodiscard]] std::vector<ExactPart> parts(const std::vector<int>& signs, const SignOf& sign_of) const;

 private:
  /// A node's base as unit * prod bases^counts, or the whole polynomial if it goes into the numerator.
  struct Decomposed {
    ExactPolynomial rest;
    std::vector<int> counts;
    bool is_cofactor = false;
  };

  [[nodiscard]] std::vector<ExactPart> parts(const std::vector<int>& signs, const SignOf& sign_of,
                                             std::size_t first, std::size_t end) const;
  [[nodiscard]] ExactPart part_of(std::size_t t, const std::vector<int>& signs, const SignOf& sign_of) const;

  ExactSum sum_;
  int side_;
  std::vector<ExactPolynomial> bases_;
  std::vector<std::vector<Decomposed>> nodes_;
};

/// The sides of u = 0 that [from, to] meets: +1 alone on the whole line.
std::vector<int> sides_of(const ExactSum& sum, const Extended& from, const Extended& to);

/// sum |exponent| * degree, with the numerator's degree.
double total_power(const Product<Exact>& product);

inline Census census_of(const Product<Exact>& product) {
  return census_of(product.factors, !product.rate.is_zero());
}

}  // namespace antideriv::detail
