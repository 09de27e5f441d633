// Plain text, SymPy, Mathematica and LaTeX. A tree's functions have SymPy's names.
#include <fmt/core.h>

#include <map>

#include "text/print/printer.hpp"

namespace antideriv::detail {
namespace {

using Renaming = std::map<std::string, std::string, std::less<>>;

std::string renamed(const Renaming& names, const std::string& name) {
  const auto found = names.find(name);
  return found == names.end() ? name : found->second;
}

class TextPrinter : public Printer {
 protected:
  std::string symbol(const std::string& name) override { return name; }

  std::string power(const Expression& base, const Expression& exponent) override {
    if (is_square_root(exponent)) return "sqrt(" + print(base) + ")";
    return print(base, Binding::power) + std::string(caret()) + print(exponent, Binding::power);
  }

  virtual std::string_view caret() { return "^"; }

  // The special functions have the names and the arguments of the `function` command.
  std::string call(const Expression& tree) override {
    static const Renaming names{{"hyper", "hyp2f1"},        {"appellf1", "appell_f1"},
                                {"elliptic_f", "ellint_f"}, {"elliptic_k", "ellint_k"},
                                {"elliptic_e", "ellint_e"}, {"elliptic_pi", "ellint_pi"},
                                {"elliprf", "carlson_rf"},  {"elliprd", "carlson_rd"},
                                {"elliprj", "carlson_rj"},  {"Abs", "abs"},
                                {"RootSum", "root_sum"},    {"RootOf", "root_of"},
                                {"Integral", "integral"}};
    return tree.operands.empty()
               ? tree.name
               : fmt::format("{}({})", renamed(names, tree.name), list(flattened_operands(tree)));
  }
};

class SympyPrinter final : public TextPrinter {
  // SymPy reads names such as N, S, beta and lambda as its own.
  std::string symbol(const std::string& name) override {
    const bool is_free =
        name.size() == 1 && std::string_view("CEINOQS_").find(name[0]) == std::string_view::npos;
    return is_free ? name : "Symbol('" + name + "')";
  }

  std::string_view caret() override { return "**"; }

  std::string call(const Expression& tree) override {
    const auto& in = tree.operands;
    if (in.empty()) return tree.name;
    if (tree.name == "tuple") return "(" + list(in) + (in.size() == 1 ? ",)" : ")");
    const auto is_not_rational = [&](const Expression& node) {
      return node.kind == Expression::Kind::call ||
             (node.kind == Expression::Kind::symbol && node.name != in[1].name) ||
             (node.kind == Expression::Kind::power && !node.operands[1].number.is_whole());
    };
    if (tree.name == "RootOf" && has_node(in[0], is_not_rational)) {
      throw Error(Status::unsupported,
                  "SymPy has no name for the roots of " + print(in[0]) + "; the other formats have");
    }
    if (tree.name == "RootSum")
      return fmt::format("RootSum({0}, Lambda({1}, {2}), {1})", print(in[0]), print(in[1]), print(in[2]));
    return fmt::format("{}({})", tree.name == "RootOf" ? "CRootOf" : tree.name, list(in));
  }
};

class MathematicaPrinter final : public Printer {
  // An underscore would be a pattern, and a name with a capital may be built in.
  std::string symbol(const std::string& name) override {
    std::string safe = name;
    std::replace(safe.begin(), safe.end(), '_', '$');
    const bool may_be_built_in = name.size() == 1
                                     ? std::string_view("CDEIKNO").find(name[0]) != std::string_view::npos
                                     : name[0] >= 'A' && name[0] <= 'Z';
    return may_be_built_in ? safe + "$" : safe;
  }

  std::string power(const Expression& base, const Expression& exponent) override {
    if (is_square_root(exponent)) return "Sqrt[" + print(base) + "]";
    return print(base, Binding::power) + "^" + print(exponent, Binding::power);
  }

