// Exact numbers with parameters, as a straight-line program that runs on columns of doubles. It works in
// twofold precision with a bound on the error, so that a number's nearest double is known, and whether that
// is exact.
#pragma once

#include <antideriv/number/twofold.hpp>
#include <map>
#include <tuple>

#include "exact/fraction.hpp"
#include "plan/rows.hpp"

namespace antideriv::detail {

class NumberProgram {
 public:
  using Slot = std::size_t;

  /// The symbol that stands for an input.
  static Exact symbol(std::size_t input);

  Slot input(std::size_t index);
  Slot constant(double value);
  /// In an exponent, a float that is the rounding of a simple fraction is that fraction.
  Slot add(const Exact& number, bool is_exponent = false);
  /// Nothing if the slot does not depend on the input.
  std::optional<Slot> derivative(Slot slot, std::size_t input);

  /// Whether a double holds the slot's value for all inputs.
  [[nodiscard]] bool is_never_rounded(Slot slot) const;

 private:
  friend class NumberColumns;

  enum class Operation { constant, input, fraction, sum, product, inverse, square_root, exp, log, cos, sin };

  struct Bounded {
    Twofold<double> value;
    double error = 0;  ///< NaN or infinite if the value is not real, or outside the range.
  };

  struct Instruction {
    Operation operation;
    Slot first = 0, second = 0;  ///< An input's first is its index.
    Bounded constant = {};
  };

  Slot add(Operation operation, Slot first, Slot second = 0);
  Slot add(const Bounded& value);
  Slot add(const Atom& atom, bool is_exponent);
  Slot add(const Multivariate& polynomial, const Atoms& atoms, bool is_exponent);
  Slot whole_power(Slot base, ulong exponent);
  [[nodiscard]] bool is_constant(Slot slot, double value) const;
  std::optional<Slot> new_derivative(Slot slot, std::size_t input);

  std::vector<Instruction> instructions_;
  std::map<std::tuple<Operation, Slot, Slot>, Slot> operations_;
  std::map<std::tuple<double, double, double>, Slot> constants_;
  std::map<std::pair<Slot, std::size_t>, std::optional<Slot>> derivatives_;
};

/// A number's nearest double in each row, and the rest. One row stands for all if they agree.
struct RoundedColumn {
  std::vector<double> high;
  std::vector<double> low;  ///< Empty if all are zero.

  [[nodiscard]] bool is_shared() const { return high.size() == 1; }
  double operator[](std::size_t row) const { return high[is_shared() ? 0 : row]; }
  [[nodiscard]] double rest(std::size_t row) const { return low.empty() ? 0 : low[is_shared() ? 0 : row]; }
  [[nodiscard]] Twofold<double> twofold(std::size_t row) const { return {(*this)[row], rest(row)}; }
};

/// A program's values on a block of rows. Each slot is computed when it is first asked for.
class NumberColumns {
 public:
  explicit NumberColumns(const NumberProgram& program) : program_(program) {}

  void start(std::span<const InputColumn> inputs, std::size_t first, std::size_t count);
  /// NaN where the value is not real, or where its error is not far below an ulp of `least_size` or itself.
  void round(NumberProgram::Slot slot, double least_size, RoundedColumn& column);
  void read(std::size_t input, std::vector<double>& column) const;

 private:
  using Bounded = NumberProgram::Bounded;

  const std::vector<Bounded>& values(NumberProgram::Slot slot);

  static Bounded apply(NumberProgram::Operation operation, const Bounded& a);
  static Bounded sum(const Bounded& a, const Bounded& b);
  static Bounded product(const Bounded& a, const Bounded& b);

  const NumberProgram& program_;
  std::span<const InputColumn> inputs_;
  std::size_t first_ = 0, count_ = 0;
  std::vector<std::vector<Bounded>> values_;  ///< Empty until they are computed.
  std::vector<double> read_;
};

}  // namespace antideriv::detail
