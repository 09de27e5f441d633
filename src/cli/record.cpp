#include "cli/record.hpp"

#include <fmt/core.h>

#include "rounded/in_double.hpp"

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

bool is_name_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' ||
         static_cast<unsigned char>(c) >= 0x80;
}

bool mentions(const Record& record, const std::string& name) {
  std::vector<std::string> texts = record.arguments;
  for (const auto* field : {&record.integrand, &record.from, &record.to})
    texts.push_back(field->value_or(""));
  const auto continues = [](const std::string& text, std::size_t i) {
    return i < text.size() && is_name_character(text[i]) &&
           std::isdigit(static_cast<unsigned char>(text[i])) == 0;
  };
  return std::any_of(texts.begin(), texts.end(), [&](const std::string& text) {
    std::size_t at = text.find(name);
    while (at != std::string::npos && (continues(text, at - 1) || continues(text, at + name.size())))
      at = text.find(name, at + 1);
    return at != std::string::npos;
  });
}

// A file may have columns of these names for its own use, as "set" for "train". So a field counts only if it
// can be meant: assignments, or a name that has a value, stands in the record, or goes with assignments.
certified::Options own_options(const Record& record, certified::Options options) {
  std::map<std::string, std::string> own;
  if (record.set.find('=') != std::string::npos) add_assignments(record.set, own);
  for (const auto& [name, value] : own) options.names.values[name] = value;
  const auto is_meant = [&](const std::string& name) {
    const bool is_name = !name.empty() && std::isdigit(static_cast<unsigned char>(name[0])) == 0 &&
                         std::all_of(name.begin(), name.end(), is_name_character);
    return !name.empty() &&
           (!own.empty() || (is_name && (options.names.values.contains(name) || mentions(record, name))));
  };
  if (is_meant(record.variable)) options.names.variable = record.variable;
  if (is_meant(record.diff)) options.diff = record.diff;
  options.principal_value = options.principal_value || record.principal_value;
  return options;
}

Answer integral_answer(const Record& record, const Settings& settings) {
  const std::string& integrand = required(record.integrand, "integrand");
  const std::string& from = required(record.from, "from");
  const std::string& to = required(record.to, "to");
  const certified::Options options = own_options(record, settings.options);
  if (settings.closed_form && !options.diff.empty())
    throw Error(Status::unsupported, "--closed-form gives no formula for a derivative");
  Answer result =
      settings.in_double
          ? written(detail::integrate_in_double({integrand, from, to, options.names, options.diff},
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
    const certified::Options options = own_options(record, settings.options);
    return settings.in_double ? written(detail::function_in_double(
                                    {*record.function, record.arguments, options.names, options.diff}))
                              : written(certified::function(*record.function, record.arguments, options));
  } catch (const Error& error) {
    return {.fault = error};
  } catch (const std::bad_alloc&) {
    return {.fault = Error(Status::limit, "out of memory")};
  }
}

}  // namespace antideriv::cli
