#include "text/read/question.hpp"

#include <fmt/core.h>

#include <antideriv/number/limits.hpp>

#include "text/read/constants.hpp"
#include "text/read/differentiate.hpp"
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
  // All sums get the same variable.
  static std::vector<ExactSum> assemble(const std::vector<WrittenSum>& written, const Expansion& how) {
    Assembler assembler;
    bool has_wave = false;
    for (const WrittenSum& terms : written) {
      for (const WrittenTerm& term : terms) {
        assembler.measure(term.powers);
        has_wave = has_wave || term.wave.varies();
      }
    }
    Exact& stride = assembler.stride_;
    if (stride.is_zero()) stride = 1;
    if (has_wave && !how.keeps_stride) stride = stride_beside_wave(stride);
    std::vector<ExactSum> sums(written.size());
    for (std::size_t i = 0; i < sums.size(); ++i) {
      sums[i].variable = {how.offset, how.slope, stride,
                          !stride.is_whole()        ? 0
                          : (stride / 2).is_whole() ? 1
                                                    : -1};
      for (const WrittenTerm& term : written[i]) sums[i].terms.push_back(assembler.dense(term));
    }
    return sums;
  }

 private:
  [[nodiscard]] ExactTerm dense(const WrittenTerm& written) const {
    ExactTerm term{{}, written.wave};
    if (!(written.coefficient == 1)) add({{{0, written.coefficient}}, {}}, no_parent, term);
    for (const WrittenPower& factor : written.powers) {
      const std::size_t top = term.nodes.size();
      add(factor, no_parent, term);
      term.nodes[top].logarithms = factor.logarithms;
    }
    if (has_too_many_logarithms(term)) raise(too_many_logarithms);
    for (std::size_t n = 0; n < term.nodes.size(); ++n) {
      const Exact exponent = total_exponent(term, n);
      if (!exponent.has_symbols() && std::abs(exponent.rough()) > max_exponent)
        throw Error(Status::limit, "an exponent is larger than 10^7");
    }
    return term;
  }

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
      if (factor.exponent.is_whole() && factor.branch == Branch::principal && factor.logarithms == 0) {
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
std::vector<ExactSum> build(std::span<const Expression> trees, std::string_view text, Expansion how,
                            Engine engine = Engine::formula) {
  how.allows_nonlinear_waves = engine == Engine::arb;
  const auto attempt = [&] {
    std::vector<WrittenSum> written;
    for (const Expression& tree : trees) written.push_back(expand(tree, text, how));
    return Assembler::assemble(written, how);
  };
  for (bool* const remedy :
       {&how.distributes, engine == Engine::floating_point ? &how.keeps_stride : nullptr}) {
    if (remedy == nullptr) break;
    try {
      return attempt();
    } catch (const Error& error) {
      if (error.status() != Status::limit && dynamic_cast<const IncommensurablePowers*>(&error) == nullptr)
        throw;
    }
    *remedy = true;
  }
  return attempt();
}

Expansion half_line(const Exact& root, int side) {
  const Exact slope = (root.is_rational() ? root.denominator() : 1) * side;
  return {-root * slope, slope, true};
}

// built(how) gives a segment without its range.
template <class Built>
Integral in_segments(const Extended& from, const Extended& to, const Built& built) {
  Integral integral{{}, to < from};
  const Extended& low = integral.is_reversed ? to : from;
  const Extended& high = integral.is_reversed ? from : to;
  const auto add = [&](const Expansion& how, const Extended& start, const Extended& end) {
    Segment& segment = integral.segments.emplace_back(built(how));
    segment.from = start;
    segment.to = end;
    segment.is_half_line = how.is_half_line;
  };
  try {
    add({}, low, high);
  } catch (const NeedsHalfLine& need) {
    const Extended root{need.root};
    if (low < root) add(half_line(need.root, -1), low, std::min(root, high));
    if (root < high) {
      add(half_line(need.root, 1), std::max(root, low), high);
    } else if (integral.segments.empty()) {  // The range is the root alone, and either side will do.
      try {
        add(half_line(need.root, 1), low, high);
      } catch (const Error&) {
        add(half_line(need.root, -1), low, high);
      }
    }
  }
  return integral;
}

}  // namespace

WrittenIntegrand::WrittenIntegrand(std::string_view text, const Naming& naming)
    : text_(text), names_(read_names(text, naming)) {}

