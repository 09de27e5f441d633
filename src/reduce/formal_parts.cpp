#include "reduce/formal_parts.hpp"

#include "exact/coprime.hpp"

namespace antideriv::detail {
namespace {

using ExactNode = Node<Exact, Exact>;

bool is_whole_power(const ExactNode& node) {
  return node.exponent.is_whole() && node.branch == Branch::principal;
}

ExactPolynomial polynomial_of(const ExactNode& node) {
  return ExactPolynomial(std::vector<Exact>(node.coefficients.begin(), node.coefficients.end()));
}

class WrittenPowers {
 public:
  WrittenPowers(const ExactTerm& term, const Substitution& substitution, const Formula& u)
      : term_(term), substitution_(substitution), u_(u) {}

  [[nodiscard]] Formula base(std::size_t n) const {
    const ExactNode& node = term_.nodes[n];
    if (node.kind == BaseKind::variable) return u_;
    if (node.kind == BaseKind::polynomial) return substitution_.unfactored(polynomial_of(node));
    std::vector<Formula> factors;
    for (std::size_t i = n + 1; i < term_.nodes.size(); ++i) {
      if (term_.nodes[i].parent == n) factors.push_back(power(i, term_.nodes[i].exponent));
    }
    return Formula::product(factors);
  }

  [[nodiscard]] Formula power(std::size_t n, const Exact& exponent) const {
    const Formula value = base(n);
    const Branch branch = term_.nodes[n].branch;
    if (value.kind() == Formula::Kind::number && !value.number().has_symbols()) {
      const bool is_turned = value.number() < 0 && branch != Branch::even;
      return raised(abs(value.number()), exponent) * unit_power(!is_turned              ? 0
                                                                : branch == Branch::odd ? 1
                                                                                        : exponent);
    }
    if (branch == Branch::principal) return raised(value, exponent);
    const Formula modulus = Formula::call("Abs", {value});
    return branch == Branch::even ? raised(modulus, exponent) : value * raised(modulus, exponent - 1);
  }

 private:
  const ExactTerm& term_;
  const Substitution& substitution_;
  const Formula& u_;
};

/// A base as unit * prod bases^counts, where that holds for every sign.
struct BaseFactors {
  std::optional<Exact> unit = 1;
  std::vector<Exact> counts;
};

class FormalForm {
 public:
  FormalForm(const ExactSum& sum, const Substitution& substitution, const Formula& u)
      : sum_(sum), substitution_(substitution), u_(u), bases_(ExactForm(sum, 1, true).bases()) {
    absorb_units();
  }

  [[nodiscard]] std::vector<FormalPart> parts(bool chooses_branches) const {
    // Terms merge only under the same piecewise constants.
    std::vector<std::pair<FormalPart, ExactSum>> groups;
    for (const ExactTerm& term : sum_.terms) {
      auto [shape, flat] = flattened(term, chooses_branches);
      const auto same = std::find_if(groups.begin(), groups.end(), [&key = shape](const auto& group) {
        return key_of(group.first) == key_of(key);
      });
      (same == groups.end() ? groups.emplace_back(shape, ExactSum{sum_.variable, {}, {}}) : *same)
          .second.terms.push_back(flat);
    }
    std::vector<FormalPart> parts;
    for (const auto& [shape, sum] : groups) {
      const ExactForm form(sum, 1, true);
      for (const ExactPart& part :
           form.parts(std::vector<int>(form.bases().size(), 1), [](const Exact&) { return 1; }))
        parts.push_back({part, shape.factor, shape.branches});
    }
    return parts;
  }

 private:
  static std::string key_of(const FormalPart& shape) {
    std::string key = shape.factor.key();
    for (const ChosenBranch& branch : shape.branches) {
      if (branch.unit.kind() == Formula::Kind::number) continue;
      key += Formula::polynomial(branch.power.base, "").key() + branch.unit.key() +
             (branch.power.exponent - branch.power.exponent.floor()).text();
    }
    return key;
  }

  static bool is_radical(const ExactNode& node) {
    return node.parent == no_parent && node.logarithms == 0 &&
           (!is_whole_power(node) || node.kind == BaseKind::group);
  }

  [[nodiscard]] bool is_y(std::size_t j) const { return j == 0 && !(sum_.variable.power == 1); }

  [[nodiscard]] BaseFactors factors_of_base(const ExactTerm& term, std::size_t n) const {
    const ExactNode& node = term.nodes[n];
    BaseFactors result{1, std::vector<Exact>(bases_.size())};
    if (node.kind != BaseKind::group) {
      const bool is_u = node.kind == BaseKind::variable;
      ExactPolynomial rest = is_u ? ExactPolynomial{0, 1} : polynomial_of(node);
      for (std::size_t j = 0; j < bases_.size(); ++j)
        result.counts[j] = remove_factor(rest, bases_[j]) / (is_u ? sum_.variable.power : 1);
      result.unit = rest[0];
    }
    for (std::size_t i = n + 1; i < term.nodes.size(); ++i) {
      const ExactNode& child = term.nodes[i];
      if (child.parent != n) continue;
      const BaseFactors inner = factors_of_base(term, i);
      for (std::size_t j = 0; j < bases_.size(); ++j) result.counts[j] += inner.counts[j] * child.exponent;
      const bool is_power_of_u =
          child.kind == BaseKind::variable && child.branch == Branch::principal && inner.unit == 1;
      result.unit = result.unit && inner.unit && (is_whole_power(child) || is_power_of_u)
                        ? std::optional(*result.unit * power(*inner.unit, child.exponent))
                        : std::nullopt;
    }
    return result;
  }

