#include "text/read/question.hpp"

#include <fmt/core.h>

#include <antideriv/number/limits.hpp>

#include "text/read/expand.hpp"
#include "text/read/lexer.hpp"

namespace antideriv::detail {
namespace {

struct IncommensurablePowers : Error {
  explicit IncommensurablePowers(const std::string& message) : Error(Status::unsupported, message) {}
};

// Turns the sparse bases into dense polynomials in the highest power of u that serves them all.
class Assembler {
 public:
  static ExactSum assemble(const WrittenSum& terms, const Expansion& how) {
    Assembler assembler;
    bool has_wave = false;
    for (const WrittenTerm& term : terms) {
      assembler.measure(term.powers);
      has_wave = has_wave || term.wave.varies();
    }
    Exact& stride = assembler.stride_;
    if (stride.is_zero()) stride = 1;
    if (has_wave && !how.keeps_stride) stride = stride_beside_wave(stride);
    ExactSum sum;
    sum.variable = {how.offset, how.slope, stride, !stride.is_whole() ? 0 : (stride / 2).is_whole() ? 1 : -1};
    for (const WrittenTerm& term : terms) {
      sum.terms.push_back({{}, term.wave});
      ExactTerm& nodes = sum.terms.back();
      if (!(term.coefficient == 1)) assembler.add({{{0, term.coefficient}}, {}}, no_parent, nodes);
      for (const WrittenPower& factor : term.powers) assembler.add(factor, no_parent, nodes);
      for (std::size_t n = 0; n < nodes.nodes.size(); ++n) {
        const Exact exponent = total_exponent(nodes, n);
        if (!exponent.has_symbols() && std::abs(exponent.rough()) > max_exponent) {
          throw Error(Status::limit, "an exponent is larger than 10^7");
        }
      }
    }
    return sum;
  }

 private:
  static Exact stride_beside_wave(const Exact& stride) {
    if (!stride.is_rational()) {
      throw IncommensurablePowers("beside exp, cos or sin, the power x^(" + stride.text() +
                                  ") inside a base needs --double");
    }
    if (stride.denominator() > static_cast<slong>(max_wave_degree)) {
      throw Error(Status::limit, fmt::format("beside exp, cos or sin, a power of x inside a base whose "
                                             "denominator is above {} needs --double",
                                             max_wave_degree));
    }
    return common_measure(stride, 1);
  }

  void measure(const std::vector<WrittenPower>& powers) {
    for (const WrittenPower& factor : powers) {
      measure(factor.group);
      for (const auto& [exponent, coefficient] : factor.base) {
        const Exact gap = exponent - factor.base.begin()->first;
        if (stride_.is_zero()) stride_ = gap;
        if (gap.is_zero()) continue;
        const Exact ratio = gap / stride_;
        if (!ratio.is_rational()) {
          throw IncommensurablePowers(fmt::format(
              "the bases must be polynomials in one power of x, and x^({}) and x^({}) have none in common",
              stride_.text(), gap.text()));
        }
        stride_ = stride_ / ratio.denominator();
      }
    }
  }

  void add(const WrittenPower& factor, std::size_t parent, ExactTerm& term) const {
    const std::size_t self = term.nodes.size();
    if (factor.base.empty()) {
      term.nodes.push_back({BaseKind::group, {}, factor.exponent, factor.branch, parent});
      for (const WrittenPower& inner : factor.group) add(inner, self, term);
      return;
    }
    const Exact low = factor.base.begin()->first;
    if (factor.base == Sparse{{1, 1}})
      return term.nodes.push_back({BaseKind::variable, {}, factor.exponent, factor.branch, parent});
    if (!low.is_zero()) {
      const WrittenPower rest{factor.base * Sparse{{-low, 1}}, {}};
      if (factor.exponent.is_whole() && factor.branch == Branch::principal) {
        add({{{1, 1}}, {}, low * factor.exponent}, parent, term);
        return add({rest.base, {}, factor.exponent}, parent, term);
      }
      return add({{}, {{{{1, 1}}, {}, low}, rest}, factor.exponent, factor.branch}, parent, term);
    }
    if (const Exact degree = factor.base.rbegin()->first / stride_; degree > static_cast<slong>(max_degree)) {
      throw Error(Status::limit, fmt::format("a base has degree {}, above the limit of {}",
                                             degree.text().substr(0, 40), max_degree));
    }
    term.nodes.push_back({BaseKind::polynomial, {}, factor.exponent, factor.branch, parent});
    auto& dense = term.nodes.back().coefficients;
    for (const auto& [exponent, coefficient] : factor.base) {
      while (Exact(static_cast<slong>(dense.size())) < exponent / stride_) dense.push_back(0);
      dense.push_back(coefficient);
    }
  }

