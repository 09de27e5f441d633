#include "cli/record.hpp"

#include <fmt/core.h>

#include "cli/in_double.hpp"

namespace antideriv::cli {
namespace {

const std::string& required(const std::optional<std::string>& field, const char* name) {
  if (!field) throw Error(Status::syntax, fmt::format("the field '{}' is missing", name));
  return *field;
}

Answer written(const certified::Enclosure& enclosure) {
  return {enclosure.value, enclosure.imag, enclosure.radius, name(enclosure.method), {}, {}};
}

Answer written(const ComplexResult<double>& result) {
  const std::complex<double> value = detail::value_or_raise(result);
  // The shortest text that reads back as the value is up to half an ulp from it; the estimate rounds up.
  const double estimate =
      1.06 * (result.estimate + 0x1p-53 * std::max(std::abs(value.real()), std::abs(value.imag())));
  return {fmt::format("{}", value.real() + 0.0),
          fmt::format("{}", value.imag() + 0.0),
          estimate == 0 ? "0" : fmt::format("{:.1e}", estimate),
          name(result.method),
          {},
          {}};
}

Answer integral_answer(const Record& record, const Settings& settings) {
  const std::string& integrand = required(record.integrand, "integrand");
  const std::string& from = required(record.from, "from");
  const std::string& to = required(record.to, "to");
  certified::Options options = settings.options;
  options.principal_value = options.principal_value || record.principal_value;
  Answer result = settings.in_double ? written(integrate_in_double({integrand, from, to, options.names},
                                                                   {options.route, options.principal_value}))
                                     : written(certified::integrate(integrand, from, to, options));
  if (settings.closed_form)
    result.antiderivative = certified::antiderivative(integrand, from, to, options.names);
  return result;
}

}  // namespace

Answer answer(const Record& record, const Settings& settings) {
  try {
    if (record.fault) return {.fault = record.fault};
    if (!record.function) return integral_answer(record, settings);
    if (record.integrand)
      throw Error(Status::syntax, "a record has either an integrand or a function, not both");
    return settings.in_double
               ? written(function_in_double({*record.function, record.arguments, settings.options.names}))
               : written(certified::function(*record.function, record.arguments, settings.options));
  } catch (const Error& error) {
    return {.fault = error};
  } catch (const std::bad_alloc&) {
    return {.fault = Error(Status::limit, "out of memory")};
  }
}

}  // namespace antideriv::cli
