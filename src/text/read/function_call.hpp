// A special function's name and exact arguments, checked against its signature.
#pragma once

#include <antideriv/certified.hpp>
#include <antideriv/kernel/entries.hpp>

#include "exact/exact.hpp"

namespace antideriv::detail {

struct FunctionCall {
  FunctionCall(std::string_view name, const std::vector<std::string>& texts, const certified::Names& names,
               const std::string& parameter = {});

  std::optional<EllipticFunction> elliptic;  ///< Without it, Lauricella's FD of a, b..., c, x...
  Method method;
  std::vector<Complex<Exact>> arguments;
  std::vector<Complex<Exact>> velocities;  ///< Their derivatives, if there is a parameter.
};

}  // namespace antideriv::detail
