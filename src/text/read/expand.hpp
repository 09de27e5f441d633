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
  bool allows_nonlinear_waves = false;
};

/// Thrown on the whole line by a sum with fractional powers of slope (x - root).
struct NeedsHalfLine {
  Exact root;
  Exact slope;
};

/// `text` is the tree's source, for messages.
WrittenSum expand(const Expression& tree, std::string_view text, const Expansion& how);

/// Polynomials in real powers of u.
struct SparseQuotient {
  Sparse top, bottom;

  /// Nothing if a power is not whole.
  [[nodiscard]] std::optional<RationalFunction> in_whole_powers() const;
};

/// Nothing if the tree is no such quotient.
std::optional<SparseQuotient> as_quotient(const Expression& tree, std::string_view text,
                                          const Expansion& how);

/// Throws an error that quotes the node's text.
[[noreturn]] void refuse(const Expression& node, std::string_view text, std::string_view cause,
                         Status status = Status::unsupported);

}  // namespace antideriv::detail
