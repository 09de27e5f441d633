#include "cli/checked.hpp"

#include <antideriv/check.hpp>

#include "cli/as_written.hpp"
#include "substitute/substitute.hpp"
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

// A derivative is the central difference of two quadratures.
checking::Quadrature of_written_integrand(const Question& question) {
  AsWritten::Sum sum;
  if (question.parameter.empty()) {
    sum = AsWritten(question).quadrature(64);
  } else {
    const Exact value = question.naming.values.at(question.parameter);
    const Exact step = (value.is_zero() ? 1 : Exact::of_midpoint(abs(value).ball(8))) / (slong{1} << 36);
    const AsWritten::Sum above = AsWritten(question.at(value + step)).quadrature(100);
    const AsWritten::Sum below = AsWritten(question.at(value - step)).quadrature(100);
    const Ball width = (2 * step).ball(256);
    const Ball scale = above.scale / ldexp(width, 35) + abs(above.value - below.value) / width;
    sum = {(above.value - below.value) / ComplexBall(width), (above.error + below.error) / width, scale};
  }
  const auto rounded = [](const Ball& x) {
    const double high = x.rough();
    return static_cast<long double>(high) + (x - Ball::of_double(high)).rough();
  };
  return {{rounded(sum.value.re), rounded(sum.value.im)},
          rounded(sum.error) + rounded(sum.scale) * 1e-18L,
          rounded(sum.scale)};
}

}  // namespace

Check check_by_quadrature(const Question& question, const Answer& answer) {
  const std::complex<long double> value{read(answer.value), read(answer.imag)};
  const std::optional<Integral> own = in_own_variable(question);
  try {
    if (!own) return checking::compare(of_written_integrand(question), value, read(answer.error_bound));
  } catch (const Error& error) {
    if (!is_refusal(error)) throw;
    return {Verdict::inconclusive, 0, std::numeric_limits<long double>::infinity(), 0};
  }
  const Integral& integral = *own;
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
  return checking::compare(total, value, read(answer.error_bound));
}

}  // namespace antideriv::cli
