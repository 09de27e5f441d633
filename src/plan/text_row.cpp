#include "plan/text_row.hpp"

#include <fmt/core.h>

#include "plan/rounding_check.hpp"
#include "rounded/in_double.hpp"
#include "text/read/lists.hpp"

namespace antideriv::detail {
namespace {

constexpr int double_digits = 18;
// Stands for a limit in the derivative in it.
constexpr const char* limit_name = "antideriv_limit";

Exact exact_of(double value) {
  return Exact::of_midpoint(Ball::of_double(value));
}

std::string limit_text(double value) {
  if (isnan(value)) throw Error(Status::domain, "a limit is NaN");
  return isfinite(value) ? exact_of(value).text() : value < 0 ? "-inf" : "inf";
}

// The fraction with a denominator up to 1000 whose rounding the value is, or else the value.
Exact as_exponent(double value) {
  if (held(Exponent<double>(value)).lo != 0) {
    for (int bottom = 3; bottom <= 1000; ++bottom) {
      const double top = std::round(value * bottom);
      if (top / bottom == value) return exact_of(top) / bottom;
    }
  }
  return exact_of(value);
}

bool stands_in_exponent(const Expression& tree, const std::string& name) {
  return has_node(tree, [&](const Expression& node) {
    return node.kind == Expression::Kind::power &&
           has_node(node.operands[1], [&](const Expression& inner) { return inner.name == name; });
  });
}

// Without the locale's decimal mark.
double rounded_text(const std::string& text) {
  const std::size_t mark = std::min(text.find('e'), text.size());
  const double twos = bits_per_digit * (mark < text.size() ? std::stod(text.substr(mark + 1)) : 0);
  const double value = twos > 2000 ? HUGE_VAL : twos < -2000 ? 0 : read_real(text).ball(64).rough();
  if (!isfinite(value)) throw Error(Status::limit, "the value is outside the range of double");
  return value;
}

ComplexResult<double> by_proof(const std::string& integrand, const std::array<std::string, 2>& limits,
                               const certified::Options& options) {
  const certified::Enclosure proved = certified::integrate(integrand, limits[0], limits[1], options);
  const std::complex value(rounded_text(proved.value), rounded_text(proved.imag));
  return {value, rounded_text(proved.radius) + 0x1p-52 * std::abs(value), Status::ok, proved.method, {}};
}

ComplexResult<double> complex_value(const std::string& integrand, const std::array<std::string, 2>& limits,
                                    const certified::Options& options) {
  try {
    const RoundedResult result =
        integrate_in_double({integrand, limits[0], limits[1], options.names, options.diff},
                            {.principal_value = options.principal_value});
    if (!result ||
        result.of_rounding <= allowed_change(std::abs(result.value), result.estimate - result.of_rounding))
      return result;
  } catch (const Error& error) {
    if (error.status() != Status::limit) throw;
  }
  return by_proof(integrand, limits, options);
}

}  // namespace

TextRow::Written TextRow::written(std::span<const InputColumn> inputs, std::size_t row) const {
  Written question{text_.integrand,
                   text_.limits,
                   {.digits = double_digits, .principal_value = job_.principal_value, .names = text_.names}};
  const Expression tree = parse(text_.integrand);
  for (std::size_t p = 0; p < text_.parameters.size(); ++p) {
    const std::string& name = text_.parameters[p];
    const double value = inputs[p][row];
    if (isfinite(value)) {
      question.options.names.values[name] =
          (stands_in_exponent(tree, name) ? as_exponent(value) : exact_of(value)).text();
      continue;
    }
    const auto is_limit = [&](const std::string& limit) { return trimmed(limit) == name; };
    if (isnan(value) || std::none_of(question.limits.begin(), question.limits.end(), is_limit))
      throw Error(Status::domain, fmt::format("the parameter {} is {}", name, value));
    std::replace_if(question.limits.begin(), question.limits.end(), is_limit, limit_text(value));
  }
  for (std::size_t end = 0; end < 2; ++end) {
    if (text_.limits[end].empty()) question.limits[end] = limit_text(inputs[text_.limit_input(end)][row]);
  }
  return question;
}

std::array<double, 2> TextRow::limits(std::span<const InputColumn> inputs, std::size_t row) {
  const Written own = written(inputs, row);
  const Question question(own.integrand, own.limits[0], own.limits[1], own.options.names);
  return {nearest_limit(question.from), nearest_limit(question.to)};
}

Result<double> TextRow::failure_of(const Error& error) {
  return failure<double>({error.status(), reasons_.emplace_front(error.what()).c_str()});
}

Result<double> TextRow::real_value(const Written& question) {
  try {
    const ComplexResult<double> result = complex_value(question.integrand, question.limits, question.options);
    if (!result || result.value.imag() == 0) return part_of(result, false);
    return failure<double>({Status::domain, question.options.diff.empty() ? "the integral is complex"
                                                                          : "the derivative is complex"});
  } catch (const Error& error) {
    return failure_of(error);
  }
}

Result<double> TextRow::answer(std::span<const InputColumn> inputs, std::size_t row, std::size_t index) {
  Written question = written(inputs, row);
  if (job_.kind == Job::Kind::complex_value)
    return part_of(complex_value(question.integrand, question.limits, question.options), index == 1);
  if (job_.kind == Job::Kind::inverse) {
    const auto [from, to] = limits(inputs, row);
    const std::string end = question.limits[1];
    return search_limit(from, to, inputs[text_.goal_input()][row], [&, last = to](double x) {
      question.limits[1] = x == last ? end : limit_text(x);
      return real_value(question);
    });
  }
  if (!text_.factors.empty()) question.integrand = text_.member(index);
  if (job_.kind == Job::Kind::gradient && index > 0) {
    const std::size_t input = job_.derivatives[index - 1];
    certified::Options& options = question.options;
    const bool is_parameter = input < text_.parameters.size();
    const std::size_t end = is_parameter ? 0 : input - text_.parameters.size();
    if ((is_parameter || text_.limits[end].empty()) ? !isfinite(inputs[input][row]) : true) {
      const Result<double> value = real_value(question);
      return value ? Result<double>() : value;
    }
    options.diff = is_parameter ? text_.parameters[input] : limit_name;
    if (!is_parameter) options.names.values[limit_name] = std::exchange(question.limits[end], limit_name);
  }
  return real_value(question);
}

Result<double> TextRow::item(std::span<const InputColumn> inputs, std::size_t row, std::size_t index) {
  try {
    return answer(inputs, row, index);
  } catch (const Error& error) {
    return failure_of(error);
  }
}

}  // namespace antideriv::detail
