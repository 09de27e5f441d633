#include "plan/number_program.hpp"

#include "rounded/in_double.hpp"

namespace antideriv::detail {

Exact NumberProgram::symbol(std::size_t input) {
  return Exact::symbol("p" + std::to_string(input));
}

NumberProgram::Slot NumberProgram::input(std::size_t index) {
  return add(Operation::input, index);
}

NumberProgram::Slot NumberProgram::constant(double value) {
  return add(Bounded{value});
}

NumberProgram::Slot NumberProgram::add(const Bounded& value) {
  const auto [place, is_new] =
      constants_.emplace(std::tuple(value.value.hi, value.value.lo, value.error), instructions_.size());
  if (is_new) instructions_.push_back({.operation = Operation::constant, .constant = value});
  return place->second;
}

bool NumberProgram::is_constant(Slot slot, double value) const {
  const Instruction& own = instructions_[slot];
  return own.operation == Operation::constant && own.constant.value == value && own.constant.error == 0;
}

NumberProgram::Slot NumberProgram::add(Operation operation, Slot first, Slot second) {
  if (operation == Operation::sum || operation == Operation::product) {
    const double neutral = operation == Operation::sum ? 0 : 1;
    if (is_constant(first, neutral)) return second;
    if (is_constant(second, neutral)) return first;
    if (second < first) std::swap(first, second);
  }
  const auto [place, is_new] =
      operations_.emplace(std::tuple(operation, first, second), instructions_.size());
  if (is_new) instructions_.push_back({operation, first, second});
  return place->second;
}

NumberProgram::Slot NumberProgram::whole_power(Slot base, ulong exponent) {
  if (exponent == 0) return constant(1);
  const Slot half = whole_power(base, exponent / 2);
  const Slot square = add(Operation::product, half, half);
  return exponent % 2 == 0 ? square : add(Operation::product, square, base);
}

NumberProgram::Slot NumberProgram::add(const Atom& atom, bool is_exponent) {
  const auto power_of_argument = [&](const Exact& exponent) {
    const Slot logarithm = add(Operation::log, add(atom.argument, is_exponent));
    return add(Operation::exp, add(Operation::product, add(exponent, is_exponent), logarithm));
  };
  if (const Exact value = atom_power(atom); !value.has_symbols()) return add(value);
  switch (atom.kind) {
    case Atom::Kind::symbol: {
      const Slot given = input(std::stoul(atom.key.substr(1)));
      return is_exponent ? add(Operation::fraction, given) : given;
    }
    case Atom::Kind::root:
      if (atom.index != 2) return power_of_argument(Exact(1, atom.index));
      return add(Operation::square_root, add(atom.argument, is_exponent));
    case Atom::Kind::power:
      return power_of_argument(atom.exponent);
    case Atom::Kind::log:
      return add(Operation::log, add(atom.argument, is_exponent));
    case Atom::Kind::cos:
      return add(Operation::cos, add(atom.argument, is_exponent));
    case Atom::Kind::sin:
      return add(Operation::sin, add(atom.argument, is_exponent));
    default:
      throw Error(Status::unsupported, "a plan has no program for " + atom.key);
  }
}

NumberProgram::Slot NumberProgram::add(const Multivariate& polynomial, const Atoms& atoms, bool is_exponent) {
  Slot sum = constant(0);
  for (const auto& [coefficient, exponents] : polynomial.monomials()) {
    Slot term = add(coefficient);
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      if (exponents[i] > 0)
        term = add(Operation::product, term, whole_power(add(*atoms[i], is_exponent), exponents[i]));
    }
    sum = add(Operation::sum, sum, term);
  }
  return sum;
}

NumberProgram::Slot NumberProgram::add(const Exact& number, bool is_exponent) {
  if (!number.has_symbols()) {
    const Twofold<double> value = twofold(number);
    return add(Bounded{value, is_double(number) ? 0 : abs(value.hi) * 0x1p-105});
  }
  // As a product, since (a - b)^8 would cancel if it were multiplied out.
  const auto [unit, factors] = factored(number);
  Slot product = add(unit);
  for (const auto& [factor, count] : factors) {
    const Fraction* inner = factor.fraction();
    const Slot base = inner != nullptr ? add(inner->numerator, inner->atoms, is_exponent) : add(factor);
    const Slot raised = whole_power(base, static_cast<ulong>(std::abs(count)));
    product = add(Operation::product, product, count < 0 ? add(Operation::inverse, raised) : raised);
  }
  return product;
}

std::optional<NumberProgram::Slot> NumberProgram::derivative(Slot slot, std::size_t input) {
  if (const auto known = derivatives_.find({slot, input}); known != derivatives_.end()) return known->second;
  return derivatives_[{slot, input}] = new_derivative(slot, input);
}

std::optional<NumberProgram::Slot> NumberProgram::new_derivative(Slot slot, std::size_t input) {
  const Instruction own = instructions_[slot];
  if (own.operation == Operation::constant) return std::nullopt;
  if (own.operation == Operation::input)
    return own.first == input ? std::optional(constant(1)) : std::nullopt;
  const auto times = [&](Slot a, Slot b) { return add(Operation::product, a, b); };
  std::optional<Slot> inner = derivative(own.first, input);
  if (own.operation == Operation::sum || own.operation == Operation::product) {
    std::optional<Slot> other = derivative(own.second, input);
    if (own.operation == Operation::product && inner) inner = times(*inner, own.second);
    if (own.operation == Operation::product && other) other = times(*other, own.first);
    return inner && other ? add(Operation::sum, *inner, *other) : inner ? inner : other;
  }
  if (!inner) return std::nullopt;
  switch (own.operation) {
    case Operation::inverse:
      return times(times(constant(-1), *inner), times(slot, slot));
    case Operation::square_root:
      return times(times(constant(0.5), *inner), add(Operation::inverse, slot));
    case Operation::exp:
      return times(*inner, slot);
    case Operation::log:
      return times(*inner, add(Operation::inverse, own.first));
    case Operation::cos:
      return times(times(constant(-1), *inner), add(Operation::sin, own.first));
    case Operation::sin:
      return times(*inner, add(Operation::cos, own.first));
    default:
      return inner;
  }
}

bool NumberProgram::is_never_rounded(Slot slot) const {
  const Instruction& own = instructions_[slot];
  const auto scales_exactly = [&](Slot factor, Slot rest) {
    int twos = 0;
    const Bounded& value = instructions_[factor].constant;
    return value.error == 0 && std::abs(std::frexp(value.value.hi, &twos)) == 0.5 && is_never_rounded(rest);
  };
  if (own.operation == Operation::product)
    return scales_exactly(own.first, own.second) || scales_exactly(own.second, own.first);
  return own.operation == Operation::input ||
         (own.operation == Operation::constant && own.constant.error == 0);
}

}  // namespace antideriv::detail