  // A radicand's constant goes into one of its simple factors, unless an earlier radicand has that factor.
  void absorb_units() {
    std::vector<bool> is_fixed(bases_.size());
    for (const ExactTerm& term : sum_.terms) {
      for (std::size_t n = 0; n < term.nodes.size(); ++n) {
        if (!is_radical(term.nodes[n])) continue;
        auto [unit, counts] = factors_of_base(term, n);
        for (std::size_t j = bases_.size(); j-- > 0;) {
          if (unit && !is_fixed[j] && !is_y(j) && counts[j] * counts[j] == 1)
            bases_[j] = bases_[j] * power(std::exchange(*unit, 1), counts[j]);
          is_fixed[j] = is_fixed[j] || !counts[j].is_zero();
        }
      }
    }
  }

  struct Radical {
    Formula unit;  // The radical over its principal powers; to the power `order` it is 1.
    Exact order;   // 0 if it is no root of unity.
    std::vector<Exact> counts;
  };

  // Splits a radical as written into `constant` times its unit times powers of the bases.
  [[nodiscard]] Radical split(const ExactTerm& term, std::size_t n, Formula& constant) const {
    const ExactNode& node = term.nodes[n];
    const auto [unit, counts] = factors_of_base(term, n);
    const bool is_principal = unit && node.branch == Branch::principal;
    const Exact whole = is_principal ? node.exponent.floor() : 0;
    const Exact share = node.exponent - whole;
    if (is_principal) constant = constant * raised(*unit, whole);
    Formula ratio = WrittenPowers(term, substitution_, u_).power(n, share);
    for (std::size_t j = 0; j < bases_.size(); ++j)
      ratio = ratio * substitution_.power(bases_[j], -share * counts[j]);
    const bool is_root_of_unity = is_principal && share.is_rational() && *unit == 1;
    return {ratio, is_root_of_unity ? share.denominator() : 0, counts};
  }

  [[nodiscard]] std::pair<FormalPart, ExactTerm> flattened(const ExactTerm& term,
                                                           bool chooses_branches) const {
    FormalPart shape{{}, 1, {}};
    for (const ExactPolynomial& base : bases_) shape.branches.push_back({{base, 0}});
    ExactTerm flat{{}, term.wave};
    std::vector<Radical> radicals;
    for (std::size_t n = 0; n < term.nodes.size(); ++n) {
      const ExactNode& node = term.nodes[n];
      if (node.parent != no_parent) continue;
      if (!is_radical(node)) {
        append_subtree(term, n, flat);
        continue;
      }
      radicals.push_back(split(term, n, shape.factor));
      for (std::size_t j = 0; j < bases_.size(); ++j)
        shape.branches[j].power.exponent += radicals.back().counts[j] * node.exponent;
    }
    for (const Radical& radical : radicals) {
      Formula* home = &shape.factor;
      for (std::size_t j = 0; j < bases_.size() && chooses_branches && !radical.order.is_zero(); ++j) {
        const Exact& exponent = shape.branches[j].power.exponent;
        if (!radical.counts[j].is_zero() && !is_y(j) && exponent.is_rational() && !exponent.is_whole() &&
            (exponent.denominator() / radical.order).is_whole())
          home = &shape.branches[j].unit;
      }
      *home = *home * radical.unit;
    }
    for (const ChosenBranch& branch : shape.branches) {
      if (branch.power.exponent.is_zero()) continue;
      flat.nodes.push_back({BaseKind::polynomial, {}, branch.power.exponent});
      for (const Exact& c : branch.power.base.coefficients()) flat.nodes.back().coefficients.push_back(c);
    }
    std::erase_if(shape.branches,
                  [](const ChosenBranch& branch) { return branch.power.exponent.is_whole(); });
    // A plain number goes into the numerator, where it does not keep terms apart.
    const Exact number = shape.factor.powers().coefficient;
    shape.factor = shape.factor / number;
    flat.nodes.push_back({BaseKind::polynomial, {}, 1});
    flat.nodes.back().coefficients.push_back(number);
    return {shape, flat};
  }

  const ExactSum& sum_;
  const Substitution& substitution_;
  const Formula& u_;
  std::vector<ExactPolynomial> bases_;
};

}  // namespace

std::vector<FormalPart> formal_parts(const ExactSum& sum, const Substitution& substitution, const Formula& u,
                                     bool chooses_branches) {
  return FormalForm(sum, substitution, u).parts(chooses_branches);
}

Formula written_logarithm(const ExactLogarithm& logarithm, const Substitution& substitution, const Formula& u,
                          bool is_mirrored) {
  ExactTerm term = logarithm.written;
  for (ExactNode& node : term.nodes) {
    for (std::size_t k = 1; k < node.coefficients.size() && is_mirrored; k += 2)
      node.coefficients[k] = -node.coefficients[k];
  }
  return Formula::call("log", {WrittenPowers(term, substitution, u).base(0)});
}

std::vector<Formula> radicands(const ExactSum& sum, const Substitution& substitution, const Formula& u) {
  std::vector<Formula> found;
  for (const ExactTerm& term : sum.terms) {
    for (std::size_t n = 0; n < term.nodes.size(); ++n) {
      if (!is_whole_power(term.nodes[n]) || term.nodes[n].logarithms > 0)
        found.push_back(WrittenPowers(term, substitution, u).base(n));
    }
  }
  return found;
}

}  // namespace antideriv::detail
