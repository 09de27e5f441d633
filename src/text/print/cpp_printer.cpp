// C++ in double. Where a root or an argument may leave the real line, the formula is evaluated in complex
// numbers.
#include <fmt/format.h>

#include <map>
#include <set>

#include "text/print/printer.hpp"

namespace antideriv::detail {
namespace {

using Kind = Expression::Kind;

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
  explicit CppPrinter(bool is_complex) : is_complex_(is_complex) {}

  std::set<std::string> headers{"cmath"};

 private:
  std::string whole_number(const Exact& value) override {
    if (!std::isfinite(value.rough())) throw Error(Status::limit, "a coefficient overflows double");
    return value.text() + ".0";
  }
  static std::string decimal_text(const Exact& value) {
    const double rounded = value.is_zero() ? 0 : value.rough();
    if (!std::isfinite(rounded)) throw Error(Status::limit, "a coefficient overflows double");
    return rounded < 0 ? fmt::format("({:.16e})", rounded) : fmt::format("{:.16e}", rounded);
  }
  std::string symbol(const std::string& name) override { return identifier(name); }
  std::string name_of_part(const std::string& name) override { return name; }
  std::string_view times() override { return " * "; }

  std::string real(const Expression& tree) {
    const bool was_complex = std::exchange(is_complex_, false);
    std::string text = print(tree);
    is_complex_ = was_complex;
    return text;
  }

  std::string argument(const Expression& tree) {
    const bool is_positive_number = tree.kind == Kind::number && tree.number > 0;
    return is_complex_ && !is_positive_number ? "on_side(" + print(tree) + ")" : print(tree);
  }

  std::string power(const Expression& base, const Expression& exponent) override {
    if (is_square_root(exponent)) return "std::sqrt(" + argument(base) + ")";
    if (const auto whole = exponent.kind == Kind::number ? exponent.number.small_whole() : std::nullopt) {
      return fmt::format("std::pow({}, {})", print(base), *whole);
    }
    // The root of a negative number is purely imaginary, and std::pow would leave a real part.
    if (is_complex_ && exponent.kind == Kind::number && exponent.number.denominator() == 2)
      return fmt::format("std::pow(std::sqrt({}), {})", argument(base), (exponent.number * 2).text());
    return fmt::format("std::pow({}, {})", argument(base), real(exponent));
  }

  std::string arguments(const std::vector<Expression>& items, std::size_t first, std::size_t last,
                        bool are_real) {
    std::vector<std::string> texts;
    for (std::size_t i = first; i < last; ++i)
      texts.push_back(are_real || !is_complex_ ? real(items[i]) : "on_side(" + print(items[i]) + ")");
    return fmt::format("{}", fmt::join(texts, ", "));
  }

  std::string wave_integral(const std::vector<Expression>& in) {
    headers.insert("antideriv/integrand.hpp");
    std::vector<std::string> powers;
    for (std::size_t i = 7; i < in.size(); ++i) {
      const auto& items = in[i].operands;
      powers.push_back(
          fmt::format("{{{{{}}}, {}}}", arguments(items, 1, items.size(), true), real(items[0])));
    }
    const std::string type = "antideriv::Integrand<double>";
    std::string integrand = fmt::format("{}{{{}}}", type, fmt::join(powers, ", "));
    const auto is_zero = [](const Expression& tree) {
      return tree.kind == Kind::number && tree.number.is_zero();
    };
    if (!is_zero(in[2])) integrand += fmt::format(" * {}::exp({})", type, real(in[2]));
    if (!is_zero(in[3]))
      integrand +=
          fmt::format(" * {}::{}({}, {})", type, is_zero(in[5]) ? "cos" : "sin", real(in[3]), real(in[4]));
    const std::string start = real(in[0]);
    const std::string end = real(in[6]);
    return fmt::format(
        "({}).integrate({}, {})", integrand,
        is_zero(in[1]) ? start : fmt::format("{0} + std::copysign(1.0, {1} - ({0}))", start, end), end);
  }

  std::string call(const Expression& tree) override {
    static const std::map<std::string, std::string> constants{
        {"pi", "3.141592653589793"}, {"E", "2.718281828459045"}, {"I", "std::complex<double>(0, 1)"}};
    static const std::map<std::string, std::string> special{
        {"hyper", "hyp2f1"},          {"appellf1", "appell_f1"},  {"lauricella_fd", "lauricella_fd"},
        {"elliptic_f", "ellint_f"},   {"elliptic_k", "ellint_k"}, {"elliptic_e", "ellint_e"},
        {"elliptic_pi", "ellint_pi"}, {"elliprf", "carlson_rf"},  {"elliprd", "carlson_rd"},
        {"elliprj", "carlson_rj"}};
    if (tree.operands.empty()) return constants.at(tree.name);
    if (tree.name == "decimal") return decimal_text(tree.operands[0].number);
    if (tree.name == "Abs") return "std::abs(" + print(tree.operands[0]) + ")";
    if (tree.name == "sign") return "std::copysign(1.0, " + real(tree.operands[0]) + ")";
    if (tree.name == "wave_integral") return wave_integral(tree.operands);
    const std::vector<Expression> in = flattened_operands(tree);
    if (tree.name == "gamma") return "std::tgamma(" + real(in[0]) + ")";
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

  bool is_complex_;
};

}  // namespace

bool is_complex_in_cpp(const Expression& tree) {
  return has_node(tree, is_complex_constant);
}

std::string cpp_function(const Expression& tree, const std::string& variable,
                         const std::vector<std::string>& parameters, bool is_real) {
  const bool is_complex = !parameters.empty() || is_complex_in_cpp(tree);
  CppPrinter printer(is_complex);
  const auto [value, definitions] = printer.print_with_names(tree);
  std::string body;
  for (const auto& [name, text] : definitions) body += fmt::format("  const auto {} = {};\n", name, text);
  if (is_complex || !is_real) printer.headers.insert("complex");

  std::string code;
  for (const std::string& header : printer.headers) code += "#include <" + header + ">\n";
  code += fmt::format("\ninline {} F(", is_real ? "double" : "std::complex<double>");
  std::vector<std::string> names = parameters;
  if (!variable.empty()) names.insert(names.begin(), variable);
  for (const std::string& name : names) {
    const bool is_used = has_node(
        tree, [&](const Expression& node) { return node.kind == Kind::symbol && node.name == name; });
    code += fmt::format("{}{}double {}", name == names[0] ? "" : ", ", is_used ? "" : "[[maybe_unused]] ",
                        identifier(name));
  }
  code += ") {\n";
  if ((body + value).find("on_side(") != std::string::npos) {
    code +=
        "  // On a branch cut, the sign of a zero picks the side: the limit when turning counter-clockwise.\n"
        "  const auto on_side = [](std::complex<double> z_) {\n"
        "    return std::complex(z_.real() == 0 ? std::copysign(0.0, z_.imag()) : z_.real(),\n"
        "                        z_.imag() == 0 ? std::copysign(0.0, -z_.real()) : z_.imag());\n"
        "  };\n";
  }
  if (!parameters.empty()) code += "  // Where the integrand is complex, this is the formula's real part.\n";
  return code + body +
         fmt::format("  return {};\n}}", is_complex && is_real ? "std::real(" + value + ")" : value);
}

}  // namespace antideriv::detail
