#include "form/closed_form.hpp"

#include <fmt/core.h>

#include "text/inputs.hpp"
#include "text/printer.hpp"
#include "text/spell.hpp"

namespace antideriv::certified {
namespace {

using namespace detail;

class Writer {
 public:
  Writer(Format format, std::string bound_name)
      : format_(format == Format::cpp ? Format::text : format), how_{std::move(bound_name)} {}

  [[nodiscard]] std::string operator()(const Formula& formula) const {
    return printed(spelled(formula, how_), format_);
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
  Spelling how_;
};

}  // namespace

ClosedForm reduce(std::string_view text, const ReduceOptions& options) {
  Naming naming = read_naming(options.names);
  naming.allows_symbols = true;
  const WrittenIntegrand integrand(text, naming);
  const Resolved& names = integrand.names();
  const bool is_symbolic = !names.parameters.empty();
  if (is_symbolic && !options.at.empty())
    throw Error(Status::domain, "a point picks an interval only when every parameter has a value");
  const Interval interval =
      is_symbolic ? formal_interval(integrand)
      : options.at.empty()
          ? first_real_interval(integrand)
          : interval_at(integrand, {read_field("at", [&] { return read_real(options.at, naming.values); })});
  const std::vector<std::string> variables = variable_names(names);
  const auto [solution, from, to, positive] =
      antiderivative_on(interval, {variables, is_symbolic, false, options.steps});

  const Writer write(options.format, variables[options.steps ? variables.size() - 1 : 1]);
  ClosedForm form{{}, write(from), write(to), solution.kind, {}, {}, {}};
  form.formula = options.format == Format::cpp
                     ? cpp_function(spelled(solution.formula, {.for_cpp = true}), names.variable,
                                    names.parameters, interval.is_real())
                     : write(solution.formula);
  for (const Formula& base : positive) form.positive.push_back(write(base));
  for (const Exact& divisor : divisors_of(solution.formula)) form.nonzero.push_back(write(Formula(divisor)));
  for (const Note& note : solution.notes) form.steps.push_back(write(note));
  return form;
}

std::string antiderivative(std::string_view text, std::string_view from, std::string_view to,
                           const Names& names) {
  const Question question(text, from, to, names);
  try {
    const Formula formula = antiderivative_over(question.integrand, question.from, question.to);
    return Writer(Format::sympy, variable_names(question.integrand.names())[1])(formula);
  } catch (const Error& error) {
    if (error.status() != Status::divergent) throw;
    throw Error(Status::divergent, std::string("no continuous antiderivative: ") + error.what());
  }
}

}  // namespace antideriv::certified
