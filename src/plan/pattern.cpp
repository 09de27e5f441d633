#include "plan/pattern.hpp"

#include "rounded/in_double.hpp"

namespace antideriv::detail {
namespace {

using ExactNode = Node<Exact, Exact>;
using GroupKind = Pattern::Group::Kind;

constexpr int max_family_power = 1000;

bool is_plain_factor(const ExactNode& node) {
  return node.kind != BaseKind::group && node.parent == no_parent && node.logarithms == 0 &&
         node.branch == Branch::principal;
}

bool has_x_as_u(const ExactSum& sum) {
  return sum.variable.offset.is_zero() && sum.variable.slope == 1;
}

// The node as a polynomial in x, if it is one of a moderate degree.
std::optional<ExactPolynomial> as_cofactor(const ExactSum& sum, const ExactNode& node, int exponent) {
  const std::optional<int> stride = node.kind == BaseKind::variable ? 1 : sum.variable.power.small_whole();
  if (exponent < 0 || !has_x_as_u(sum) || !stride ||
      static_cast<double>(*stride) * exponent *
              static_cast<double>(std::max<std::size_t>(node.coefficients.size(), 1)) >
          max_family_power)
    return std::nullopt;
  ExactPolynomial base = node.kind == BaseKind::variable ? ExactPolynomial{0, 1} : ExactPolynomial();
  for (std::size_t k = 0; k < node.coefficients.size(); ++k)
    base = base + ExactPolynomial::monomial(node.coefficients[k], static_cast<int>(k) * *stride);
  return whole_power(base, exponent);
}

class PatternBuilder {
 public:
  explicit PatternBuilder(const Segment& integrand) : sum_(integrand.sum) {
    pattern_.is_half_line = integrand.is_half_line;
  }

  // A factor's bases become those of the integrand, with the exponent 0 unless it has them already.
  bool add_member(const ExactSum& factor) {
    if (factor.terms.size() != 1 || factor.terms[0].wave.varies() || !factor.terms[0].wave.offset.is_zero())
      return false;
    Member& member = members_.emplace_back();
    for (const ExactNode& node : factor.terms[0].nodes) {
      const std::optional<int> exponent = node.exponent.small_whole();
      if (!is_plain_factor(node) || !exponent || std::abs(*exponent) > max_family_power) return false;
      const std::optional<ExactPolynomial> cofactor = as_cofactor(sum_, node, *exponent);
      const ExactPolynomial product = cofactor ? member.cofactor * *cofactor : ExactPolynomial();
      if (cofactor && std::all_of(product.coefficients().begin(), product.coefficients().end(), is_double)) {
        member.cofactor = product;
        continue;
      }
      for (std::size_t t = 0; t < sum_.terms.size(); ++t)
        member.shifts[{t, place_of(node, sum_.terms[t])}] += *exponent;
    }
    return true;
  }

  Pattern finish(const std::array<std::optional<Extended>, 2>& limits, std::size_t parameters) && {
    NumberProgram& program = pattern_.program;
    pattern_.model.terms.variable.sign_below_zero = sum_.variable.sign_below_zero;
    for (std::size_t t = 0; t < sum_.terms.size(); ++t) add_term(t);
    for (std::size_t end = 0; end < 2; ++end) {
      const std::optional<Extended>& limit = limits[end];
      pattern_.groups.push_back({GroupKind::limit, pattern_.columns.size()});
      add_column(!limit                 ? program.input(parameters + end)
                 : limit->infinite != 0 ? program.constant(limit->infinite * HUGE_VAL)
                                        : program.add(limit->value));
    }
    add_column(sum_.variable.offset);
    add_column(sum_.variable.slope);
    add_column(sum_.variable.power, true);
    for (const auto& [group, exponent] : nested_exponents_)
      pattern_.groups[group].exponent = add_column(exponent, true);
    pattern_.value_columns = pattern_.columns.size();
    for (std::size_t input = 0; input < parameters + 2; ++input) pattern_.shares.push_back(shares_in(input));
    for (const Member& member : members_) list(member);
    return std::move(pattern_);
  }

 private:
  struct Member {
    std::map<std::pair<std::size_t, std::size_t>, int> shifts;  // By term and node.
    ExactPolynomial cofactor{1};
  };

  static std::size_t place_of(const ExactNode& node, ExactTerm& term) {
    for (std::size_t n = 0; n < term.nodes.size(); ++n) {
      const ExactNode& own = term.nodes[n];
      if (is_plain_factor(own) && own.kind == node.kind &&
          std::equal(own.coefficients.begin(), own.coefficients.end(), node.coefficients.begin(),
                     node.coefficients.end()))
        return n;
    }
    term.nodes.push_back(node);
    term.nodes.back().exponent = 0;
    return term.nodes.size() - 1;
  }

