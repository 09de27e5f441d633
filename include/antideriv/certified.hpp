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

}  // namespace antideriv::certified
