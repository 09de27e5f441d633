#include "reduce/numeric_form.hpp"

#include <fmt/core.h>

#include <set>

#include "definite/definite_form.hpp"
#include "formula/decimal_constants.hpp"
#include "formula/expression_of.hpp"
#include "reduce/symbolic_form.hpp"
#include "substitute/substitute.hpp"
#include "substituted_forms/substituted_form.hpp"
#include "text/print/printer.hpp"
#include "text/read/constants.hpp"
#include "text/read/inputs.hpp"

namespace antideriv::certified {
namespace {

using namespace detail;

class Writer {
 public:
  Writer(Format format, std::string bound_name)
      : format_(format == Format::cpp ? Format::text : format), how_{std::move(bound_name)} {}

  [[nodiscard]] std::string operator()(const Formula& formula) const {
    return printed(expression_of(formula, how_), format_);
  }

  [[nodiscard]] std::string with_names(const Formula& formula) const {
    return printed_with_names(expression_of(formula, how_), format_);
  }

  [[nodiscard]] std::string operator()(const Extended& x) const {
    if (x.infinite == 0) return (*this)(Formula(x.value));
    const char* name = format_ == Format::sympy         ? "oo"
                       : format_ == Format::mathematica ? "Infinity"
                       : format_ == Format::latex       ? "\\infty"
                                                        : "inf";
    return fmt::format("{}{}", x.infinite < 0 ? "-" : "", name);
  }

  [[nodiscard]] Step operator()(const Note& note) const {
    const auto variable = [](const std::string& name) { return Formula::polynomial({0, 1}, name); };
    const auto integral = [&](const Formula& integrand, const std::string& name) {
      return integrand.is_zero() ? integrand : Formula::call("Integral", {integrand, variable(name)});
    };
    if (note.variable.empty()) return {fmt::format("{} {}", note.rule, (*this)(note.split_off)), {}, {}};
    if (note.next_variable.empty()) {
      return {note.rule, (*this)(integral(note.before, note.variable)),
              (*this)(note.split_off + integral(note.after, note.variable))};
    }
    const std::string rule =
        fmt::format("{} {} = {}", note.rule, (*this)(variable(note.next_variable)), (*this)(note.split_off));
    if (note.before.is_zero()) return {rule, {}, {}};
    return {rule, (*this)(integral(note.before, note.variable)),
            (*this)(integral(note.after, note.next_variable))};
  }

