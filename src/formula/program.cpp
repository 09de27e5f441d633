#include "formula/program.hpp"

#include <fmt/format.h>

#include "formula/expression_of.hpp"
#include "text/read/names.hpp"

namespace antideriv::detail {
namespace {

std::complex<double> principal_power(std::complex<double> base, std::complex<double> exponent) {
  const double power = exponent.real();
  if (exponent.imag() != 0) return std::pow(base, exponent);
  if (power == -1 && base.imag() == 0) return 1 / base.real();
  if (base.imag() == 0 && (base.real() >= 0 || std::floor(power) == power))
    return std::pow(base.real(), power);
  if (base.imag() != 0) return std::pow(base, power);
  // A negative number to a half-integer power is purely imaginary.
  const double size = std::pow(-base.real(), power);
  if (std::floor(2 * power) == 2 * power) return {0, std::fmod(std::floor(power), 2) == 0 ? size : -size};
  return std::polar(size, std::numbers::pi * power);
}

}  // namespace

Program::Slot Program::add(Instruction instruction) {
  const std::string key =
      fmt::format("{} {} {} {}", static_cast<int>(instruction.operation), instruction.name,
                  instruction.number.text(), fmt::join(instruction.operands, " "));
  const auto [known, is_new] = slots_.emplace(key, instructions_.size());
  if (!is_new) return known->second;
  instruction.has_variable = instruction.operation == Operation::variable;
  for (const Slot operand : instruction.operands) instruction.has_variable |= has_variable(operand);
  instructions_.push_back(std::move(instruction));
  return known->second;
}

Program::Slot Program::add(const Expression& tree, std::string_view variable) {
  if (tree.kind == Expression::Kind::number) {
    return tree.number.is_rational() ? add({Operation::number, {}, tree.number, {}})
                                     : add(expression_of(tree.number, {}), "");
  }
  if (tree.kind == Expression::Kind::symbol) {
    if (const auto root = bound_.find(tree.name); root != bound_.end()) return root->second;
    if (tree.name == variable) return add({Operation::variable, {}, {}, {}});
    return add({Operation::parameter, {}, {}, tree.name});
  }
  if (tree.kind == Expression::Kind::call) return add_call(tree, variable);
  const Operation operation = tree.kind == Expression::Kind::sum       ? Operation::sum
                              : tree.kind == Expression::Kind::product ? Operation::product
                                                                       : Operation::power;
  std::vector<Slot> operands;
  for (const Expression& operand : tree.operands) operands.push_back(add(operand, variable));
  if (operation == Operation::power) return add({operation, operands, {}, {}});
  // The constant operands become one.
  const auto varying =
      std::stable_partition(operands.begin(), operands.end(), [&](Slot slot) { return !has_variable(slot); });
  if (varying != operands.end() && varying - operands.begin() > 1) {
    operands[0] = add({operation, {operands.begin(), varying}, {}, {}});
    operands.erase(operands.begin() + 1, varying);
  }
  return add({operation, operands, {}, {}});
}

Program::Slot Program::add_call(const Expression& tree, std::string_view variable) {
  const std::vector<Expression>& in = tree.operands;
  std::vector<Slot> operands;
  if (tree.name == "decimal") return add(in[0], variable);
  if (tree.name == "RootOf" || tree.name == "RootSum") {
    const std::string& name = in[1].name;
    const std::optional<Slot> outer = bound_.contains(name) ? std::optional(bound_[name]) : std::nullopt;
    const std::vector<Slot> roots = add_roots(add_coefficients(in[0], name));
    if (tree.name == "RootOf") return roots[static_cast<std::size_t>(in[2].number.to_int())];
    for (const Slot root : roots) {
      bound_[name] = root;
      operands.push_back(add(in[2], variable));
    }
    bound_.erase(name);
    if (outer) bound_[name] = *outer;
    return add({Operation::sum, operands, {}, {}});
  }
  for (const Expression& operand : flattened_operands(tree)) operands.push_back(add(operand, variable));
  return add({Operation::call, operands, {}, tree.name});
}

// A printed polynomial is a sum of monomials, or a constant times such a sum.
std::vector<Program::Slot> Program::add_coefficients(const Expression& polynomial, const std::string& name) {
  if (polynomial.kind == Expression::Kind::product) return add_coefficients(polynomial.operands.back(), name);
  std::vector<std::vector<Slot>> terms;
  for (const Expression& term : polynomial.operands) {
    std::size_t degree = 0;
    std::vector<Slot> factors;
    for (const Expression& factor :
         term.kind == Expression::Kind::product ? term.operands : std::vector{term}) {
      if (factor.kind == Expression::Kind::symbol && factor.name == name) {
        degree = 1;
      } else if (factor.kind == Expression::Kind::power &&
                 factor.operands[0].kind == Expression::Kind::symbol && factor.operands[0].name == name) {
        degree = static_cast<std::size_t>(factor.operands[1].number.to_int());
      } else {
        factors.push_back(add(factor, ""));
      }
    }
    terms.resize(std::max(terms.size(), degree + 1));
    terms[degree].push_back(add({Operation::product, factors, {}, {}}));
  }
  std::vector<Slot> coefficients;
  coefficients.reserve(terms.size());
  for (const std::vector<Slot>& alike : terms) coefficients.push_back(add({Operation::sum, alike, {}, {}}));
  return coefficients;
}

std::vector<Program::Slot> Program::add_roots(const std::vector<Slot>& coefficients) {
  std::vector<Slot> roots;
  for (std::size_t k = 0; k + 1 < coefficients.size(); ++k)
    roots.push_back(add({Operation::root, coefficients, static_cast<slong>(k), {}}));
  return roots;
}

ComplexBall Evaluation::at(Program::Slot slot, const Ball& x) {
  InterruptScope::poll();
  balls_.resize(program_.instructions_.size());
  x_ = x.with_bits(options_.bits);
  ++point_;
  return ball(slot);
}

std::complex<double> Evaluation::in_double(Program::Slot slot, double x) {
  balls_.resize(program_.instructions_.size());
  doubles_.resize(balls_.size());
  rounded_x_ = x;
  ++point_;
  return rounded(slot);
}

const ComplexBall& Evaluation::ball(Program::Slot slot) {
  Known<ComplexBall>& known = balls_[slot];
  if (known.point == point_ || (known.point > 0 && !program_.has_variable(slot))) return known.value;
  known = {compute_ball(slot), point_};
  for (Ball* part : {&known.value.re, &known.value.im}) {
    if (options_.drops_noise && part->is_finite() && arb_contains_zero(part->get()) != 0)
      *part = Ball().with_bits(options_.bits);
  }
  return known.value;
}

ComplexBall Evaluation::compute_ball(Program::Slot slot) {
  using Operation = Program::Operation;
  const auto& [operation, operands, number, name, has_variable] = program_.instructions_[slot];
  const slong bits = options_.bits;
  if (operation == Operation::number) return number.ball(bits);
  if (operation == Operation::variable) return x_;
  if (operation == Operation::parameter) {
    if (name == imaginary_unit_name && !parameters_.contains(name))
      return function_value("I", {}, bits, options_.functions);
    return Ball::of_double(parameters_.at(name)).with_bits(bits);
  }
  if (operation == Operation::power) return principal_power(ball(operands[0]), ball(operands[1]), bits);
  if (operation == Operation::sum || operation == Operation::product) {
    if (operands.empty()) return Ball(operation == Operation::sum ? 0 : 1).with_bits(bits);
    ComplexBall result = ball(operands[0]);
    for (std::size_t i = 1; i < operands.size(); ++i) {
      const ComplexBall& next = ball(operands[i]);
      if (result.im == 0 && next.im == 0) {
        result.re = operation == Operation::sum ? result.re + next.re : result.re * next.re;
      } else {
        result = operation == Operation::sum ? result + next : result * next;
      }
    }
    return result;
  }
  std::vector<ComplexBall> arguments;
  arguments.reserve(operands.size());
  for (const Program::Slot operand : operands) arguments.push_back(ball(operand));
  if (operation == Operation::call) return function_value(name, arguments, bits, options_.functions);
  if (!roots_.contains(operands)) roots_[operands] = numeric_roots(arguments, bits);
  return roots_[operands][static_cast<std::size_t>(number.to_int())];
}

std::complex<double> Evaluation::rounded(Program::Slot slot) {
  Known<std::complex<double>>& known = doubles_[slot];
  const Program::Instruction& instruction = program_.instructions_[slot];
  if (known.point == point_ || (known.point > 0 && !instruction.has_variable)) return known.value;
  known = {instruction.has_variable ? compute_rounded(instruction) : to_double(ball(slot)), point_};
  if (options_.is_real && known.value.imag() != 0) known.value = NAN;
  return known.value;
}

std::complex<double> Evaluation::compute_rounded(const Program::Instruction& instruction) {
  using Operation = Program::Operation;
  const std::vector<Program::Slot>& operands = instruction.operands;
  if (instruction.operation == Operation::variable) return rounded_x_;
  if (instruction.operation == Operation::power)
    return principal_power(rounded(operands[0]), rounded(operands[1]));
  if (instruction.operation == Operation::call) {
    std::vector<std::complex<double>> arguments;
    arguments.reserve(operands.size());
    for (const Program::Slot operand : operands) arguments.push_back(rounded(operand));
    return function_value(instruction.name, arguments);
  }
  std::complex<double> result = rounded(operands[0]);
  for (std::size_t i = 1; i < operands.size(); ++i)
    result = instruction.operation == Operation::sum ? result + rounded(operands[i])
                                                     : result * rounded(operands[i]);
  return result;
}

}  // namespace antideriv::detail
