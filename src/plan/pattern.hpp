// An integrand with parameters as a floating model, and the program that gives the model's numbers.
#pragma once

#include <antideriv/evaluate/models/members.hpp>

#include "plan/number_program.hpp"
#include "text/read/question.hpp"

namespace antideriv::detail {

/// Its columns are the model's numbers, the two limits, and then whatever else a row needs.
struct Pattern {
  /// Numbers whose rounding is judged together: a base's coefficients, a wave's number, or a limit.
  struct Group {
    enum class Kind { base, logarithm, slope, offset, limit };

    Kind kind;
    std::size_t first, count = 1;
    std::size_t exponent = 0;  ///< The column of a base's exponent in the term.
    double largest_shift = 0;  ///< Of that exponent, in a family.
  };

  /// A share in the derivative in an input: that in a number or a limit, times a column.
  struct Share {
    std::size_t number, factor;
  };

  struct Source {
    NumberProgram::Slot slot;
    bool is_exponent = false;
  };

  /// `sums` are the integrand and a family's factors. `limits` have the inputs' symbols, or are inputs.
  /// Nothing if a factor is no product of whole powers.
  static std::optional<Pattern> of(const std::vector<Segment>& sums,
                                   const std::array<std::optional<Extended>, 2>& limits,
                                   std::size_t parameters);

  [[nodiscard]] std::size_t limit(std::size_t end) const { return model.number_count() + end; }
  /// The columns of u's offset, its slope, and the power of u in which the bases are polynomials.
  [[nodiscard]] std::size_t variable(std::size_t part) const { return limit(2) + part; }

  NumberProgram program;
  std::vector<Source> columns;
  std::size_t value_columns = 0;  ///< Those after them are the shares' factors.
  SumModel<double> model;
  Members<double> members;
  std::vector<Group> groups;
  /// For each input; nothing if the model has no derivative in it.
  std::vector<std::optional<std::vector<Share>>> shares;
  std::size_t longest_term = 1;  ///< In bases.
  bool is_half_line = false;
  bool has_rounded_roots = false;  ///< Rounding may bring roots together that are not one.
};

}  // namespace antideriv::detail
