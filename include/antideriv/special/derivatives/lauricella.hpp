// FD's derivatives in floating point.
#pragma once

#include <antideriv/special/derivatives/lauricella_cases.hpp>
#include <antideriv/special/lauricella.hpp>

namespace antideriv::detail {

/// What LauricellaSystem asks of a floating type, for parameters in Twofold<R>.
template <class Own, class R>
struct FloatArithmetic {
  using Real = Own;
  int bits = precision_bits<Plain<Real>>() * (is_twofold<Real> ? 2 : 1) + 2;

  static Real convert(const Twofold<R>& x) { return converted<Real>(x); }
  static Real of(double x) { return Plain<Real>(x); }
  static double rough(const Real& x) { return static_cast<double>(leading(x)); }
  static double size(const Real& x) { return std::abs(rough(x)); }
  static double log2_size(const Real& x) {
    return leading(x) == 0 ? -HUGE_VAL : isfinite(leading(x)) ? binary_exponent(leading(x)) : HUGE_VAL;
  }
  static void resolve(const Complex<Real>& /*x*/) {}
  static void widen(Real& /*x*/, double /*log2_error*/) {}
};

/// The error is beside the larger of the derivative and the value. Past the first series it is measured: the
/// difference from the next lower precision, times the ratio of their roundings.
template <class R>
FunctionValue<R> lauricella_parameter_derivative(const LauricellaParameters<Twofold<R>>& function,
                                                 std::size_t index) {
  constexpr int measured_margin = 64;
  const LauricellaParameterDerivative<Twofold<R>> derivative(function, index);
  if (derivative.fault) return {{}, derivative.fault};
  ComplexEstimate<R> last{0, infinity<R>()};
  R last_rounding = 0;
  const auto is_accurate_in = [&]<class Real>(std::type_identity<Real>) {
    const auto outcome = derivative.evaluate(FloatArithmetic<Real, R>());
    const Complex<R> slope = outcome ? converted<R>(outcome->dual.slope) : Complex<R>(not_a_number<R>());
    // A rounding of eps^5 serves as well as a smaller one, and does not underflow.
    const R own = larger<R>(static_cast<R>(rounding<Real>()),
                            epsilon<R>() * rounding<Twofold<R>>() * rounding<Twofold<R>>());
    R error = outcome ? R(own * R(outcome->series_error)) : infinity<R>();
    if (last_rounding > 0)
      error = smaller<R>(error, (size_of(slope - last.value) + size_of(slope) * last_rounding) *
                                    measured_margin * own / last_rounding);
    last = {slope, error + size_of(slope) * epsilon<R>()};
    last_rounding = isfinite(last.size) ? own : R(0);
    return outcome && last.error <= accepted_epsilons * epsilon<R>() *
                                        larger<R>(last.size, size_of(converted<R>(outcome->dual.value)));
  };
  bool is_accurate =
      is_accurate_in(std::type_identity<R>()) || is_accurate_in(std::type_identity<Twofold<R>>());
  if constexpr (can_link_widest && std::floating_point<R>) {
    if (!is_accurate && isfinite(last.size)) is_accurate = is_accurate_in(std::type_identity<WidestFloat>());
  }
  if (is_accurate) return {last, {}};
  return {{},
          isfinite(last.size)
              ? Fault{Status::limit, "the derivative's terms cancel beyond the working precision"}
              : derivative_too_long};
}

/// `index` counts a, b_1 ... b_n, c, x_1 ... x_n.
template <class R>
FunctionValue<R> lauricella_derivative(LauricellaParameters<Twofold<R>> function, std::size_t index) {
  const std::size_t first_argument = function.arguments.size() + 2;
  if (index < first_argument) return lauricella_parameter_derivative(function, index);
  const R factor = shift_for_argument(function, index - first_argument).hi;
  if (factor == 0) return {};
  const auto [value, fault] = Lauricella<R>::evaluate(std::move(function));
  return {value * ComplexEstimate<R>{factor, abs(factor) * epsilon<R>()}.balanced(), fault};
}

}  // namespace antideriv::detail
