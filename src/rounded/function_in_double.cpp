#include <antideriv/special/derivatives/results.hpp>

#include "rounded/in_double.hpp"

namespace antideriv::detail {
namespace {

ComplexResult<double> evaluate(const FunctionCall& call, const std::vector<std::array<double, 2>>& numbers) {
  std::vector<Complex<double>> z;
  z.reserve(numbers.size());
  for (const auto& [re, im] : numbers) z.emplace_back(re, im);
  using Answer = ComplexResult<double>;
  const Answer value = call.elliptic   ? elliptic_of<Answer, double>(*call.elliptic, z)
                       : z.size() == 4 ? gauss_of<Answer, double>({z[0], z[1], z[2], z[3]})
                                       : lauricella_of<Answer, double>(z);
  if (!value || call.velocities.empty()) return value;
  Answer sum{.method = value.method};
  for (std::size_t i = 0; i < z.size(); ++i) {
    if (call.velocities[i] == 0) continue;
    const std::complex velocity(nearest_double(call.velocities[i].re), nearest_double(call.velocities[i].im));
    const Answer own = derivative_result<Answer, double>(call.elliptic, z, i);
    if (!own) return own;
    sum.value += own.value * velocity;
    sum.estimate += (own.estimate + 0x1p-51 * std::abs(own.value)) *
                    (std::abs(velocity.real()) + std::abs(velocity.imag()));
  }
  return sum;
}

// Re phi is an odd multiple of pi/2, where the value is the limit from the side of zero.
bool is_on_strip_edge(const FunctionCall& call) {
  const auto& z = call.arguments;
  return call.elliptic >= EllipticFunction::f && call.elliptic <= EllipticFunction::pi &&
         (z[z.size() - 2].re / Exact::pi() + Exact(1, 2)).is_whole();
}

}  // namespace

RoundedResult function_in_double(const FunctionCall& call) {
  std::vector<std::array<double, 2>> numbers(call.arguments.size());
  RoundedInputs inputs;
  const bool is_on_edge = is_on_strip_edge(call);
  const auto& z = call.arguments;
  if (is_on_edge && z[z.size() - 2].im.is_zero() &&
      has_pole_at_quarter_turn(kind_of(*call.elliptic), z[0], z.back()))
    raise(pole_at_quarter_turn);
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    if (i + 2 == z.size() && is_on_edge) {
      inputs.round_towards_zero(call.arguments[i].re, numbers[i][0]);
    } else {
      inputs.round(call.arguments[i].re, numbers[i][0]);
    }
    inputs.round(call.arguments[i].im, numbers[i][1]);
  }
  return inputs.evaluate([&] { return evaluate(call, numbers); });
}

}  // namespace antideriv::detail
