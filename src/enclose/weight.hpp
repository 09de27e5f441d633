// An exact integrand on one piece, with enclosures of its singular points, and its expansion about a point.
#pragma once

#include "enclose/bounded_series.hpp"
#include "exact/places.hpp"

namespace antideriv::detail {

/// A distance with fewer good bits than this cannot plan a step.
constexpr slong min_plan_bits = 20;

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

/// The weight about y = centre + step t. The centre may be on a root.
class BallPanel {
 public:
  BallPanel(const BallWeight& weight, const Place& centre, std::optional<Exact> exact_step, Ball step,
            bool with_wave = true);

  /// The step over the distance to the nearest other singular point.
  [[nodiscard]] double convergence_ratio() const { return convergence_ratio_; }
  [[nodiscard]] double growth() const { return growth_.rough(); }

  /// Bounds the integral over -1 <= t <= 1 in size, for a regular centre.
  [[nodiscard]] Ball bound() const;
  [[nodiscard]] Ball integral(bool symmetric, slong bits) const;
  [[nodiscard]] LocalEquation equation(slong bits) const;
  /// The powers and the real exponential at the centre, without t^order.
  [[nodiscard]] Ball prefactor(slong bits) const;
  /// The prefactor times prod (|L| + k)^k for the logarithms L^k at a regular centre. Elsewhere they are at
  /// most exp(sum |change of L|) times that.
  [[nodiscard]] Ball size() const;
  /// What multiplies each component of the series, as a polynomial in log t.
  [[nodiscard]] std::vector<Polynomial<Ball>> component_factors(slong bits) const;
  /// Re(c exp(i angle)) or Im of it, as the wave says, with the angle at the centre.
  [[nodiscard]] Ball oscillate(const ComplexBall& c, slong bits) const;
  [[nodiscard]] Polynomial<Ball> local_numerator(slong bits) const;

 private:
  template <class F, class Convert>
  std::vector<Polynomial<F>> equation_over(const F& centre, const F& step, Convert convert) const;
  [[nodiscard]] std::optional<RingEquation> equation_in_ring(slong bits) const;
  [[nodiscard]] bool is_own(std::size_t factor) const { return centre_.on && centre_.on->base == factor; }
  [[nodiscard]] Ball wave_argument(slong bits) const;
  /// Adds a nonlinear wave's poles and growth, and returns its linear term.
  ComplexBall plan_nonlinear_wave();
  /// |base| at the centre, or for its own root |base| / t.
  [[nodiscard]] Ball base_size(std::size_t factor, slong bits) const;
  [[nodiscard]] Ball logarithm_value(const ExactLogarithm& logarithm, slong bits) const;

  const BallWeight& weight_;
  Place centre_;
  std::optional<Exact> exact_step_;
  Ball step_;
  bool with_wave_;
  double convergence_ratio_ = 0;
  Ball growth_;
  Ball least_d_ = 1;
};

}  // namespace antideriv::detail
