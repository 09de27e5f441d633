// C++ in double. Where a root or an argument may leave the real line, the formula is evaluated in complex
// numbers.
#include <fmt/format.h>

#include <map>
#include <set>

#include "text/printer.hpp"

namespace antideriv::detail {
namespace {

using Kind = Expression::Kind;

template <class Test>
bool has_node(const Expression& tree, Test test) {
  return test(tree) || std::any_of(tree.operands.begin(), tree.operands.end(),
                                   [&](const Expression& operand) { return has_node(operand, test); });
}

bool is_complex_constant(const Expression& tree) {
  return (tree.kind == Kind::call && tree.name == "I") ||
         (tree.kind == Kind::power && tree.operands[0].kind == Kind::number && tree.operands[0].number < 0);
}

// One letter stays; any other name gets a prefix, so that it is neither a keyword nor a macro.
std::string identifier(const std::string& name) {
  if (name.size() == 1 && name != "_" && name != "I" && name != "F") return name;
  std::string safe = "p_";
  for (const char c : name)
    safe += c < 0 || c == '_' ? fmt::format("x{:02x}", static_cast<unsigned char>(c)) : std::string(1, c);
  return safe;
}

class CppPrinter final : public Printer {
 public:
  CppPrinter(std::string variable, bool is_complex)
      : variable_(std::move(variable)), is_complex_(is_complex) {}

  std::set<std::string> headers{"cmath"};

 private:
  std::string whole_number(const Exact& value) override {
    if (!std::isfinite(value.rough())) throw Error(Status::limit, "a coefficient overflows double");
    return value.text() + ".0";
  }
  std::string symbol(const std::string& name) override { return identifier(name); }
  std::string_view times() override { return " * "; }

  std::string real(const Expression& tree) {
    const bool was_complex = std::exchange(is_complex_, false);
    std::string text = print(tree);
    is_complex_ = was_complex;
    return text;
  }

  std::string argument(const Expression& tree) {
    const bool is_positive_number = tree.kind == Kind::number && tree.number > 0;
    return is_complex_ && !is_positive_number ? "above(" + print(tree) + ")" : print(tree);
  }

  std::string power(const Expression& base, const Expression& exponent) override {
    if (is_square_root(exponent)) return "std::sqrt(" + argument(base) + ")";
    if (const auto whole = exponent.kind == Kind::number ? exponent.number.small_whole() : std::nullopt) {
      return fmt::format("std::pow({}, {})", print(base), *whole);
    }
    return fmt::format("std::pow({}, {})", argument(base), real(exponent));
  }

  std::string arguments(const std::vector<Expression>& items, std::size_t first, std::size_t last,
                        bool are_real) {
    std::vector<std::string> texts;
    for (std::size_t i = first; i < last; ++i)
      texts.push_back(are_real || !is_complex_ ? real(items[i]) : "above(" + print(items[i]) + ")");
    return fmt::format("{}", fmt::join(texts, ", "));
  }

  std::string wave_integral(const std::vector<Expression>& in) {
    headers.insert("antideriv/integrand.hpp");
    std::vector<std::string> powers;
    for (std::size_t i = 6; i < in.size(); ++i) {
      const auto& items = in[i].operands;
      powers.push_back(
          fmt::format("{{{{{}}}, {}}}", arguments(items, 1, items.size(), true), real(items[0])));
    }
    const std::string start = real(in[0]);
    return fmt::format(
        "({0}{{{1}}} * {0}::exp({2}) * {0}::{3}({4}, {5})).integrate({6}, {7})",
        "antideriv::Integrand<double>", fmt::join(powers, ", "), real(in[2]),
        in[5].number == 1 ? "sin" : "cos", real(in[3]), real(in[4]),
        in[1].number == 1 ? fmt::format("{0} + std::copysign(1.0, {1} - ({0}))", start, variable_) : start,
        variable_);
  }

  std::string call(const Expression& tree) override {
    static const std::map<std::string, std::string> constants{
        {"pi", "3.141592653589793"}, {"E", "2.718281828459045"}, {"I", "std::complex<double>(0, 1)"}};
    static const std::map<std::string, std::string> special{
        {"hyper", "hyp2f1"},        {"appellf1", "appell_f1"},  {"lauricella_fd", "lauricella_fd"},
        {"elliptic_f", "ellint_f"}, {"elliptic_e", "ellint_e"}, {"elliptic_pi", "ellint_pi"},
        {"elliprf", "carlson_rf"},  {"elliprd", "carlson_rd"},  {"elliprj", "carlson_rj"}};
    if (tree.operands.empty()) return constants.at(tree.name);
    if (tree.name == "decimal") return fmt::format("({:.17e})", tree.operands[0].number.rough());
    if (tree.name == "sign") return "std::copysign(1.0, " + real(tree.operands[0]) + ")";
    if (tree.name == "wave_integral") return wave_integral(tree.operands);
    const std::vector<Expression> in = flattened(tree);
    if (!special.contains(tree.name)) {
      const bool has_cut = tree.name == "log" || (tree.name.starts_with('a') && tree.name != "atan2");
      return fmt::format("std::{}({})", tree.name, arguments(in, 0, in.size(), !has_cut));
    }
    const std::string name = "antideriv::" + special.at(tree.name);
    headers.insert(tree.name.starts_with("ellip") ? "antideriv/elliptic.hpp"
                                                  : "antideriv/hypergeometric.hpp");
    if (tree.name.starts_with("ellip"))
      return fmt::format("{}({})", name, arguments(in, 0, in.size(), false));
    const std::size_t half = in.size() / 2;
    if (tree.name != "lauricella_fd")
      return fmt::format("{}({}, {})", name, arguments(in, 0, half + 1, true),
                         arguments(in, half + 1, in.size(), false));
    return fmt::format("{}({}, {{{}}}, {}, std::vector{{{}}})", name, real(in[0]),
                       arguments(in, 1, half, true), real(in[half]),
                       arguments(in, half + 1, in.size(), false));
  }

  std::string variable_;
  bool is_complex_;
};

}  // namespace

std::string cpp_function(const Expression& tree, const std::string& variable,
                         const std::vector<std::string>& parameters, bool is_real) {
  const bool is_complex = !parameters.empty() || has_node(tree, is_complex_constant);
  CppPrinter printer(identifier(variable), is_complex);
  const std::string value = printer.print(tree);
  if (is_complex || !is_real) printer.headers.insert("complex");

  std::string code;
  for (const std::string& header : printer.headers) code += "#include <" + header + ">\n";
  code += fmt::format("\ninline {} F(", is_real ? "double" : "std::complex<double>");
  std::vector<std::string> names{variable};
  names.insert(names.end(), parameters.begin(), parameters.end());
  for (const std::string& name : names) {
    const bool is_used =
        value.find("Integrand") != std::string::npos || has_node(tree, [&](const Expression& node) {
          return node.kind == Kind::symbol && node.name == name;
        });
    code += fmt::format("{}{}double {}", name == variable ? "" : ", ", is_used ? "" : "[[maybe_unused]] ",
                        identifier(name));
  }
  code += ") {\n";
  if (value.find("above(") != std::string::npos) {
    code +=
        "  // A negative zero would pick the other side of a branch cut.\n"
        "  const auto above = [](std::complex<double> number) { return std::complex(number.real() + 0.0, "
        "number.imag() + 0.0); };\n";
  }
  return code + fmt::format("  return {};\n}}", is_complex && is_real ? "std::real(" + value + ")" : value);
}

}  // namespace antideriv::detail
