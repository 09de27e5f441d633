#include "reduce/symbolic_form.hpp"

#include <set>

#include "exact/places.hpp"
#include "formula/usual_signs.hpp"
#include "reduce/interval.hpp"
#include "reduce/tidy.hpp"

namespace antideriv::detail {
namespace {

// A longer variant is taken only where it covers so many times more.
constexpr double min_coverage_gain = 1.05;

void add_new(std::vector<Formula>& formulas, const Formula& next) {
  const auto is_same = [&](const Formula& known) { return known.key() == next.key(); };
  if (std::none_of(formulas.begin(), formulas.end(), is_same)) formulas.push_back(next);
}

bool may_have_real_root(const ExactPolynomial& base) {
  return has_symbols(base) || is_real(roots_of(base, 128)[0]);
}

bool is_factor_of(const Formula& base, const Formula& product) {
  const auto factors = product.powers().factors;
  return std::any_of(factors.begin(), factors.end(), [&](const std::pair<Formula, Exact>& factor) {
    return factor.first.key() == base.key() ||
           (factor.first.is_polynomial_in_x() && base.is_polynomial_in_x() &&
            (factor.first.polynomial() % base.polynomial()).is_zero());
  });
}

void add_lower_parameters(const Formula& formula, std::vector<Exact>& found) {
  const std::vector<Formula>& in = formula.operands();
  const std::string name = formula.kind() == Formula::Kind::call ? formula.name() : "";
  const Formula lower = name == "hyper"                                     ? in[1].operands()[0]
                        : name == "appellf1"                                ? in[3]
                        : name == "lauricella_fd" || name == "humbert_phi1" ? in[2]
                        : name == "lowergamma"                              ? in[0]
                                                                            : 0;
  if (lower.number().has_symbols() && std::find(found.begin(), found.end(), lower.number()) == found.end())
    found.push_back(lower.number());
  for (const Formula& operand : in) add_lower_parameters(operand, found);
}

class SymbolicSolver {
 public:
  SymbolicSolver(const WrittenIntegrand& integrand, const FormRequest& request)
      : names_(integrand.names()),
        request_(request),
        sum_(in_lowest_power(integrand.with_parameters())),
        plain_(sum_, 1, {}, request, std::nullopt),
        trials_(names_, sum_) {}

  SymbolicAntiderivative run() {
    attempt({.is_short = true}, true, false);
    if (!best_ || best_->conditions.jumps_at_root) attempt({.is_short = true}, false, true);
    if (!best_) attempt({}, true, false);
    if (!best_) attempt({}, false, true);
    if (!best_) attempt({}, false, false);
    if (!best_) attempt({.is_plain = true}, false, false);
    if (!best_) {
      throw refusal_.value_or(
          Error(Status::unsupported,
                "no closed form was found that holds for a range of the parameters; give them "
                "values with --set"));
    }
    add_lower_parameters(best_->solution.formula, best_->lower_parameters);
    return *best_;
  }

 private:
  void attempt(const Style& style, bool chooses_branches, bool joins) {
    const std::vector<FormalPart> parts = formal_parts(sum_, plain_.in_y(), plain_.u(), chooses_branches);
    const auto is_piecewise = [](const FormalPart& part) {
      const auto factors = part.factor.powers().factors;
      return std::any_of(factors.begin(), factors.end(),
                         [](const auto& factor) { return factor.first.is_polynomial_in_x(); });
    };
    if (joins && std::none_of(parts.begin(), parts.end(), is_piecewise)) return;
    std::vector<ExactPart> shapes;
    shapes.reserve(parts.size());
    for (const FormalPart& part : parts) shapes.push_back(part.part);
    const SumSolver solver(sum_, 1, shapes, request_, std::nullopt);
    std::optional<Solution> solution;
    try {
      solution = solver.solve(parts, style, joins);
    } catch (const Error& error) {
      if (error.status() != Status::unsupported) throw;
      refusal_ = error;
    }
    if (!solution || !tried_.insert(solution->formula.key()).second) return;
    solution->formula = tidied(solution->formula, solver.in_x());
    const auto conditions = conditions_for(solution->formula, natural_conditions(parts), unknowns(),
                                           request_.variables[1], trials_);
    if (conditions && (!best_ || conditions->coverage > min_coverage_gain * best_->conditions.coverage))
      best_ = {*solution, *conditions, poles(parts, conditions->positive), {}};
  }

  [[nodiscard]] std::vector<Formula> unknowns() const {
    std::vector<Formula> all{plain_.u()};
    for (const std::string& name : names_.parameters) all.emplace_back(Exact::symbol(name));
    return all;
  }

  [[nodiscard]] bool is_y(const ExactPolynomial& base) const {
    return !(sum_.variable.power == 1) && base == ExactPolynomial{0, 1};
  }

  [[nodiscard]] Formula written(const ExactPolynomial& base) const {
    return is_y(base) ? plain_.u() : plain_.in_y().unfactored(base);
  }

  [[nodiscard]] std::vector<Formula> natural_conditions(const std::vector<FormalPart>& parts) const {
    std::vector<Formula> natural;
    if (!sum_.variable.power.is_whole()) natural.push_back(plain_.u());
    for (const Formula& radicand : radicands(sum_, plain_.in_y(), plain_.u())) add_new(natural, radicand);
    for (const FormalPart& part : parts) {
      for (const ChosenBranch& branch : part.branches) add_new(natural, written(branch.power.base));
      for (const auto& [base, exponent] : part.factor.powers().factors) {
        if (exponent.is_whole() && base.kind() != Formula::Kind::call) add_new(natural, base);
      }
    }
    return natural;
  }

  [[nodiscard]] std::vector<Formula> poles(const std::vector<FormalPart>& parts,
                                           const std::vector<Formula>& positive) const {
    std::vector<Formula> found;
    const Exact& power = sum_.variable.power;
    for (const FormalPart& part : parts) {
      for (std::size_t j = 0; j < part.part.factors.size(); ++j) {
        const auto& [base, exponent, raises] = part.part.factors[j];
        const auto has_root = [&](const ExactLogarithm& logarithm) { return !logarithm.counts[j].is_zero(); };
        // The exponent of y has the differential's in it.
        const Exact order = is_y(base) ? (exponent + 1) * power - 1 : exponent;
        const bool may_be_infinite =
            order.has_symbols() || order < 0 || (is_y(base) && power.has_symbols()) ||
            std::any_of(part.part.logarithms.begin(), part.part.logarithms.end(), has_root);
        const auto is_excluded = [&, &own = base](const Formula& condition) {
          return is_factor_of(written(own), condition);
        };
        if (may_be_infinite && may_have_real_root(base) &&
            std::none_of(positive.begin(), positive.end(), is_excluded))
          add_new(found, written(base));
      }
    }
    return found;
  }

  const Resolved& names_;
  const FormRequest& request_;
  ExactSum sum_;
  SumSolver plain_;
  Trials trials_;
  std::set<std::string> tried_;
  std::optional<SymbolicAntiderivative> best_;
  std::optional<Error> refusal_;
};

}  // namespace

SymbolicAntiderivative symbolic_antiderivative(const WrittenIntegrand& integrand,
                                               const FormRequest& request) {
  return SymbolicSolver(integrand, request).run();
}

}  // namespace antideriv::detail
