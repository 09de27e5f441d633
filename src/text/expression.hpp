// The syntax tree of an expression.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "reduce/exact.hpp"

namespace antideriv::detail {

struct Expression {
  enum class Kind { number, symbol, sum, product, power, call };

  Kind kind = Kind::number;
  Exact number;
  std::string name;  ///< A symbol's as typed; a function's in its one canonical spelling.
  std::vector<Expression> operands;
  std::size_t begin = 0;  ///< Byte offsets into the text.
  std::size_t end = 0;
};

constexpr std::size_t most_text_bytes = 1'000'000;
constexpr int most_nesting = 600;

/// Reads the notations of Python, Mathematica, C, Fortran and MATLAB, and text copied from a PDF.
Expression parse(std::string_view text);

/// The 1-based column, in characters, of a byte offset.
std::size_t column_of(std::string_view text, std::size_t offset);

}  // namespace antideriv::detail
