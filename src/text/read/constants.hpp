#pragma once

#include "text/expression.hpp"

namespace antideriv::detail {

/// The value of a tree without the variable. `text` is its source, for messages.
ExactComplex constant_value(const Expression& tree, std::string_view text);

}  // namespace antideriv::detail
