// Multiplies an expression out into terms of the class, or says which part of it is outside.
#pragma once

#include "text/expression.hpp"
#include "text/read/algebra.hpp"

namespace antideriv::detail {

struct Expansion {
  Exact offset;  ///< u = offset + slope x
  Exact slope = 1;
  bool is_half_line = false;    ///< u >= 0, so a sum may have fractional powers of u.
  bool has_parameters = false;  ///< The formula is wanted on the whole line, unless a base rules that out.
  bool distributes = false;     ///< A sum becomes one base only where a power needs it.
  bool keeps_stride = false;    ///< The variable stays the bases' own power of x, also beside a wave.
};

/// Thrown on the whole line by a sum with fractional powers of slope (x - root).
struct NeedsHalfLine {
  Exact root;
  Exact slope;
};

/// `text` is the tree's source, for messages.
WrittenSum expand(const Expression& tree, std::string_view text, const Expansion& how);

/// The value of a tree without the variable.
Complex<Exact> constant_value(const Expression& tree, std::string_view text);

}  // namespace antideriv::detail
