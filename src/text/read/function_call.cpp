#include "text/read/function_call.hpp"

#include <fmt/format.h>

#include "text/read/inputs.hpp"

namespace antideriv::detail {
namespace {

struct Signature {
  std::string_view name, arguments;
  std::size_t count;  // 0 for any even number from 4.
  std::optional<EllipticFunction> elliptic;
};

constexpr std::array<Signature, 12> signatures{{
    {"hyp2f1", "a b c z", 4, {}},
    {"appell_f1", "a b1 b2 c x y", 6, {}},
    {"lauricella_fd", "a b1 ... bn c x1 ... xn", 0, {}},
    {"carlson_rf", "x y z", 3, EllipticFunction::rf},
    {"carlson_rd", "x y z", 3, EllipticFunction::rd},
    {"carlson_rj", "x y z p", 4, EllipticFunction::rj},
    {"ellint_f", "phi m", 2, EllipticFunction::f},
    {"ellint_k", "m", 1, EllipticFunction::complete_k},
    {"ellint_e", "phi m", 2, EllipticFunction::e},
    {"ellint_e", "m", 1, EllipticFunction::complete_e},
    {"ellint_pi", "n phi m", 3, EllipticFunction::pi},
    {"ellint_pi", "n m", 2, EllipticFunction::complete_pi},
}};

const Signature& signature_of(std::string_view name, std::size_t count) {
  std::vector<std::string_view> names;
  std::vector<std::string_view> forms;
  for (const Signature& signature : signatures) {
    if (names.empty() || names.back() != signature.name) names.push_back(signature.name);
    if (signature.name != name) continue;
    if (signature.count == 0 ? count >= 4 && count % 2 == 0 : count == signature.count) return signature;
    forms.push_back(signature.arguments);
  }
  if (!forms.empty())
    throw Error(Status::syntax,
                fmt::format("{} takes the arguments {}, and got {}", name, fmt::join(forms, ", or "), count));
  throw Error(Status::unsupported,
              fmt::format("no function '{}'; there are {}", name.substr(0, 40), fmt::join(names, ", ")));
}

}  // namespace

std::optional<EllipticFunction> function_named(std::string_view name, std::size_t count) {
  const Signature& signature = signature_of(name, count);
  if (count > 130) throw Error(Status::limit, "lauricella_fd takes at most 64 arguments x");
  return signature.elliptic;
}

FunctionCall::FunctionCall(std::string_view name, const std::vector<std::string>& texts,
                           const certified::Names& names, const std::string& parameter) {
  elliptic = function_named(name, texts.size());
  method = elliptic              ? Method::elliptic
           : name == "hyp2f1"    ? Method::hypergeometric
           : name == "appell_f1" ? Method::appell
                                 : Method::lauricella;
  const Naming naming = read_naming(names);
  if (!parameter.empty()) check_parameter(parameter, naming);
  for (std::size_t i = 0; i < texts.size(); ++i) {
    arguments.push_back(read_field(fmt::format("argument {}", i + 1),
                                   [&] { return read_constant(texts[i], naming.values); }));
    if (!parameter.empty())
      velocities.push_back(read_field(fmt::format("argument {}", i + 1),
                                      [&] { return read_derivative(texts[i], naming.values, parameter); }));
    if (!elliptic && i <= texts.size() / 2 && !arguments.back().im.is_zero()) {
      throw Error(Status::unsupported, fmt::format("argument {}: the parameters must be real", i + 1));
    }
  }
}

}  // namespace antideriv::detail
