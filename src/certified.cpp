#include <antideriv/certified.hpp>

#include "special/ball_path.hpp"
#include "special/refine.hpp"
#include "text/decimal.hpp"
#include "text/inputs.hpp"

namespace antideriv::certified {

Enclosure integrate(std::string_view integrand, std::string_view from, std::string_view to,
                    const Options& options) {
  using namespace detail;
  const Question question(integrand, from, to, options.names);
  const Integral integral = question.integrand.over(question.from, question.to);
  std::vector<BallPath> paths;
  for (const Segment& segment : integral.segments) {
    if (segment.from < segment.to) paths.emplace_back(segment.sum, segment.from, segment.to);
  }
  Method method = Method::algebraic;
  const ComplexBall value = refine(options.digits, [&](slong bits, int attempt) {
    // A reduction that has cancelled three times over gives way to the series, whose terms are of the scale's
    // size.
    const Route route = options.route == Route::automatic && attempt >= 3 ? Route::series : options.route;
    BallIntegral total;
    for (const BallPath& path : paths)
      total.add(path.integrate({bits, route, options.principal_value, options.on_step}));
    method = total.method;
    return integral.is_reversed ? -total.value : total.value;
  });
  Enclosure enclosure = to_decimal(value, options.digits);
  enclosure.method = method;
  return enclosure;
}

}  // namespace antideriv::certified
