#include "cli/checked.hpp"

#include <antideriv/check.hpp>

#include "text/print/decimal.hpp"

namespace antideriv::cli {
namespace {

using namespace detail;
using checking::Long;

Long to_long(const Exact& value) {
  return Long(to_decimal(value.accurate_ball(400), 105).value);
}

Long limit_to_long(const Extended& limit) {
  return limit.infinite != 0 ? limit.infinite * std::numeric_limits<Long>::infinity() : to_long(limit.value);
}

long double read(const std::string& text) {
  return std::strtold(text.c_str(), nullptr);
}

}  // namespace

Check check_by_quadrature(const Question& question, const Answer& answer) {
  const Integral integral = question.integral(true);
  const ComplexBall beside =
      sum_of(boundary_terms(integral, true), 256) * Ball(integral.is_reversed ? -1 : 1);
  const certified::Enclosure digits = to_decimal(beside, 21);
  checking::Quadrature total{{read(digits.value), read(digits.imag)}};
  total.scale = std::abs(total.value);
  total.error = total.scale * 1e-18L;
  for (const Segment& segment : integral.segments) {
    const checking::Quadrature part =
        checking::Integrator::integrate(converted(segment.sum, to_long, to_long), limit_to_long(segment.from),
                                        limit_to_long(segment.to), Long(1e-40));
    total.value += integral.is_reversed ? -part.value : part.value;
    total.error += part.error;
    total.scale += part.scale;
  }
  return checking::compare(total, {read(answer.value), read(answer.imag)}, read(answer.error_bound));
}

}  // namespace antideriv::cli
