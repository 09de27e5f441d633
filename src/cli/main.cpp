// Reads the command line. Exit status: 0 for success, 1 for a question that failed, 2 for wrong usage.
#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "cli/commands.hpp"

namespace antideriv::cli {
namespace {

// Marks an argument such as -1/2 or -x^2, which is a value and not a flag.
constexpr char value_mark = '\x01';

std::vector<std::string> marked_in_reverse(int count, char** words) {
  std::vector<std::string> arguments;
  for (int i = count - 1; i > 0; --i) {
    const std::string word = words[i];
    const bool is_value = word.size() > 1 && word[0] == '-' && word[1] != '-' && word != "-h" && word != "-o";
    arguments.push_back(is_value || word.starts_with('[') ? value_mark + word : word);
  }
  return arguments;
}

template <class Target>
CLI::Option* add_value(CLI::App& command, const std::string& name, Target& target, const std::string& help) {
  return command.add_option(name, target, help)->transform([](const std::string& word) {
    return word.starts_with(value_mark) ? word.substr(1) : word;
  });
}

void add_precision(CLI::App& command, Settings& settings) {
  auto* digits =
      add_value(command, "--digits", settings.options.digits, "Certified significant digits (default 20)");
  command.add_flag("--double", settings.in_double, "Use the header-only double code, with an error estimate")
      ->excludes(digits);
}

void add_values(CLI::App& command, Arguments& arguments) {
  command.add_option("--set", arguments.assignments, "Values of parameters: a=1,m=2/7")
      ->allow_extra_args(false);
}

void add_names(CLI::App& command, Arguments& arguments) {
  add_values(command, arguments);
  command.add_option("--var", arguments.settings.options.names.variable,
                     "The variable (default x, or else the only symbol)");
}

void add_integral(CLI::App& command, Record& record) {
  add_value(command, "EXPR", record.integrand, "The integrand")->required();
  add_value(command, "FROM", record.from, "A constant, or -inf or inf")->required();
  add_value(command, "TO", record.to, "The same")->required();
}

void add_derivative(CLI::App& command, Settings& settings) {
  command.add_option("--diff", settings.options.diff, "Give the derivative in this parameter");
}

int run(int count, char** words) {
  CLI::App app(
      "Integrals of products of powers of polynomials: proved digits, fast doubles and closed forms.",
      "antideriv");
  app.require_subcommand(1);
  app.set_version_flag("--version", "antideriv " ANTIDERIV_VERSION);
  std::string examples = "Examples:";
  Arguments arguments;
  int (*action)(const Arguments&) = nullptr;
  const auto add_command = [&](const char* name, const char* summary, const char* example,
                               int (*chosen)(const Arguments&)) -> CLI::App& {
    examples += fmt::format("\n  antideriv {} {}", name, example);
    return *app.add_subcommand(name, summary)
                ->footer(fmt::format("Example:\n  antideriv {} {}", name, example))
                ->callback([&action, chosen] { action = chosen; });
  };

  CLI::App& integrate = add_command("integrate", "A definite integral",
                                    R"x("(1+2x)^(-1/3) (3+x)^(2/5)" -1/2 3 --digits 50 --check)x", run_value);
  add_integral(integrate, arguments.record);
  add_precision(integrate, arguments.settings);
  add_names(integrate, arguments);
  add_derivative(integrate, arguments.settings);
  integrate.add_flag("--principal-value", arguments.record.principal_value,
                     "Cauchy's principal value at poles inside the range");
  const std::map<std::string, Route> routes{
      {"auto", Route::automatic}, {"closed-form", Route::closed_form}, {"series", Route::series}};
  integrate
      .add_option_function<std::string>(
          "--route", [&](const std::string& name) { arguments.settings.options.route = routes.at(name); },
          "Through the reduction, or by the integrand's own series (default auto)")
      ->check(CLI::IsMember(routes));
  integrate.add_flag("--steps", arguments.steps,
                     "Show the algebraic part, and each terminal's coefficient and value");
  integrate.add_flag("--check", arguments.check, "Also run an independent quadrature");
  integrate.add_flag("--json", arguments.json, "Print one JSON object");

  CLI::App& reduce = add_command("reduce", "An exact antiderivative, or a definite integral as a formula",
                                 R"x("x^2 / sqrt(1+x+x^2)")x", run_reduce);
  add_value(reduce, "EXPR", arguments.record.integrand, "The integrand")->required();
  add_value(reduce, "--at", arguments.at, "A point of the interval on which it is to hold");
  add_value(reduce, "--from", arguments.record.from,
            "With --to, the definite integral; a limit may hold parameters");
  add_value(reduce, "--to", arguments.record.to, "The upper limit");
  add_names(reduce, arguments);
  reduce.add_flag("--steps", arguments.steps, "Show each recurrence, substitution and terminal");
  using certified::Format;
  const std::map<std::string, Format> formats{{"text", Format::text},
                                              {"sympy", Format::sympy},
                                              {"mathematica", Format::mathematica},
                                              {"latex", Format::latex},
                                              {"cpp", Format::cpp}};
  reduce
      .add_option_function<std::string>(
          "--format", [&](const std::string& name) { arguments.format = formats.at(name); },
          "The notation (default text)")
      ->check(CLI::IsMember(formats));

  CLI::App& function = add_command("function", "A special function",
                                   "appell_f1 1/2 1 2/3 3 -40 1/2+3*I --digits 40", run_value);
  add_value(function, "NAME", arguments.record.function,
            "hyp2f1, appell_f1, lauricella_fd, carlson_rf, carlson_rd, carlson_rj, ellint_f, ellint_k, "
            "ellint_e or ellint_pi")
      ->required();
  add_value(function, "ARG", arguments.record.arguments, "In mpmath's order, with the parameter m")
      ->required();
  add_precision(function, arguments.settings);
  add_values(function, arguments);
  add_derivative(function, arguments.settings);
  function.add_flag("--json", arguments.json, "Print one JSON object");

  CLI::App& plot = add_command("plot", "The integrand and its antiderivative as an SVG",
                               R"x("(1-x^2)^(-1/2)" -1 1 -o arcsine.svg)x", run_plot);
  add_integral(plot, arguments.record);
  add_names(plot, arguments);
  add_value(plot, "-o,--output", arguments.file, "The file to write; - is standard output")->required();

  CLI::App& batch = add_command("batch", "One answer for each record of a file",
                                "questions.jsonl --digits 30 --jobs 4", run_batch);
  add_value(batch, "FILE", arguments.file,
            "JSON Lines, a JSON array, or CSV or TSV with a header; - is standard input")
      ->required();
  add_precision(batch, arguments.settings);
  add_names(batch, arguments);
  add_derivative(batch, arguments.settings);
  batch.add_flag("--closed-form", arguments.settings.closed_form,
                 "Add an exact antiderivative in SymPy's syntax");

  batch.add_option("--jobs", arguments.jobs, "Threads; 0 is one for each core. The order is kept")
      ->check(CLI::Range(0, 1024));
  app.footer(examples);

  try {
    app.parse(marked_in_reverse(count, words));
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  for (const std::string& list : arguments.assignments)
    add_assignments(list, arguments.settings.options.names.values);
  const int status = action(arguments);
  if (std::fflush(stdout) != 0 || !std::cout.flush()) throw std::runtime_error("cannot write the output");
  return status;
}

}  // namespace
}  // namespace antideriv::cli

int main(int count, char** words) {
  std::ios::sync_with_stdio(false);
  try {
    return antideriv::cli::run(count, words);
  } catch (const antideriv::Error& error) {
    std::cerr << "antideriv: " << name(error.status()) << ": " << error.what() << '\n';
    return 1;
  } catch (const std::exception& error) {
    std::cerr << "antideriv: " << error.what() << '\n';
    return 2;
  }
}