  std::string call(const Expression& tree) override {
    static const Renaming names{{"pi", "Pi"},
                                {"exp", "Exp"},
                                {"log", "Log"},
                                {"cos", "Cos"},
                                {"sin", "Sin"},
                                {"atan", "ArcTan"},
                                {"atanh", "ArcTanh"},
                                {"asin", "ArcSin"},
                                {"asinh", "ArcSinh"},
                                {"hyper", "Hypergeometric2F1"},
                                {"appellf1", "AppellF1"},
                                {"lauricella_fd", "LauricellaFD"},
                                {"humbert_phi1", "HumbertPhi1"},
                                {"elliptic_f", "EllipticF"},
                                {"elliptic_k", "EllipticK"},
                                {"gamma", "Gamma"},
                                {"beta", "Beta"},
                                {"tan", "Tan"},
                                {"elliptic_e", "EllipticE"},
                                {"elliptic_pi", "EllipticPi"},
                                {"elliprf", "CarlsonRF"},
                                {"elliprd", "CarlsonRD"},
                                {"elliprj", "CarlsonRJ"},
                                {"Ei", "ExpIntegralEi"},
                                {"expint", "ExpIntegralE"},
                                {"Si", "SinIntegral"},
                                {"Ci", "CosIntegral"},
                                {"erf", "Erf"},
                                {"erfi", "Erfi"},
                                {"fresnels", "FresnelS"},
                                {"fresnelc", "FresnelC"},
                                {"Integral", "Integrate"},
                                {"sign", "Sign"}};
    const auto& in = tree.operands;
    if (in.empty()) return renamed(names, tree.name);
    if (tree.name == "tuple") return "{" + list(in) + "}";
    if (tree.name == "atan2") return fmt::format("ArcTan[{}, {}]", print(in[1]), print(in[0]));
    if (tree.name == "lowergamma") return fmt::format("Gamma[{}, 0, {}]", print(in[0]), print(in[1]));
    if (tree.name == "RootSum")
      return fmt::format("RootSum[Function[{1}, {0}], Function[{1}, {2}]]", print(in[0]), print(in[1]),
                         print(in[2]));
    if (tree.name == "RootOf")
      return fmt::format("Root[Function[{1}, {0}], {2}]", print(in[0]), print(in[1]),
                         (in[2].number + 1).text());
    return fmt::format("{}[{}]", renamed(names, tree.name),
                       list(tree.name == "hyper" ? flattened_operands(tree) : in));
  }
};

class LatexPrinter final : public Printer {
  std::string symbol(const std::string& name) override {
    static constexpr std::array<std::string_view, 24> greek{
        "alpha", "beta",     "gamma",  "delta", "epsilon", "zeta", "eta", "theta",
        "iota",  "kappa",    "lambda", "mu",    "nu",      "xi",   "",    "pi",
        "rho",   "varsigma", "sigma",  "tau",   "upsilon", "phi",  "chi", "psi"};
    if (name.size() == 1 && name != "_") return name;
    if (name == "omega" || name == "ω") return "\\omega";
    if (name[0] < 0) {
      const auto letter = static_cast<std::size_t>((name[0] & 0x1f) * 64 + (name[1] & 0x3f)) - 0x3b1;
      return letter < greek.size() && !greek[letter].empty() ? "\\" + std::string(greek[letter])
                                                             : "\\textrm{" + name + "}";
    }
    if (std::find(greek.begin(), greek.end(), name) != greek.end()) return "\\" + name;
    if (name[0] != '_' && name.find_first_not_of("0123456789", 1) == std::string::npos)
      return fmt::format("{}_{{{}}}", name[0], name.substr(1));
    std::string escaped;
    for (const char c : name) escaped += c == '_' ? "\\_" : std::string(1, c);
    return "\\mathit{" + escaped + "}";
  }

  std::string bracketed(const std::string& text) override { return "\\left(" + text + "\\right)"; }
  std::string_view times() override { return "\\,"; }

  std::string quotient(const std::vector<Expression>& top, const std::vector<Expression>& bottom) override {
    const auto side = [&](const std::vector<Expression>& factors) {
      return factors.size() == 1 ? print(factors[0]) : joined(factors);
    };
    return "\\frac{" + side(top) + "}{" + side(bottom) + "}";
  }

