// The arithmetic of a NumberProgram.
#include <antideriv/exponent.hpp>
#include <antideriv/number/twofold_functions.hpp>

#include "plan/number_program.hpp"

namespace antideriv::detail {
namespace {

// Relative errors: of one twofold operation, and of a series of them.
constexpr double operation_error = 0x1p-103;
constexpr double function_error = 0x1p-97;
// Below it the low word underflows.
constexpr double least_twofold = 0x1p-960;

}  // namespace

void NumberColumns::start(std::span<const InputColumn> inputs, std::size_t first, std::size_t count) {
  inputs_ = inputs;
  first_ = first;
  count_ = count;
  values_.resize(program_.instructions_.size());
  for (std::vector<Bounded>& column : values_) column.clear();
}

void NumberColumns::read(std::size_t input, std::vector<double>& column) const {
  const InputColumn given = inputs_[input].from(first_);
  std::size_t same = given.stride == 0 ? count_ : 1;
  while (same < count_ && given[same] == given[0]) ++same;
  column.resize(same == count_ ? 1 : count_);
  for (std::size_t row = 0; row < column.size(); ++row) column[row] = given[row];
}

NumberColumns::Bounded NumberColumns::sum(const Bounded& a, const Bounded& b) {
  const bool is_exact = a.value.lo == 0 && b.value.lo == 0;
  return {a.value + b.value,
          a.error + b.error + (is_exact ? 0 : (abs(a.value.hi) + abs(b.value.hi)) * operation_error)};
}

NumberColumns::Bounded NumberColumns::product(const Bounded& a, const Bounded& b) {
  const Twofold<double> value = a.value * b.value;
  if (abs(value.hi) < least_twofold && a.value.hi != 0 && b.value.hi != 0) return {value, HUGE_VAL};
  const bool is_exact = a.value.lo == 0 && b.value.lo == 0;
  return {value, a.error * (abs(b.value.hi) + b.error) + b.error * abs(a.value.hi) +
                     (is_exact ? 0 : abs(value.hi) * operation_error)};
}

NumberColumns::Bounded NumberColumns::apply(NumberProgram::Operation operation, const Bounded& a) {
  using enum NumberProgram::Operation;
  const double size = abs(a.value.hi);
  const Bounded undefined{0, HUGE_VAL};
  if (!(size < 1 / least_twofold && a.error < HUGE_VAL)) return undefined;
  if (operation == fraction) {
    const Twofold<double> value = held(Exponent<double>(a.value.hi));
    return {value, abs(value.lo) * 0x1p-52};
  }
  if (operation == exp || operation == cos || operation == sin) {
    if (size > (operation == exp ? 660 : 1e9)) return undefined;
    if (size == 0 && a.error == 0) return {operation == sin ? 0 : 1};
    const double error = a.error + (1 + size) * function_error;
    if (operation == exp) {
      const Twofold<double> value = detail::exp(a.value);
      return {value, value.hi * error};
    }
    const Complex<Twofold<double>> unit = unit_circle(a.value, true);
    return operation == cos ? Bounded{unit.re, error} : Bounded{unit.im, error};
  }
  if (operation == square_root && size == 0 && a.error == 0) return a;
  if (size < least_twofold || (operation != inverse && a.value.hi < 0)) return undefined;
  const Twofold<double> value = operation == inverse ? 1 / a.value
                                : operation == log   ? detail::log(a.value)
                                                     : sqrt(a.value);
  return {value, a.error / size * (operation == log ? 1 : abs(value.hi)) + abs(value.hi) * function_error};
}

const std::vector<NumberColumns::Bounded>& NumberColumns::values(NumberProgram::Slot slot) {
  using Operation = NumberProgram::Operation;
  std::vector<Bounded>& own = values_[slot];
  if (!own.empty()) return own;
  const NumberProgram::Instruction& instruction = program_.instructions_[slot];
  const auto on_pairs = [&](auto operation) {
    const std::vector<Bounded>& a = values(instruction.first);
    const std::vector<Bounded>& b = values(instruction.second);
    own.resize(std::max(a.size(), b.size()));
    const std::size_t a_stride = a.size() > 1 ? 1 : 0, b_stride = b.size() > 1 ? 1 : 0;
    for (std::size_t row = 0; row < own.size(); ++row)
      own[row] = operation(a[row * a_stride], b[row * b_stride]);
  };
  if (instruction.operation == Operation::constant) {
    own.push_back(instruction.constant);
  } else if (instruction.operation == Operation::input) {
    read(instruction.first, read_);
    own.resize(read_.size());
    for (std::size_t row = 0; row < own.size(); ++row) own[row] = {read_[row]};
  } else if (instruction.operation == Operation::sum) {
    on_pairs([](const Bounded& a, const Bounded& b) { return sum(a, b); });
  } else if (instruction.operation == Operation::product) {
    on_pairs([](const Bounded& a, const Bounded& b) { return product(a, b); });
  } else {
    for (const Bounded& a : values(instruction.first)) own.push_back(apply(instruction.operation, a));
  }
  return own;
}

void NumberColumns::round(NumberProgram::Slot slot, double least_size, RoundedColumn& column) {
  column.low.clear();
  const NumberProgram::Instruction& instruction = program_.instructions_[slot];
  if (instruction.operation == NumberProgram::Operation::input) return read(instruction.first, column.high);
  if (instruction.operation == NumberProgram::Operation::constant && instruction.constant.error == 0)
    return column.high.assign(1, instruction.constant.value.hi);
  const std::vector<Bounded>& own = values(slot);
  column.high.resize(own.size());
  column.low.resize(own.size());
  bool is_rounded = false;
  for (std::size_t row = 0; row < own.size(); ++row) {
    const auto& [value, error] = own[row];
    const bool is_known = error <= (abs(value.hi) + least_size) * 0x1p-64 && abs(value.lo) <= abs(value.hi);
    column.high[row] = is_known ? value.hi : not_a_number<double>();
    // A low word of zero would say that the value is exact.
    column.low[row] = value.lo != 0 || least_size > 0 ? value.lo : error;
    is_rounded = is_rounded || column.low[row] != 0;
  }
  if (!is_rounded) column.low.clear();
}

}  // namespace antideriv::detail