WrittenIntegrand WrittenIntegrand::with_tree(Expression tree, const std::string& variable) const {
  WrittenIntegrand other = *this;
  other.names_.tree = std::move(tree);
  other.names_.variable = variable;
  return other;
}

Integral WrittenIntegrand::over(const Extended& from, const Extended& to, Engine engine) const {
  return in_segments(from, to, [&](const Expansion& how) {
    return Segment{build({&names_.tree, 1}, text_, how, engine)[0]};
  });
}

Integral WrittenIntegrand::derivative_over(const std::string& parameter, const Extended& from,
                                           const Extended& to, const std::array<Exact, 2>& velocities,
                                           Engine engine) const {
  static_cast<void>(over(from, to, engine));  // Its own faults come first.
  const auto in_x = [&](const Expression& tree) { return derivative_in_variable(tree, text_); };
  const auto in_parameter = [&](const Expression& tree) {
    return derivative_in_parameter(tree, text_, parameter);
  };
  const Expression bases = logarithms_of_singular_bases(names_.tree, text_);
  Integral integral = where_differentiable([&] {
    const std::array trees{in_parameter(names_.tree), names_.tree, in_x(in_x(bases)),
                           in_x(in_parameter(bases)), in_parameter(in_parameter(bases))};
    return in_segments(from, to, [&](const Expansion& how) {
      const std::vector<ExactSum> sums = build(trees, text_, how, engine);
      return Segment{.sum = sums[0], .motion = Motion{sums[1], {sums[2], sums[3], sums[4]}, 0, 0}};
    });
  });
  integral.segments.front().motion.value().from_velocity = velocities[integral.is_reversed ? 1 : 0];
  integral.segments.back().motion.value().to_velocity = velocities[integral.is_reversed ? 0 : 1];
  return integral;
}

ExactSum WrittenIntegrand::with_parameters() const {
  try {
    return build({&names_.tree, 1}, text_, {.has_parameters = true})[0];
  } catch (const NeedsHalfLine& need) {
    return build({&names_.tree, 1}, text_, {-need.root * need.slope, need.slope, true, true})[0];
  }
}

std::vector<Segment> WrittenIntegrand::in_one_variable(std::span<const WrittenIntegrand> integrands) {
  std::vector<Expression> trees;
  std::string texts;  // A message is right only for the first.
  for (const WrittenIntegrand& integrand : integrands) {
    trees.push_back(integrand.names_.tree);
    texts += integrand.text_;
  }
  const auto segments = [&](Expansion how) {
    how.has_parameters = true;
    std::vector<Segment> all;
    for (ExactSum& sum : build(trees, texts, how, Engine::floating_point))
      all.push_back({.sum = std::move(sum), .is_half_line = how.is_half_line});
    return all;
  };
  try {
    return segments({});
  } catch (const NeedsHalfLine& need) {
    return segments(half_line(need.root, need.slope.formal_sign()));
  }
}

Complex<Exact> read_constant(std::string_view text, const std::map<std::string, Exact>& values) {
  return constant_value(read_names(text, {{}, values, false, false}).tree, text);
}

Complex<Exact> read_derivative(std::string_view text, const std::map<std::string, Exact>& values,
                               const std::string& parameter) {
  return constant_derivative(read_names(text, {{}, values, false, false}).tree, text, parameter);
}

Exact read_real(std::string_view text, const std::map<std::string, Exact>& values) {
  Complex<Exact> value = read_constant(text, values);
  if (!value.im.is_zero()) throw Error(Status::domain, "the number is not real");
  return value.re;
}

int infinite_sign(std::string_view text) {
  const std::vector<Token> tokens = tokenize(text);
  const bool has_sign = tokens[0].kind == Token::Kind::plus || tokens[0].kind == Token::Kind::minus;
  if (tokens.size() == (has_sign ? 3U : 2U)) {
    std::string name = tokens[has_sign ? 1 : 0].text;
    for (char& c : name) c = static_cast<char>(c | 0x20);
    if (name == "inf" || name == "infinity" || name == "oo" || name == "infty")
      return tokens[0].kind == Token::Kind::minus ? -1 : 1;
  }
  return 0;
}

Extended read_limit(std::string_view text, const std::map<std::string, Exact>& values) {
  const int sign = infinite_sign(text);
  return sign != 0 ? Extended{0, sign} : Extended{read_real(text, values)};
}

}  // namespace antideriv::detail