  Exact stride_;
};

// Folding sums keeps products small and stable. Where that makes a degree too large, or a base with no common
// power of x, they are distributed. Last, a wave may become one in a real power of the bases' variable.
ExactSum build(const Expression& tree, std::string_view text, Expansion how, bool in_floating_point = false) {
  for (;; (how.distributes ? how.keeps_stride : how.distributes) = true) {
    try {
      return Assembler::assemble(expand(tree, text, how), how);
    } catch (const Error& error) {
      const bool may_mend =
          error.status() == Status::limit || dynamic_cast<const IncommensurablePowers*>(&error) != nullptr;
      if (!may_mend || (in_floating_point ? how.keeps_stride : how.distributes)) throw;
    }
  }
}

Expansion half_line(const Exact& root, int side) {
  const Exact slope = (root.is_rational() ? root.denominator() : 1) * side;
  return {-root * slope, slope, true};
}

}  // namespace

WrittenIntegrand::WrittenIntegrand(std::string_view text, const Naming& naming)
    : text_(text), names_(resolve_names(parse(text), naming)) {}

Integral WrittenIntegrand::over(const Extended& from, const Extended& to, bool in_floating_point) const {
  const auto built = [&](const Expansion& how) { return build(names_.tree, text_, how, in_floating_point); };
  Integral integral{{}, to < from};
  const Extended& low = integral.is_reversed ? to : from;
  const Extended& high = integral.is_reversed ? from : to;
  try {
    integral.segments.push_back({built({}), low, high});
  } catch (const NeedsHalfLine& need) {
    const Extended root{need.root};
    if (low < root) {
      integral.segments.push_back({built(half_line(need.root, -1)), low, std::min(root, high), true});
    }
    if (root < high) {
      integral.segments.push_back({built(half_line(need.root, 1)), std::max(root, low), high, true});
    } else if (integral.segments.empty()) {  // The range is the root alone, and either side will do.
      try {
        integral.segments.push_back({built(half_line(need.root, 1)), low, high, true});
      } catch (const Error&) {
        integral.segments.push_back({built(half_line(need.root, -1)), low, high, true});
      }
    }
  }
  return integral;
}

ExactSum WrittenIntegrand::with_parameters() const {
  try {
    return build(names_.tree, text_, {.has_parameters = true});
  } catch (const NeedsHalfLine& need) {
    return build(names_.tree, text_, {-need.root * need.slope, need.slope, true, true});
  }
}

Complex<Exact> read_constant(std::string_view text, const std::map<std::string, Exact>& values) {
  return constant_value(resolve_names(parse(text), {{}, values, false, false}).tree, text);
}

Exact read_real(std::string_view text, const std::map<std::string, Exact>& values) {
  Complex<Exact> value = read_constant(text, values);
  if (!value.im.is_zero()) throw Error(Status::domain, "the number is not real");
  return value.re;
}

Extended read_limit(std::string_view text, const std::map<std::string, Exact>& values) {
  const std::vector<Token> tokens = tokenize(text);
  const bool has_sign = tokens[0].kind == Token::Kind::plus || tokens[0].kind == Token::Kind::minus;
  if (tokens.size() == (has_sign ? 3U : 2U)) {
    std::string name = tokens[has_sign ? 1 : 0].text;
    for (char& c : name) c = static_cast<char>(c | 0x20);
    if (name == "inf" || name == "infinity" || name == "oo" || name == "infty") {
      return {0, tokens[0].kind == Token::Kind::minus ? -1 : 1};
    }
  }
  return {read_real(text, values)};
}

}  // namespace antideriv::detail
