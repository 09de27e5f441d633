#include "text/read/names.hpp"

#include <fmt/format.h>

#include <set>

namespace antideriv::detail {
namespace {

using Kind = Expression::Kind;

std::optional<Exact> named_constant(const std::string& name) {
  if (name == "pi" || name == "Pi" || name == "PI" || name == "M_PI") return Exact::pi();
  if (name == "E" || name == "M_E") return exp(Exact(1));
  return std::nullopt;
}

bool is_not_a_number(std::string name) {
  for (char& c : name) c = static_cast<char>(c | 0x20);
  return name == "nan" || name == "inf" || name == "infinity" || name == "oo";
}

bool has_name(const Expression& node) {
  return node.kind == Kind::symbol || std::any_of(node.operands.begin(), node.operands.end(), has_name);
}

class Resolver {
 public:
  explicit Resolver(const Naming& naming) : naming_(naming) {}

  Resolved run(Expression tree) && {
    if (!is_given("j") && is_imaginary_suffix(tree)) imaginary_suffix_ = "j";
    collect(tree);
    split_products_with_x();
    choose_variable();
    // Beside other parameters, e is one of them, as in (e + f x).
    e_is_euler_ =
        free_.size() == 1 && free_.contains("e") && naming_.values.empty() && !naming_.has_parameter_e;
    if (e_is_euler_) free_.clear();
    if (!free_.empty() && !naming_.allows_symbols) {
      throw Error(Status::unsupported, fmt::format("no value for the parameter{} {}; give one with --set, or "
                                                   "get a formula from 'reduce --from A --to B'",
                                                   free_.size() > 1 ? "s" : "", fmt::join(free_, ", ")));
    }
    replace(tree);
    return {std::move(tree), variable_, {free_.begin(), free_.end()}};
  }

 private:
  [[nodiscard]] bool is_given(const std::string& name) const {
    return naming_.values.contains(name) || name == naming_.variable;
  }

  [[nodiscard]] bool is_imaginary_unit(const std::string& name) const {
    return !is_given(name) && (name == "I" || name == imaginary_suffix_ ||
                               (!naming_.has_variable && (name == "i" || name == "j")));
  }

  // Python's 1j: every j stands right behind a number. Where j could stay a parameter, 2j is its double.
  [[nodiscard]] bool is_imaginary_suffix(const Expression& node) const {
    for (std::size_t i = 0; i < node.operands.size(); ++i) {
      const Expression& operand = node.operands[i];
      if (operand.kind == Kind::symbol && operand.name == "j" && i > 0) {
        const Expression& before = node.operands[i - 1];
        const Expression& number = before.kind == Kind::product ? before.operands.back() : before;
        if (number.kind == Kind::number && number.end == operand.begin &&
            (!naming_.allows_symbols || number.number == 1 || !number.number.is_whole()))
          continue;
      }
      if (!is_imaginary_suffix(operand)) return false;
    }
    return node.kind != Kind::symbol || node.name != "j";
  }

  void collect(Expression& node) {
    if (node.kind == Kind::power && node.operands[0].name == "e" && !is_given("e") &&
        has_name(node.operands[1])) {
      node.operands[0].name = "M_E";
    }
    for (Expression& operand : node.operands) collect(operand);
    if (node.kind != Kind::symbol) return;
    const bool is_call = node.name.ends_with('(');
    if (is_call) node.name.pop_back();
    if (naming_.values.contains(node.name) || is_imaginary_unit(node.name)) return;
    if (node.name != naming_.variable && named_constant(node.name)) return;
    if (is_not_a_number(node.name))
      throw Error(Status::domain, fmt::format("a coefficient is {}", node.name));
    if (is_call && node.name.size() > 2 && node.name != naming_.variable) {
      throw Error(Status::unsupported,
                  fmt::format("the function {} is outside the class of integrands", node.name));
    }
    free_.insert(node.name);
  }

  // In (a + bx), bx is b times x.
  void split_products_with_x() {
    if (!naming_.has_variable || (free_.size() == 1 && naming_.values.empty())) return;
    if (!naming_.variable.empty() && naming_.variable != "x") return;
    for (const std::string& name : std::set(free_)) {
      if (name.size() != 2 || name[1] != 'x' || name[0] == 'x' || name[0] == '_') continue;
      products_.insert(name);
      free_.erase(name);
      free_.insert("x");
      if (const std::string factor = name.substr(0, 1); !is_given(factor) && factor != "E" && factor != "I")
        free_.insert(factor);
    }
  }

  void choose_variable() {
    if (!naming_.has_variable) return;
    variable_ = naming_.variable;
    if (variable_.empty()) {
      std::set<std::string> candidates = free_;
      if (candidates.size() > 1) candidates.erase("e");
      const bool is_alone = candidates.size() == 1 && !candidates.contains("e");
      if (candidates.size() > 1 && !candidates.contains("x")) {
        throw Error(Status::unsupported,
                    fmt::format("no x, and any of {} could be the variable: name it with --var",
                                fmt::join(candidates, ", ")));
      }
      variable_ = is_alone ? *candidates.begin() : "x";
    }
    if (naming_.values.contains(variable_))
      throw Error(Status::domain, fmt::format("the variable {} has been given a value", variable_));
    free_.erase(variable_);
  }

  void replace(Expression& node) const {
    if (node.kind == Kind::symbol && products_.contains(node.name)) {
      Expression factor = node;
      factor.name.pop_back();
      node.name = "x";
      node = {Kind::product, {}, {}, {factor, node}, node.begin, node.end};
    }
    // bx^2 is b (x^2).
    if (node.kind == Kind::power && products_.contains(node.operands[0].name) &&
        node.operands[0].begin == node.begin) {
      Expression factor = node.operands[0];
      factor.name.pop_back();
      node.operands[0].name = "x";
      if (node.operands[1].end == 0)
        throw Error(Status::syntax, fmt::format("'/{}x' is ambiguous: use brackets", factor.name));
      node = {Kind::product, {}, {}, {factor, node}, node.begin, node.end};
    }
    for (Expression& operand : node.operands) replace(operand);
    if (node.kind != Kind::symbol) return;
    if (node.name == variable_ || is_imaginary_unit(node.name)) {
      node.name = node.name == variable_ ? variable_name : imaginary_unit_name;
      return;
    }
    node.kind = Kind::number;
    if (const auto given = naming_.values.find(node.name); given != naming_.values.end()) {
      node.number = given->second;
    } else if (const auto constant = named_constant(e_is_euler_ && node.name == "e" ? "E" : node.name)) {
      node.number = *constant;
    } else {
      node.number = Exact::symbol(node.name);
    }
  }

  const Naming& naming_;
  std::set<std::string> free_;
  std::set<std::string> products_;
  std::string variable_;
  std::string imaginary_suffix_;
  bool e_is_euler_ = false;
};

}  // namespace

Resolved read_names(std::string_view text, const Naming& naming) {
  return Resolver(naming).run(parse(text, [&](const std::string& name) {
    return naming.values.contains(name) || name == naming.variable;
  }));
}

}  // namespace antideriv::detail