  std::size_t add_column(NumberProgram::Slot slot, bool is_exponent = false) {
    pattern_.columns.push_back({slot, is_exponent});
    return pattern_.columns.size() - 1;
  }
  std::size_t add_column(const Exact& number, bool is_exponent = false) {
    return add_column(pattern_.program.add(number, is_exponent), is_exponent);
  }

  void add_term(std::size_t t) {
    const ExactTerm& term = sum_.terms[t];
    pattern_.model.terms.terms.emplace_back();
    pattern_.longest_term = std::max(pattern_.longest_term, term.nodes.size());
    for (std::size_t n = 0; n < term.nodes.size(); ++n) add_node(t, n);
    const Wave<Exact>& wave = term.wave;
    if (!wave.rate.is_zero() || !wave.offset.is_zero())
      add_wave(t, WaveKind::exponential, wave.rate, wave.offset);
    if (wave.oscillates())
      add_wave(t, wave.is_sine ? WaveKind::sine : WaveKind::cosine, wave.frequency, wave.phase);
  }

  void add_node(std::size_t t, std::size_t n) {
    const ExactTerm& term = sum_.terms[t];
    const ExactNode& given = term.nodes[n];
    auto& nodes = pattern_.model.terms.terms[t].nodes;
    nodes.push_back({given.kind, {}, 0, given.branch, given.parent, given.logarithms});
    const std::size_t first = pattern_.columns.size();
    for (const Exact& coefficient : given.coefficients) {
      nodes.back().coefficients.push_back(0);
      const NumberProgram::Slot slot = pattern_.columns[add_column(coefficient)].slot;
      if (given.coefficients.size() > 1 && !pattern_.program.is_never_rounded(slot))
        pattern_.has_rounded_roots = true;
    }
    const std::size_t exponent = add_column(given.exponent, true);
    pattern_.model.list(nodes.back(), true);
    if (given.coefficients.size() == 0) return;
    if (given.parent != no_parent)
      nested_exponents_.emplace_back(pattern_.groups.size(), total_exponent(term, n));
    Pattern::Group group{term.nodes[top_of(term, n)].logarithms > 0 ? GroupKind::logarithm : GroupKind::base,
                         first, given.coefficients.size(), exponent};
    for (const Member& member : members_) {
      if (const auto shift = member.shifts.find({t, n}); shift != member.shifts.end())
        group.largest_shift = std::max<double>(group.largest_shift, std::abs(shift->second));
    }
    pattern_.groups.push_back(group);
  }

  void add_wave(std::size_t t, WaveKind kind, const Exact& slope, const Exact& offset) {
    SumModel<double>& model = pattern_.model;
    model.waves.push_back({kind, 1, 0, model.numbers, t});
    model.numbers += 2;
    pattern_.groups.push_back({GroupKind::slope, add_column(slope)});
    pattern_.groups.push_back({GroupKind::offset, add_column(offset)});
  }

  std::optional<std::vector<Pattern::Share>> shares_in(std::size_t input) {
    const auto derivative = [&](std::size_t column) {
      return pattern_.program.derivative(pattern_.columns[column].slot, input);
    };
    if (!has_x_as_u(sum_) || derivative(pattern_.variable(2))) return std::nullopt;
    std::vector<Pattern::Share> shares;
    for (std::size_t number = 0; number < pattern_.limit(2); ++number) {
      if (const auto factor = derivative(number)) shares.push_back({number, add_column(*factor)});
    }
    return shares;
  }

  void list(const Member& member) {
    std::vector<int> shifts;
    for (const auto& [place, shift] : member.shifts) {
      const auto index = static_cast<std::size_t>(
          pattern_.model.terms.terms[place.first].nodes[place.second].origin.exponent);
      shifts.resize(std::max(shifts.size(), index + 1));
      shifts[index] = shift;
    }
    std::vector<double> cofactor;
    for (const Exact& coefficient : member.cofactor.coefficients())
      cofactor.push_back(nearest_double(coefficient));
    pattern_.members.add(shifts, cofactor);
  }

  ExactSum sum_;
  std::vector<Member> members_;
  std::vector<std::pair<std::size_t, Exact>> nested_exponents_;  // By group.
  Pattern pattern_;
};

}  // namespace

std::optional<Pattern> Pattern::of(const std::vector<Segment>& sums,
                                   const std::array<std::optional<Extended>, 2>& limits,
                                   std::size_t parameters) {
  PatternBuilder builder(sums[0]);
  for (std::size_t m = 1; m < sums.size(); ++m) {
    if (!builder.add_member(sums[m].sum)) return std::nullopt;
  }
  return std::move(builder).finish(limits, parameters);
}

}  // namespace antideriv::detail