 private:
  Format format_;
  ExpressionOptions how_;
};

ClosedForm written_form(const Solution& solution, const Writer& write) {
  ClosedForm form{{}, write(Extended{0, -1}), write(Extended{0, 1}), solution.kind, {}, {}, {}};
  for (const Note& note : solution.notes) form.steps.push_back(write(note));
  return form;
}

ClosedForm with_conditions(const SymbolicAntiderivative& found, const Resolved& names, Format format,
                           const Writer& write, bool is_real = true) {
  const auto& [solution, conditions, poles, lower_parameters] = found;
  ClosedForm form = written_form(solution, write);
  form.formula =
      format == Format::cpp
          ? cpp_function(with_decimal_constants(expression_of(solution.formula, {.for_cpp = true})),
                         names.variable, names.parameters, is_real)
          : write.with_names(solution.formula);
  for (const Formula& base : conditions.positive) form.positive.push_back(write(base));
  for (const Formula& base : conditions.either_sign) form.either_sign.push_back(write(base));
  for (const Exact& divisor : divisors_of(solution.formula)) form.nonzero.push_back(write(Formula(divisor)));
  for (const Formula& base : poles) form.nonzero.push_back(write(base));
  for (const Exact& parameter : lower_parameters) form.lower_parameters.push_back(write(Formula(parameter)));
  form.spans_interval = conditions.positive.empty() && poles.empty();
  return form;
}

ClosedForm on_interval(const Interval& interval, const FormRequest& request, Format format,
                       const Writer& write) {
  const ExactAntiderivative found = antiderivative_on(interval, request);
  ClosedForm form = written_form(found.solution, write);
  form.formula = format == Format::cpp ? cpp_function(tree_for_double(found, request), request.variables[0],
                                                      {}, interval.is_real())
                                       : write.with_names(found.solution.formula);
  form.from = write(found.interval.from);
  form.to = write(found.interval.to);
  return form;
}

Extended read_symbolic_limit(const char* field, const std::string& text, const Naming& naming,
                             const std::string& variable, std::set<std::string>& parameters) {
  return read_field(field, [&]() -> Extended {
    if (text.empty()) throw Error(Status::syntax, "a definite integral needs both limits");
    if (const int sign = infinite_sign(text); sign != 0) return {0, sign};
    const Resolved limit = read_names(text, {{}, naming.values, true, false, naming.has_parameter_e});
    parameters.insert(limit.parameters.begin(), limit.parameters.end());
    if (parameters.contains(variable)) throw Error(Status::domain, "a limit holds the variable " + variable);
    const ExactComplex value = constant_value(limit.tree, text);
    if (!value.im.is_zero()) throw Error(Status::domain, "the number is not real");
    return {value.re};
  });
}

ComplexBall proved_value(std::string_view text, const std::string& from, const std::string& to, Names names,
                         const ParameterValues& values) {
  for (const auto& [name, value] : values)
    names.values[name] = Exact::of_midpoint(Ball::of_double(value)).text();
  const Enclosure found = integrate(text, from, to, {.digits = 14, .names = names});
  const auto part = [&](const std::string& decimal) {
    Arb value, radius;
    arb_set_str(value, decimal.c_str(), 128);
    arb_set_str(radius, found.radius.c_str(), 32);
    arb_add_error(value, radius);
    return Ball(value, 128);
  };
  return {part(found.value), part(found.imag)};
}

// After the error with which the integrand was refused in its own variable.
SubstitutedForm after_substitution(const WrittenIntegrand& integrand, const std::optional<Exact>& at,
                                   const FormRequest& request, const Names& names, const Error& refusal) {
  if (!is_refusal(refusal)) throw refusal;
  const auto proved = [&](const ParameterValues& values, const std::string& from, const std::string& to) {
    Names own{request.variables[0], names.values};
    // A lone e stays Euler's number beside the limits' names.
    if (names.values.empty() && integrand.names().parameters.empty() && own.variable != "e")
      own.values["e"] = "E";
    return proved_value(integrand.text(), from, to, own, values);
  };
  return substituted_form(integrand, at, request, proved, refusal);
}

ClosedForm between_limits(std::string_view text, Naming naming, const ReduceOptions& options) {
  const WrittenIntegrand integrand(text, naming);
  if (!options.at.empty())
    throw Error(Status::domain, "a point picks an interval only where there are no limits");
  const std::string& variable = integrand.names().variable;
  std::set<std::string> all(integrand.names().parameters.begin(), integrand.names().parameters.end());
  const Extended from = read_symbolic_limit("from", options.from, naming, variable, all);
  const Extended to = read_symbolic_limit("to", options.to, naming, variable, all);
  // Beside a parameter anywhere, e is one too.
  if (!all.empty() && !std::exchange(naming.has_parameter_e, true))
    return between_limits(text, naming, options);
  const std::vector<std::string> parameters(all.begin(), all.end());
  ParameterDraws draws(parameters, [&](const ParameterValues& values) {
    return proved_value(text, options.from, options.to, {variable, options.names.values}, values);
  });
  const FormRequest request{variable_names(variable, parameters), false, options.steps};
  const Writer write(options.format, options.steps ? request.variables.back() : request.variables[1]);
  const auto [solution, positive] = definite_form(integrand, from, to, request, draws);
  ClosedForm form = written_form(solution, write);
  if (options.format == Format::cpp) {
    const Expression tree = with_decimal_constants(expression_of(solution.formula, {.for_cpp = true}));
    form.formula =
        cpp_function(tree, {}, parameters,
                     !parameters.empty() || !abs(draws.integrated(0).integral.value().im).is_positive());
  } else {
    form.formula = write.with_names(solution.formula);
  }
  form.from = write(from);
  form.to = write(to);
  form.spans_interval = false;
  form.is_definite = true;
  std::vector<Exact> known;
  for (const Formula& condition : positive) {
    form.positive.push_back(write(condition));
    if (condition.kind() == Formula::Kind::number) known.push_back(condition.number());
  }
  for (const Exact& divisor : divisors_of(solution.formula)) {
    if (!is_evidently_positive(divisor, known) && !is_evidently_positive(-divisor, known))
      form.nonzero.push_back(write(Formula(divisor)));
  }
  return form;
}

}  // namespace

ClosedForm reduce(std::string_view text, const ReduceOptions& options) {
  Naming naming = read_naming(options.names);
  naming.allows_symbols = true;
  if (!options.from.empty() || !options.to.empty()) return between_limits(text, naming, options);
  const WrittenIntegrand integrand(text, naming);
  const Resolved& names = integrand.names();
  const FormRequest request{variable_names(names.variable, names.parameters), false, options.steps};
  const Writer write(options.format, options.steps ? request.variables.back() : request.variables[1]);
  if (!names.parameters.empty() && !options.at.empty())
    throw Error(Status::domain, "a point picks an interval only when every parameter has a value");
  std::optional<Exact> at;
  if (!options.at.empty()) at = read_field("at", [&] { return read_real(options.at, naming.values); });
  try {
    if (!names.parameters.empty())
      return with_conditions(symbolic_antiderivative(integrand, request), names, options.format, write);
    return on_interval(at ? interval_at(integrand, {*at}) : first_real_interval(integrand), request,
                       options.format, write);
  } catch (const Error& refusal) {
    const SubstitutedForm found = after_substitution(integrand, at, request, options.names, refusal);
    ClosedForm form = with_conditions(found, names, options.format, write, found.is_real);
    form.from = write(found.from);
    form.to = write(found.to);
    form.spans_interval = found.spans_interval;
    return form;
  }
}

std::string antiderivative(std::string_view text, std::string_view from, std::string_view to,
                           const Names& names) {
  const Question question(text, from, to, names);
  const FormRequest request{variable_names(question.integrand.names().variable, {})};
  const Writer write(Format::sympy, request.variables[1]);
  try {
    return write(antiderivative_over(question.integrand, question.from, question.to));
  } catch (const Error& error) {
    if (error.status() == Status::divergent)
      throw Error(Status::divergent, std::string("no continuous antiderivative: ") + error.what());
    const auto [low, high] = std::minmax(question.from, question.to);
    const Exact inside = low.infinite == 0 ? low.value : high.value - 1;
    const SubstitutedForm found = after_substitution(question.integrand, inside, request, names, error);
    if (low < found.from || found.to < high)
      throw Error(Status::unsupported,
                  "no one formula was found for the whole range; 'reduce --at' gives one for each part");
    return write(found.solution.formula);
  }
}

}  // namespace antideriv::certified
