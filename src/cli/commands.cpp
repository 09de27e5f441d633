#include "cli/commands.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>
#include <iostream>

#include "certified_remarks.hpp"
#include "certified_steps.hpp"
#include "cli/batch/batch.hpp"
#include "cli/batch/json_lines.hpp"
#include "cli/checked.hpp"
#include "cli/plot/svg.hpp"
#include "cli/progress.hpp"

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

void print_steps(const detail::IntegralSteps& steps) {
  const auto text = [](const certified::Enclosure& number) {
    return complex_text(number.value, number.imag);
  };
  fmt::print("algebraic part: {}\n", text(steps.algebraic));
  for (std::size_t i = 0; i < steps.terminals.size(); ++i) {
    const detail::TerminalStep& terminal = steps.terminals[i];
    fmt::print("terminal {}: {}\n  integral: {} from {} to {}\n  coefficient: {}\n  value: {}\n", i + 1,
               terminal.name, terminal.integrand, terminal.from, terminal.to, text(terminal.coefficient),
               text(terminal.value));
  }
}

std::string json_steps(const detail::IntegralSteps& steps) {
  const auto object = [](const certified::Enclosure& number) {
    return fmt::format(R"({{"value": "{}", "imag": "{}", "radius": "{}"}})", number.value, number.imag,
                       number.radius);
  };
  std::string terminals;
  for (const detail::TerminalStep& terminal : steps.terminals) {
    terminals += fmt::format(
        R"({}{{"name": "{}", "integrand": {}, "from": {}, "to": {}, "coefficient": {}, "value": {}}})",
        terminals.empty() ? "" : ", ", terminal.name, json_string(terminal.integrand),
        json_string(terminal.from), json_string(terminal.to), object(terminal.coefficient),
        object(terminal.value));
  }
  return fmt::format(R"(, "steps": {{"algebraic": {}, "terminals": [{}]}})", object(steps.algebraic),
                     terminals);
}

// What is not the formula is a comment in the format's own language, so that all of it can be pasted.
void print_remark(certified::Format format, const std::string& remark) {
  constexpr std::array<std::pair<const char*, const char*>, 5> marks{
      {{"", ""}, {"# ", ""}, {"(* ", " *)"}, {"% ", ""}, {"// ", ""}}};
  const auto [before, after] = marks[static_cast<std::size_t>(format)];
  fmt::print("{}{}{}\n", before, remark, after);
}

}  // namespace

int run_value(const Arguments& arguments) {
  const Record& record = arguments.record;
  const Settings& settings = arguments.settings;
  const Answer result = Progress().answer(record, settings);
  std::optional<CheckReport> report;
  if (arguments.check && !result.fault) {
    report.emplace(
        check_by_quadrature({record.integrand.value_or(""), record.from.value_or(""), record.to.value_or(""),
                             settings.options.names, settings.options.diff},
                            result));
  }
  std::optional<detail::IntegralSteps> steps;
  if (arguments.steps && !result.fault) {
    certified::Options options = settings.options;
    options.principal_value = record.principal_value;
    steps = detail::integration_steps(record.integrand.value_or(""), record.from.value_or(""),
                                      record.to.value_or(""), options);
  }
  if (arguments.json) {
    const std::string check =
        report
            ? fmt::format(R"(, "check": {{"value": "{}", "imag": "{}", "estimate": "{}", "verdict": "{}"}})",
                          report->value, report->imag, report->error, report->verdict)
            : "";
    fmt::print("{{{}{}{}}}\n", json_members(result, settings), check, steps ? json_steps(*steps) : "");
  } else if (!result.fault) {
    fmt::print("{}\n{}: {}\n", complex_text(result.value, result.imag), settings.bound_name(),
               result.error_bound);
    if (!result.method.empty()) fmt::print("method: {}\n", result.method);
    if (report)
      fmt::print("quadrature: {} (estimate {}), {}\n", complex_text(report->value, report->imag),
                 report->error, report->verdict);
    if (steps) print_steps(*steps);
  }
  if (result.fault) throw Error(*result.fault);
  return report && report->differs ? 1 : 0;
}

int run_reduce(const Arguments& arguments) {
  const certified::Format format = arguments.format;
  const certified::ClosedForm form =
      certified::reduce(arguments.record.integrand.value_or(""),
                        {format, arguments.at, arguments.steps, arguments.settings.options.names,
                         arguments.record.from.value_or(""), arguments.record.to.value_or("")});
  fmt::print("{}\n", form.formula);
  for (const std::string& remark : detail::condition_remarks(form)) print_remark(format, remark);
  print_remark(format, fmt::format("class: {}", name(form.terminal)));
  for (std::size_t i = 0; i < form.steps.size(); ++i) {
    const certified::Step& step = form.steps[i];
    print_remark(format, fmt::format("step {}: {}", i + 1, step.rule));
    if (step.before.empty()) continue;
    print_remark(format, "    " + step.before);
    print_remark(format, "  = " + step.after);
  }
  return 0;
}

int run_plot(const Arguments& arguments) {
  const std::string integrand = arguments.record.integrand.value_or("");
  const std::string from = arguments.record.from.value_or("");
  const detail::Question question(integrand, from, arguments.record.to.value_or(""),
                                  arguments.settings.options.names);
  const std::string picture =
      svg_of(sample_curves(question), integrand, from, question.integrand.names().variable);
  if (arguments.file == "-") {
    std::cout << picture;
  } else if (!(std::ofstream(arguments.file, std::ios::binary) << picture << std::flush)) {
    throw std::runtime_error("cannot write " + arguments.file);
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
  const unsigned jobs =
      arguments.jobs > 0 ? arguments.jobs : std::max(std::thread::hardware_concurrency(), 1U);
  return run_batch(arguments.file == "-" ? std::cin : file, std::cout, arguments.settings, jobs) == 0 ? 0 : 1;
}

}  // namespace antideriv::cli
