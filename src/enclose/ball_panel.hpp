// A weight's expansion about a point.
#pragma once

#include "enclose/weight.hpp"

namespace antideriv::detail {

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
