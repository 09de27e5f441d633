#include "cli/commands.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <fstream>
#include <iostream>

#include "cli/batch.hpp"
#include "cli/checked.hpp"
#include "cli/json_lines.hpp"
#include "reduce/places.hpp"

namespace antideriv::cli {
namespace {

struct CheckReport {
  std::string value, imag, error, verdict;
  bool differs;

  explicit CheckReport(const Check& check)
      : error(fmt::format("{:.1e}", check.error)), differs(check.verdict == Verdict::differs) {
    const auto text = [&](long double part) {
      return std::abs(part) < check.error / 100 ? "0" : fmt::format("{:.17g}", part);
    };
    value = text(check.quadrature.real());
    imag = text(check.quadrature.imag());
    verdict = differs ? "differs" : check.verdict == Verdict::agrees ? "agrees" : "inconclusive";
  }
};

std::string complex_text(const std::string& re, const std::string& im) {
  if (im == "0") return re;
  return im[0] == '-' ? fmt::format("{} - {}*I", re, im.substr(1)) : fmt::format("{} + {}*I", re, im);
}

std::string product_text(const detail::ExactPolynomial& numerator,
                         const std::vector<detail::Factor<detail::Exact>>& factors, int shift) {
  const detail::Exact y = detail::Exact::symbol("y");
  std::string text = "(" + numerator(y).text() + ")";
  for (const auto& factor : factors)
    text += fmt::format("*({})**({})", factor.base(y).text(), (factor.exponent + shift).text());
  return text;
}

}  // namespace

int run_value(const Arguments& arguments) {
  const Record& record = arguments.record;
  const Settings& settings = arguments.settings;
  const Answer result = answer(record, settings);
  std::optional<CheckReport> report;
  if (arguments.check && !result.fault) {
    report.emplace(check_by_quadrature({record.integrand.value_or(""), record.from.value_or(""),
                                        record.to.value_or(""), settings.options.names},
                                       result));
  }
  if (arguments.json) {
    const std::string check =
        report
            ? fmt::format(R"(, "check": {{"value": "{}", "imag": "{}", "estimate": "{}", "verdict": "{}"}})",
                          report->value, report->imag, report->error, report->verdict)
            : "";
    fmt::print("{{{}{}}}\n", json_members(result, settings), check);
  } else if (!result.fault) {
    fmt::print("{}\n{}: {}\n", complex_text(result.value, result.imag), settings.bound_name(),
               result.error_bound);
    if (!result.method.empty()) fmt::print("method: {}\n", result.method);
    if (report)
      fmt::print("quadrature: {} (estimate {}), {}\n", complex_text(report->value, report->imag),
                 report->error, report->verdict);
  }
  if (result.fault) throw Error(*result.fault);
  return report && report->differs ? 1 : 0;
}

int run_reduce(const Arguments& arguments) {
  using namespace detail;
  const Exact at = read_real(arguments.at.empty() ? "1/1009" : arguments.at);
  const WrittenIntegrand integrand(arguments.record.integrand.value_or(""),
                                   read_naming(arguments.settings.options.names));
  const ExactSum sum = integrand.over({at}, {at}).segments[0].sum;
  const ExactForm form(sum, sides_of(sum, {at}, {0, 1})[0]);
  const Exact u = (sum.variable.offset + sum.variable.slope * Exact::symbol("x")) * form.side();
  fmt::print("y = ({})**({})\n", u.text(), sum.variable.power.text());
  for (const ExactPart& part : form.parts_at(form.y_at({at}).value)) {
    if (part.wave.varies()) throw Error(Status::unsupported, "reduce takes algebraic integrands");
    const Product<Exact> input = prepared_for_reduction({part.numerator, part.factors, 0});
    const Reduced<Exact> reduced = reduce(input);
    fmt::print("{}*(-1)**({}) * [\n  {}\n  + integral of {} dy\n]\n",
               (part.constant() * form.side() * sum.variable.slope.sign()).text(), part.half_turns.text(),
               product_text(reduced.algebraic, input.factors, 1),
               product_text(reduced.rest.numerator, reduced.rest.factors, 0));
  }
  return 0;
}

int run_batch(const Arguments& arguments) {
  std::ifstream file;
  if (arguments.file != "-") {
    file.open(arguments.file, std::ios::binary);
    if (!file || std::filesystem::is_directory(arguments.file))
      throw std::runtime_error("cannot read " + arguments.file);
  }
  return run_batch(arguments.file == "-" ? std::cin : file, std::cout, arguments.settings) == 0 ? 0 : 1;
}

}  // namespace antideriv::cli
