#include "text/print/printer.hpp"

namespace antideriv::detail {
namespace {

using Kind = Expression::Kind;

// Three lines of a terminal.
constexpr std::size_t max_unnamed_length = 240;

bool is_reciprocal(const Expression& tree) {
  return tree.kind == Kind::power && tree.operands[1].kind == Kind::number && tree.operands[1].number < 0;
}

}  // namespace

std::string Printer::print(const Expression& tree, Binding needed) {
  if (tree.kind == Kind::symbol) return symbol(tree.name);
  if (tree.kind == Kind::number && tree.number.is_whole() && tree.number >= 0)
    return whole_number(tree.number);
  const auto is_bound = [&](const Expression& node) {
    return node.kind == Kind::symbol && node.name == bound_name_;
  };
  const bool is_root = tree.name == "RootOf";
  const bool has_no_value = tree.name == "tuple" || (!bound_name_.empty() && has_node(tree, is_bound));
  using Part = RepeatedParts::Kind;
  const std::string outer =
      is_root || tree.name == "RootSum" ? std::exchange(bound_name_, tree.operands[1].name) : bound_name_;
  const auto [text, is_name] = parts_ == nullptr ? std::pair(unbracketed(tree), false)
                                                 : parts_->visit(is_root        ? Part::root
                                                                 : has_no_value ? Part::anonymous
                                                                                : Part::ordinary,
                                                                 [&] { return unbracketed(tree); });
  bound_name_ = outer;
  const Binding own = tree.kind == Kind::power && !is_reciprocal(tree) ? Binding::product : Binding::sum;
  return is_name || tree.kind == Kind::call || needed <= own ? text : bracketed(text);
}

std::string Printer::unbracketed(const Expression& tree) {
  if (tree.kind == Kind::call) return call(tree);
  if (tree.kind == Kind::power && !is_reciprocal(tree)) return power(tree.operands[0], tree.operands[1]);
  if (tree.kind != Kind::sum) return signed_product(tree);
  std::string text;
  for (const Expression& term : tree.operands) {
    const std::string next = print(term, Binding::sum);
    text += text.empty() ? next : next.starts_with('-') ? " - " + next.substr(1) : " + " + next;
  }
  return text;
}

Printer::WithNames Printer::print_with_names(const Expression& tree) {
  std::array<int, 2> counts{};
  RepeatedParts parts([&](RepeatedParts::Kind kind) {
    const bool is_root = kind == RepeatedParts::Kind::root;
    std::string name;
    do {
      name = (is_root ? "r" : "s") + std::to_string(++counts[is_root ? 0 : 1]);
    } while (has_node(tree, [&](const Expression& node) { return node.name == name; }));
    return name_of_part(name);
  });
  parts_ = &parts;
  parts.start_naming(print(tree).size() > max_unnamed_length);
  std::string text = print(tree);
  parts_ = nullptr;
  return {std::move(text), std::move(parts.definitions)};
}

std::string Printer::signed_product(const Expression& tree) {
  std::vector<Expression> top;
  std::vector<Expression> bottom;
  bool is_negative = false;
  for (const Expression& factor : tree.kind == Kind::product ? tree.operands : std::vector{tree}) {
    if (factor.kind == Kind::number) {
      is_negative = factor.number < 0;
      if (const Exact size = abs(factor.number.numerator()); !(size == 1))
        top.push_back({Kind::number, size, {}, {}});
      if (!factor.number.is_whole()) bottom.push_back({Kind::number, factor.number.denominator(), {}, {}});
    } else if (is_reciprocal(factor)) {
      bottom.push_back(factor.operands[1].number == -1 ? factor.operands[0] : factor);
      if (!(factor.operands[1].number == -1)) bottom.back().operands[1].number = -factor.operands[1].number;
    } else {
      top.push_back(factor);
    }
  }
  if (top.empty()) top.push_back({Kind::number, 1, {}, {}});
  return (is_negative ? "-" : "") + (bottom.empty() ? joined(top) : quotient(top, bottom));
}

std::string Printer::joined(const std::vector<Expression>& factors) {
  std::string text;
  for (const Expression& factor : factors)
    text += std::string(text.empty() ? "" : times()) + print(factor, Binding::product);
  return text;
}

std::string Printer::quotient(const std::vector<Expression>& top, const std::vector<Expression>& bottom) {
  return joined(top) + "/" + (bottom.size() == 1 ? joined(bottom) : bracketed(joined(bottom)));
}

std::string Printer::list(const std::vector<Expression>& items, std::string_view separator) {
  std::string text;
  for (const Expression& item : items) text += std::string(text.empty() ? "" : separator) + print(item);
  return text;
}

}  // namespace antideriv::detail
