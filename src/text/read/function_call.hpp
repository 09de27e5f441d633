// A special function's name and exact arguments, checked against its signature.
#pragma once

#include <antideriv/certified.hpp>
#include <antideriv/kernel/entries.hpp>

#include "exact/exact.hpp"

namespace antideriv::detail {

/// Nothing for 2F1, F1 and FD. Throws unless a function has this name and as many arguments.
std::optional<EllipticFunction> function_named(std::string_view name, std::size_t count);

struct FunctionCall {
  FunctionCall(std::string_view name, const std::vector<std::string>& texts, const certified::Names& names,
               const std::string& parameter = {});

  std::optional<EllipticFunction> elliptic;  ///< Without it, Lauricella's FD of a, b..., c, x...
  Method method;
  std::vector<Complex<Exact>> arguments;
  std::vector<Complex<Exact>> velocities;  ///< Their derivatives, if there is a parameter.
};

}  // namespace antideriv::detail
