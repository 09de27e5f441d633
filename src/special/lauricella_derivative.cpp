#include <antideriv/special/derivatives/lauricella_cases.hpp>

#include "special/functions.hpp"

namespace antideriv::detail {
namespace {

// What LauricellaSystem asks of a number type.
struct BallArithmetic {
  using Real = Ball;
  int bits;
  slong fine_bits;

  [[nodiscard]] Ball convert(const Exact& x) const { return x.accurate_ball(fine_bits).with_bits(fine_bits); }
  [[nodiscard]] Ball of(double x) const { return Ball::of_double(x).with_bits(fine_bits); }
  static double rough(const Ball& x) { return x.rough(); }
  static double size(const Ball& x) { return std::max(upper_bound(x).rough() * (1 + 0x1p-40), 0x1p-1000); }
  // Arb's logarithm of a magnitude is within one.
  static double log2_size(const Ball& x) { return x.log2_size() + 1; }
  static void resolve(const ComplexBall& x) {
    if (acb_rel_accuracy_bits(to_acb(x)) < min_plan_bits) throw NeedsPrecision();
  }
  static void widen(Ball& x, double log2_error) {
    if (!(log2_error < HUGE_VAL)) throw NeedsPrecision();
    if (log2_error > -HUGE_VAL) x.widen(ldexp(Ball(1), static_cast<slong>(std::ceil(log2_error))));
  }
};

}  // namespace

ComplexBall lauricella_derivative(ExactLauricella function, std::size_t index, const BallRequest& request) {
  if (const std::size_t first = function.arguments.size() + 2; index >= first) {
    const Exact factor = shift_for_argument(function, index - first);
    return factor.is_zero() ? ComplexBall()
                            : lauricella_fd(function, request) * factor.accurate_ball(request.fine_bits());
  }
  const LauricellaParameterDerivative<Exact> derivative(function, index);
  raise_if(derivative.fault);
  const auto outcome =
      derivative.evaluate(BallArithmetic{static_cast<int>(request.terminal_bits()), request.fine_bits()});
  if (!outcome) raise(derivative_too_long);
  return outcome->dual.slope;
}

}  // namespace antideriv::detail
