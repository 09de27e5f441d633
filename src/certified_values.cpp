#include <antideriv/certified.hpp>

#include "certified_integral.hpp"
#include "certified_steps.hpp"
#include "enclose/cancellation.hpp"
#include "enclose/path.hpp"
#include "enclose/refine.hpp"
#include "special/functions.hpp"
#include "substitute/substitute.hpp"
#include "text/print/decimal.hpp"
#include "text/print/terminal_text.hpp"
#include "text/read/function_call.hpp"
#include "text/read/inputs.hpp"

namespace antideriv::detail {
namespace {

BallIntegral refined_integral(const Question& question, const certified::Options& options, bool keeps_steps) {
  const Integral integral = integral_of(question, Engine::arb, options.principal_value);
  if (integral.segments.empty()) return {};
  const bool is_derivative = !question.parameter.empty();
  const std::vector<ExactComplex> beside = boundary_terms(integral, options.principal_value);
  std::vector<BallPath> paths;
  Cancellation cancellation;
  for (const Segment& segment : integral.segments) {
    if (segment.from < segment.to)
      paths.emplace_back(segment.sum, segment.from, segment.to, segment.preimages);
    cancellation.of_input =
        std::max(cancellation.of_input, input_bits(segment.sum, segment.from, segment.to));
  }
  const Segment& first = integral.segments.front();
  const bool is_zero = !is_derivative && !first.is_half_line && integral.segments.size() == 1 &&
                       vanishes_by_symmetry(first.sum, first.from, first.to);
  BallIntegral total;
  const auto enclose = [&](slong bits, int attempt) {
    // A reduction that has cancelled three times over gives way to the series, whose terms are of the scale's
    // size.
    const BallRequest request{
        bits,        options.route, options.principal_value, options.on_step, attempt >= 3,
        keeps_steps, is_derivative};
    total = {sum_of(beside, request.fine_bits())};
    total.steps.algebraic = total.value;
    for (const BallPath& path : paths) total.add(path.integrate(request));
    cancellation.of_terms = total.cancelling_bits();
    if (is_zero) return ComplexBall();  // The paths have shown that the integral exists.
    return integral.is_reversed ? -total.value : total.value;
  };
  const ComplexBall value = refine(options.digits, enclose, cancellation);
  total.value = value;
  if (integral.is_reversed) total.steps.multiply(-1);
  return total;
}

}  // namespace

std::pair<ComplexBall, Method> proved_integral(const Question& question, const certified::Options& options) {
  const BallIntegral total = refined_integral(question, options, false);
  return {total.value, total.method};
}

IntegralSteps integration_steps(std::string_view integrand, std::string_view from, std::string_view to,
                                certified::Options options) {
  if (options.route == Route::automatic) options.route = Route::closed_form;
  const BallSteps steps =
      refined_integral({integrand, from, to, options.names, options.diff}, options, true).steps;
  IntegralSteps written{to_decimal(steps.algebraic, options.digits), {}};
  for (const BallSteps::Terminal& terminal : steps.terminals) {
    written.terminals.push_back(
        {terminal_name(terminal), weight_text(terminal.weight, point_between(terminal.from, terminal.to)),
         place_text(terminal.from, options.digits), place_text(terminal.to, options.digits),
         to_decimal(terminal.coefficient, options.digits), to_decimal(terminal.value, options.digits)});
  }
  return written;
}

}  // namespace antideriv::detail

namespace antideriv::certified {

Enclosure integrate(std::string_view integrand, std::string_view from, std::string_view to,
                    const Options& options) {
  const detail::BallIntegral total =
      detail::refined_integral({integrand, from, to, options.names, options.diff}, options, false);
  Enclosure enclosure = to_decimal(total.value, options.digits);
  enclosure.method = total.method;
  return enclosure;
}

Enclosure function(std::string_view name, const std::vector<std::string>& arguments, const Options& options) {
  using namespace detail;
  const FunctionCall call(name, arguments, options.names, options.diff);
  const std::vector<ExactComplex>& z = call.arguments;
  Cancellation cancellation;
  for (const ExactComplex& argument : z)
    cancellation.of_input =
        std::max({cancellation.of_input, input_bits(argument.re), input_bits(argument.im)});
  // The terms of a hypergeometric series grow exponentially with its parameters.
  for (std::size_t j = 0; !call.elliptic && j <= z.size() / 2; ++j)
    cancellation.of_terms += 4 * std::abs(z[j].re.rough());
  const auto enclose = [&](slong bits, int /*attempt*/) {
    const BallRequest request{.bits = bits, .on_step = options.on_step};
    if (options.diff.empty())
      return call.elliptic ? elliptic_integral(*call.elliptic, z, request)
                           : lauricella_fd(lauricella_parameters<Exact>(z), request);
    ComplexBall sum;
    for (std::size_t i = 0; i < z.size(); ++i) {
      if (call.velocities[i] == 0) continue;
      sum += ball_of(call.velocities[i], request.fine_bits()) *
             (call.elliptic ? elliptic_derivative(*call.elliptic, z, i, request)
                            : lauricella_derivative(lauricella_parameters<Exact>(z), i, request));
    }
    return sum;
  };
  // A derivative exists only where the value does.
  if (!options.diff.empty())
    static_cast<void>(function(name, arguments, {.digits = 1, .names = options.names}));
  Enclosure enclosure = to_decimal(refine(options.digits, enclose, cancellation), options.digits);
  enclosure.method = call.method;
  return enclosure;
}

}  // namespace antideriv::certified
