// An exact integrand on one piece, with enclosures of its singular points.
#pragma once

#include "enclose/bounded_series.hpp"
#include "exact/places.hpp"

namespace antideriv::detail {

/// The bits with which a step is planned. A distance with fewer good ones than the second cannot plan it.
constexpr slong plan_bits = 64, min_plan_bits = 20;

inline ComplexBall roughly(const ComplexBall& z) {
  return {z.re.with_bits(plan_bits), z.im.with_bits(plan_bits)};
}

/// numerator * prod |base|^exponent * prod logarithms * wave(y^wave_degree)
struct BallWeight {
  ExactPolynomial numerator;
  std::vector<Factor<Exact>> factors;
  std::vector<std::vector<ComplexBall>> roots;  ///< Of each factor's base.
  Wave<Exact> wave;
  int wave_degree = 1;
  std::vector<ExactLogarithm> logarithms = {};  ///< Real ones.

  /// exp(i exponent arg(1 - x y)), for the factor whose base is |1 - x y|^2. It turns the wave's angle.
  struct PhaseFactor {
    std::size_t factor;
    Complex<Exact> x;
    Exact exponent;
  };
  std::vector<PhaseFactor> phase_factors;
  /// At this pole the finite part of dy / y is taken one larger, which adds the residue.
  std::optional<Place::OnRoot> shifted_logarithm;

  /// The roots of the bottom of a nonlinear wave's slope, each as often as it divides that.
  std::vector<ComplexBall> wave_poles = {};

  [[nodiscard]] bool is_singular(std::size_t factor) const;
  /// The sum of the sizes of a factor's counts in the logarithms.
  [[nodiscard]] Ball count_size(std::size_t factor) const;
  [[nodiscard]] double total_power() const { return detail::total_power({numerator, factors, 0}); }
  /// A whole number that is proved to exceed the numerator's degree plus sum (|exponent| + count_size) *
  /// degree.
  [[nodiscard]] slong power_bound() const;
  /// The distance from [from, to] to the nearest singular point other than `own`; nothing if there is none.
  [[nodiscard]] std::optional<Ball> clearance(const Ball& from, const Ball& to,
                                              const std::optional<Place::OnRoot>& own = {}) const;
  [[nodiscard]] bool has_rational_equation() const;
  /// That of its equation about a point, if binary splitting may run over it.
  [[nodiscard]] std::optional<AtomRing> ring_at(const Exact& centre, slong bits) const;
  /// The weight at -y.
  [[nodiscard]] BallWeight mirrored() const;
  /// The weight in 1/y, times |dy / d(1/y)|, for a wave without a tail. Infinity becomes the last factor.
  [[nodiscard]] BallWeight inverted() const;
};

/// All roots, each as often as it divides the polynomial.
std::vector<ComplexBall> roots_with_multiplicity(ExactPolynomial polynomial, slong bits);

}  // namespace antideriv::detail
