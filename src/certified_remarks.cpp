#include "certified_remarks.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace antideriv::detail {

certified::Format format_named(std::string_view name) {
  constexpr std::array<std::string_view, 5> names{"text", "sympy", "mathematica", "latex", "cpp"};
  const auto* const found = std::find(names.begin(), names.end(), name);
  if (found == names.end())
    throw Error(Status::syntax,
                fmt::format("no format '{}'; there are {}", name.substr(0, 40), fmt::join(names, ", ")));
  return static_cast<certified::Format>(found - names.begin());
}

std::vector<std::string> condition_remarks(const certified::ClosedForm& form) {
  std::vector<std::string> remarks;
  if (form.spans_interval) remarks.push_back(fmt::format("continuous from {} to {}", form.from, form.to));
  for (const auto& [title, expressions] :
       {std::pair{form.is_definite ? "holds where these are positive" : "continuous where these are positive",
                  &form.positive},
        {"any one of these may be negative instead", &form.either_sign},
        {"assumed non-zero", &form.nonzero},
        {"assumed not to be 0, -1, -2, ...", &form.lower_parameters}}) {
    if (!expressions->empty()) remarks.push_back(fmt::format("{}: {}", title, fmt::join(*expressions, ", ")));
  }
  return remarks;
}

}  // namespace antideriv::detail
