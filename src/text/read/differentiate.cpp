#include "text/read/differentiate.hpp"

#include "text/read/constants.hpp"
#include "text/read/names.hpp"

namespace antideriv::detail {
namespace {

// Nothing if the tree holds the variable.
std::optional<ExactComplex> value_if_constant(const Expression& tree, std::string_view text) {
  return has_node(tree, is_variable) ? std::nullopt : std::optional(constant_value(tree, text));
}

// Builds the nodes of a derivative, which in messages stand for the text of the one that they come from.
class NodeMaker {
 public:
  explicit NodeMaker(const Expression& source) : begin_(source.begin), end_(source.end) {}

  [[nodiscard]] Expression number(const Exact& value) const {
    return {Expression::Kind::number, value, {}, {}, begin_, end_};
  }
  [[nodiscard]] Expression sum(std::vector<Expression> terms) const {
    if (terms.size() <= 1) return terms.empty() ? number(0) : std::move(terms[0]);
    return node(Expression::Kind::sum, {}, std::move(terms));
  }
  [[nodiscard]] Expression product(std::vector<Expression> factors) const {
    return node(Expression::Kind::product, {}, std::move(factors));
  }
  [[nodiscard]] Expression power(const Expression& base, const Expression& exponent) const {
    return node(Expression::Kind::power, {}, {base, exponent});
  }
  [[nodiscard]] Expression inverse(const Expression& base) const { return power(base, number(-1)); }
  [[nodiscard]] Expression call(const std::string& name, const Expression& operand) const {
    return node(Expression::Kind::call, name, {operand});
  }

 private:
  [[nodiscard]] Expression node(Expression::Kind kind, const std::string& name,
                                std::vector<Expression> operands) const {
    return {kind, {}, name, std::move(operands), begin_, end_};
  }

  std::size_t begin_, end_;
};

class Differentiator {
 public:
  // Without a parameter, it is in the variable. A parameter's number keeps its name.
  Differentiator(std::string_view text, std::string parameter)
      : text_(text), parameter_(std::move(parameter)) {}

  Expression of(const Expression& node) {
    has_node(node, [&](const Expression&) { return (work_ += node.operands.size()) > max_work; });
    if (work_ > max_work) throw Error(Status::limit, "the expression is too long to differentiate");
    const NodeMaker make(node);
    if (!varies(node) || node.operands.empty()) return make.number(varies(node) ? 1 : 0);
    if (node.kind == Expression::Kind::power) return of_power(node);
    if (node.kind == Expression::Kind::call)
      return make.product({outer_derivative(node), of(node.operands[0])});
    std::vector<Expression> terms;
    for (std::size_t i = 0; i < node.operands.size(); ++i) {
      if (!varies(node.operands[i])) continue;
      terms.push_back(node.kind == Expression::Kind::sum ? of(node.operands[i]) : node);
      if (node.kind == Expression::Kind::product) terms.back().operands[i] = of(node.operands[i]);
    }
    return make.sum(std::move(terms));
  }

 private:
  static constexpr std::size_t max_work = 4'000'000;  // Nodes that may be copied.

  [[nodiscard]] bool varies(const Expression& tree) const {
    return has_node(tree, [&](const Expression& node) {
      return parameter_.empty() ? is_variable(node)
                                : node.kind == Expression::Kind::number && node.name == parameter_;
    });
  }

  Expression of_power(const Expression& node) {
    const NodeMaker make(node);
    const Expression& base = node.operands[0];
    const Expression& exponent = node.operands[1];
    const auto value = value_if_constant(exponent, text_);
    std::vector<Expression> terms;
    if (varies(base) && (varies(exponent) || value != ExactComplex()))
      terms.push_back(
          make.product({exponent, make.power(base, make.sum({exponent, make.number(-1)})), of(base)}));
    const bool stays_zero =
        varies(exponent) && value && value->re > 0 && value_if_constant(base, text_) == ExactComplex();
    if (varies(exponent) && !stays_zero)
      terms.push_back(make.product({node, make.call("log", base), of(exponent)}));
    return make.sum(std::move(terms));
  }

  [[nodiscard]] Expression outer_derivative(const Expression& node) const {
    const NodeMaker make(node);
    const std::string& name = node.name;
    const Expression& operand = node.operands[0];
    if (name == "exp") return node;
    if (name == "log") return make.inverse(operand);
    if (name == "sin") return make.call("cos", operand);
    if (name == "cos") return make.product({make.number(-1), make.call("sin", operand)});
    if (name == "sinh" || name == "cosh") return make.call(name == "sinh" ? "cosh" : "sinh", operand);
    if (name == "tan") return make.power(make.call("cos", operand), make.number(-2));
    if (name == "atan" || name == "asin" || name == "acos") {
      const Expression square =
          make.product({make.number(name == "atan" ? 1 : -1), make.power(operand, make.number(2))});
      return make.product(
          {make.number(name == "acos" ? -1 : 1),
           make.power(make.sum({make.number(1), square}), make.number(name == "atan" ? -1 : Exact(-1, 2)))});
    }
    if (name == "gamma")
      throw Error(Status::unsupported, "there is no derivative in a parameter inside gamma");
    if (name == "surd" && varies(node.operands[1]))
      throw Error(Status::divergent, "a root has no derivative in its whole index");
    const Expression index = name == "surd" ? node.operands[1]
                                            : make.number(name == "sqrt"   ? 2
                                                          : name == "cbrt" ? 3
                                                                           : 1);
    return make.product({node, make.inverse(operand), make.inverse(index)});
  }

  std::string_view text_;
  std::string parameter_;
  std::size_t work_ = 0;
};

void add_singular_bases(const Expression& node, std::string_view text, std::vector<Expression>& logarithms) {
  if (!has_node(node, is_variable)) return;
  for (const Expression& operand : node.operands) add_singular_bases(operand, text, logarithms);
  bool is_singular = node.kind == Expression::Kind::call &&
                     (node.name == "sqrt" || node.name == "cbrt" || node.name == "surd" ||
                      node.name == "abs" || node.name == "log");
  if (node.kind == Expression::Kind::power) {
    const auto exponent = value_if_constant(node.operands[1], text);
    is_singular = exponent && !(exponent->re.is_whole() && exponent->re >= 0);
  }
  if (is_singular) logarithms.push_back(NodeMaker(node).call("log", node.operands[0]));
}

}  // namespace

Expression derivative_in_parameter(const Expression& tree, std::string_view text,
                                   const std::string& parameter) {
  return Differentiator(text, parameter).of(tree);
}

ExactComplex constant_derivative(const Expression& tree, std::string_view text,
                                 const std::string& parameter) {
  return where_differentiable(
      [&] { return constant_value(derivative_in_parameter(tree, text, parameter), text); });
}

Expression derivative_in_variable(const Expression& tree, std::string_view text) {
  return Differentiator(text, {}).of(tree);
}

Expression logarithms_of_singular_bases(const Expression& tree, std::string_view text) {
  std::vector<Expression> logarithms;
  add_singular_bases(tree, text, logarithms);
  return NodeMaker(tree).sum(std::move(logarithms));
}

}  // namespace antideriv::detail
