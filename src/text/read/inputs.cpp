#include "text/read/inputs.hpp"

namespace antideriv::detail {

Naming read_naming(const certified::Names& names) {
  // Every question starts here. FLINT and Arb keep caches for each thread, which it has to give back as it
  // ends.
  struct Caches {
    ~Caches() { flint_cleanup(); }
  };
  thread_local const Caches caches;

  Naming naming{names.variable, {}};
  for (const auto& given : names.values) {
    naming.values[given.first] =
        read_field("the value of " + given.first, [&] { return read_real(given.second); });
  }
  return naming;
}

void check_parameter(const std::string& parameter, const Naming& naming) {
  if (!naming.values.contains(parameter))
    throw Error(Status::domain,
                "the derivative in '" + parameter.substr(0, 40) + "' needs a value for that parameter");
}

Question::Question(std::string_view integrand_text, std::string_view from_text, std::string_view to_text,
                   const certified::Names& names, std::string in_parameter)
    : naming(read_naming(names)),
      integrand(integrand_text, naming),
      from(read_field("from", [&] { return read_limit(from_text, naming.values); })),
      to(read_field("to", [&] { return read_limit(to_text, naming.values); })),
      parameter(std::move(in_parameter)),
      limit_texts{std::string(from_text), std::string(to_text)},
      given(names) {
  if (parameter.empty()) return;
  check_parameter(parameter, naming);
  const auto velocity = [&](const char* field, std::string_view text, const Extended& limit) -> Exact {
    if (limit.infinite != 0) return 0;
    const ExactComplex value =
        read_field(field, [&] { return read_derivative(text, naming.values, parameter); });
    if (!value.im.is_zero())
      throw Error(Status::domain, std::string(field) + ": the limit's derivative is not real");
    return value.re;
  };
  velocities = {velocity("from", from_text, from), velocity("to", to_text, to)};
}

Question Question::at(const Exact& value) const {
  certified::Names names = given;
  names.values[parameter] = value.text();
  return {integrand.text(), limit_texts[0], limit_texts[1], names};
}

std::vector<ExactComplex> boundary_terms(const Integral& integral, bool principal_value) {
  std::vector<ExactComplex> terms;
  for (const Segment& segment : integral.segments) {
    if (!segment.motion) continue;
    for (const ExactComplex& term : boundary_terms(segment.sum, *segment.motion, segment.from, segment.to,
                                                   principal_value, segment.preimages))
      terms.push_back(term);
  }
  return terms;
}

ComplexBall sum_of(const std::vector<ExactComplex>& terms, slong bits) {
  ComplexBall sum;
  for (const ExactComplex& term : terms) sum += ComplexBall{term.re.ball(bits), term.im.ball(bits)};
  return sum;
}

}  // namespace antideriv::detail