  std::string power(const Expression& base, const Expression& exponent) override {
    if (is_square_root(exponent)) return "\\sqrt{" + print(base) + "}";
    const bool is_call = base.kind == Expression::Kind::call && !base.operands.empty();
    const std::string text = is_call ? bracketed(print(base)) : print(base, Binding::power);
    // A number after a number would read as one.
    return (base.kind == Expression::Kind::number && base.number.is_whole() && base.number > 0
                ? bracketed(text)
                : text) +
           "^{" + print(exponent) + "}";
  }

  std::string call(const Expression& tree) override {
    static const Renaming names{{"pi", "\\pi"},
                                {"E", "\\mathrm{e}"},
                                {"I", "\\mathrm{i}"},
                                {"exp", "\\exp"},
                                {"log", "\\log"},
                                {"cos", "\\cos"},
                                {"sin", "\\sin"},
                                {"atan", "\\arctan"},
                                {"asin", "\\arcsin"},
                                {"atanh", "\\operatorname{artanh}"},
                                {"asinh", "\\operatorname{arsinh}"},
                                {"hyper", "{}_2F_1"},
                                {"appellf1", "F_1"},
                                {"lauricella_fd", "F_D"},
                                {"humbert_phi1", "\\Phi_1"},
                                {"elliptic_f", "F"},
                                {"elliptic_k", "K"},
                                {"gamma", "\\Gamma"},
                                {"beta", "\\mathrm{B}"},
                                {"tan", "\\tan"},
                                {"elliptic_e", "E"},
                                {"elliptic_pi", "\\Pi"},
                                {"elliprf", "R_F"},
                                {"elliprd", "R_D"},
                                {"elliprj", "R_J"},
                                {"lowergamma", "\\gamma"},
                                {"fresnels", "S"},
                                {"fresnelc", "C"}};
    const auto& in = tree.operands;
    std::string name =
        names.contains(tree.name) ? renamed(names, tree.name) : "\\operatorname{" + tree.name + "}";
    if (in.empty()) return name;
    if (tree.name == "tuple") return list(in);
    if (tree.name == "Abs") return "\\left|" + print(in[0]) + "\\right|";
    if (tree.name == "Integral") return "\\int " + bracketed(print(in[0])) + "\\,\\mathrm{d}" + print(in[1]);
    if (tree.name == "RootSum") return bracketed("\\sum_{" + print(in[0]) + " = 0} " + print(in[2]));
    if (tree.name == "appellf1")
      return name + bracketed(print(in[0]) + "; " + list({in[1], in[2]}) + "; " + print(in[3]) + "; " +
                              list({in[4], in[5]}));
    if (tree.name.starts_with("elliptic_") && in.size() > 1)
      return name + bracketed(list({in.begin(), in.end() - 1}, "; ") + " \\mid " + print(in.back()));
    return name + bracketed(list(in, tree.name == "hyper" || tree.name == "lauricella_fd" ? "; " : ", "));
  }
};

}  // namespace

std::string printed(const Expression& tree, certified::Format format) {
  if (format == certified::Format::sympy) return SympyPrinter().print(tree);
  if (format == certified::Format::mathematica) return MathematicaPrinter().print(tree);
  if (format == certified::Format::latex) return LatexPrinter().print(tree);
  return TextPrinter().print(tree);
}

std::string printed_with_names(const Expression& tree, certified::Format format) {
  const bool is_latex = format == certified::Format::latex;
  if (!is_latex && format != certified::Format::text) return printed(tree, format);
  auto [text, definitions] =
      is_latex ? LatexPrinter().print_with_names(tree) : TextPrinter().print_with_names(tree);
  for (std::size_t i = 0; i < definitions.size(); ++i) {
    const char* before = i > 0      ? (is_latex ? ",\\quad " : ", ")
                         : is_latex ? "\\quad\\text{where}\\quad "
                                    : " where ";
    text += fmt::format("{}{} = {}", before, definitions[i].first, definitions[i].second);
  }
  return text;
}

}  // namespace antideriv::detail
