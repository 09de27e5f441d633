// What each interface says about a closed form.
#pragma once

#include <antideriv/certified.hpp>

namespace antideriv::detail {

/// Throws unless it is text, sympy, mathematica, latex or cpp.
certified::Format format_named(std::string_view name);

/// Where the formula holds, in sentences.
std::vector<std::string> condition_remarks(const certified::ClosedForm& form);

}  // namespace antideriv::detail
