// Proved enclosures from exact input. Link antideriv::certified. Every call throws antideriv::Error.
#pragma once

#include <antideriv/result.hpp>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace antideriv::certified {

/// How the names in an expression are read.
struct Names {
  std::string variable;                       ///< Empty: x, or else the only symbol.
  std::map<std::string, std::string> values;  ///< Parameters and their exact values, as text.
};

struct Options {
  int digits = 20;
  bool principal_value = false;
  Route route = Route::automatic;
  Names names = {};
  std::function<void()> on_step = {};  ///< Called after each series; it may throw to cancel the work.
  std::string diff = {};               ///< A parameter with a value. The answer is then the derivative in it.
};

/// Decimal text. The true value's parts are within `radius` of `value` and of `imag`.
struct Enclosure {
  std::string value;
  std::string imag;
  std::string radius;
  Method method = Method::series;
};

/// integrate("sqrt(1-x^2)", "0", "1", {.digits = 1000})
Enclosure integrate(std::string_view integrand, std::string_view from, std::string_view to,
                    const Options& options = {});

/// function("appell_f1", {"1/2", "1", "2/3", "3", "-40", "1/2+3*I"}), with the names and the argument order
/// of the header-only functions.
Enclosure function(std::string_view name, const std::vector<std::string>& arguments,
                   const Options& options = {});

enum class Format { text, sympy, mathematica, latex, cpp };

struct ReduceOptions {
  Format format = Format::text;
  std::string at =
      {};  ///< A point that picks the interval; by default the first where the integrand is real.
  bool steps = false;
  Names names = {};                ///< A parameter without a value stays symbolic.
  std::string from = {}, to = {};  ///< With them, the definite integral. They may hold parameters.
};

/// One recurrence, substitution or terminal: `before` equals `after`. Both may be empty.
struct Step {
  std::string rule;
  std::string before;
  std::string after;
};

/// All but the formula is in plain text if the format is C++.
struct ClosedForm {
  std::string formula;
  std::string from, to;                 ///< An open interval; see `spans_interval`.
  Method terminal = Method::algebraic;  ///< The highest class of function in it.
  std::vector<std::string> positive;  ///< With parameters, it holds on any interval where these are positive,
  std::vector<std::string> nonzero;   ///< and these are not zero.
  std::vector<Step> steps;
  std::vector<std::string> either_sign =
      {};  ///< Those in `positive` that may be negative throughout instead.
  std::vector<std::string> lower_parameters = {};  ///< Of 2F1, F1, FD and gamma: not 0, -1, -2, ...
  bool spans_interval = true;  ///< No condition restricts x, so it is continuous from `from` to `to`.
  bool is_definite = false;    ///< It is the integral between two limits, where the conditions hold.
};

/// An exact antiderivative, or a definite integral, in the lowest class of function that is found.
ClosedForm reduce(std::string_view integrand, const ReduceOptions& options = {});

/// An exact antiderivative in SymPy's syntax that is continuous from one limit to the other.
std::string antiderivative(std::string_view integrand, std::string_view from, std::string_view to,
                           const Names& names = {});

}  // namespace antideriv::certified
