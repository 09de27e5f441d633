#include "form/closed_form.hpp"

#include <set>

#include "form/tidy.hpp"
#include "form/verify.hpp"

namespace antideriv::detail {
namespace {

constexpr slong sample_bits = 512;

Formula constant_of(const ExactPart& part) {
  Formula constant = (part.half_turns * 2).is_whole() ? raised(Formula::imaginary_unit(), part.half_turns * 2)
                                                      : raised(-1, part.half_turns);
  for (const ConstantPower& factor : part.constants) {
    constant = constant * (factor.base == exp(Exact(1)) ? Formula::call("exp", {factor.exponent})
                                                        : raised(factor.base, factor.exponent));
  }
  return constant;
}

// A point on the positive side if there is one, so that signs come out plain, and no centre of symmetry.
Ball sample_of(const Interval& interval, double share) {
  const Extended from = Extended{} < interval.to ? std::max(interval.from, Extended{}) : interval.from;
  const Exact near = point_at(from, interval.to, share);
  return (near + (point_at(from, interval.to, share + 0.04) - near) * Exact(377, 1009)).ball(sample_bits);
}

class IntervalSolver {
 public:
  IntervalSolver(const Interval& interval, const FormRequest& request, double sample_share)
      : interval_(interval),
        u_(ExactPolynomial{interval.sum.variable.offset, interval.sum.variable.slope} * interval.side),
        is_in_x_(interval.sum.variable.power == 1 && u_ == ExactPolynomial{0, 1}),
        root_(request.variables[0], printed_bases(),
              request.is_symbolic ? std::nullopt : std::optional(sample_of(interval, sample_share))),
        in_y_(root_, {u_, interval.sum.variable.power}, {{1}, 1}) {}

  [[nodiscard]] const Chart& chart() const { return is_in_x_ ? root_ : in_y_; }

  [[nodiscard]] std::optional<Solution> solve(const Style& style,
                                              const std::vector<std::string>& variables) const {
    const Solver solver(style, variables);
    const int orientation = u_[1].has_symbols() ? 1 : u_[1].sign();
    Solution sum;
    if (!is_in_x_ && !variables.empty())
      sum.notes.push_back({"substitute", variables[0], 0, in_y_.top(), 0, variables[1]});
    for (ExactPart part : interval_.parts) {
      std::erase_if(part.factors, [](const Factor<Exact>& factor) { return factor.exponent.is_zero(); });
      std::optional<Solution> next = part.wave.varies()
                                         ? solver.solve_wave(part, chart())
                                         : solver.solve({part.numerator, part.factors, 0}, chart());
      if (!next) return std::nullopt;
      const Formula constant = constant_of(part) * orientation;
      std::vector<Formula> terms = next->formula.terms();
      for (Formula& term : terms) term = term * constant;
      next->formula = Formula::sum(terms);
      if (!variables.empty() && constant.key() != Formula(1).key())
        sum.notes.push_back({"constant factor", {}, 0, constant, 0, {}});
      sum.add(*next);
    }
    return sum;
  }

  [[nodiscard]] ExactAntiderivative finished(Solution solution) const {
    solution.formula = tidied(solution.formula, root_);
    ExactAntiderivative result{solution, interval_.from, interval_.to, {}};
    for (const ExactPart& part : interval_.parts) {
      for (const Factor<Exact>& factor : part.factors) {
        if (!root_.is_symbolic() || factor.exponent.is_whole()) continue;
        const Formula base = chart().power(factor.base);
        const auto is_same = [&](const Formula& known) { return known.key() == base.key(); };
        if (std::none_of(result.positive.begin(), result.positive.end(), is_same))
          result.positive.push_back(base);
      }
    }
    return result;
  }

 private:
  [[nodiscard]] std::vector<ExactPolynomial> printed_bases() const {
    std::vector<ExactPolynomial> bases;
    if (!is_in_x_) return interval_.sum.variable.power == 1 ? bases : std::vector{u_};
    for (const ExactPart& part : interval_.parts) {
      for (const Factor<Exact>& factor : part.factors) {
        if (!factor.exponent.is_zero()) bases.push_back(factor.base);
      }
    }
    return bases;
  }

  const Interval& interval_;
  ExactPolynomial u_;
  bool is_in_x_;
  Chart root_;
  Chart in_y_;
};

// The formula at another point. Rounding may put that a hair outside the interval, so each root is taken of a
// modulus.
Formula at_point(const Formula& formula, const Formula& point) {
  const auto is_in_x = [](const Formula& part) {
    return part.kind() == Formula::Kind::polynomial && part.name() != Formula::bound_root().name();
  };
  if (is_in_x(formula)) return formula.polynomial()(point);
  if (formula.kind() == Formula::Kind::power && !formula.number().is_whole() &&
      is_in_x(formula.operands()[0])) {
    return raised(Formula::call("Abs", {at_point(formula.operands()[0], point)}), formula.number());
  }
  return formula.mapped([&](const Formula& operand) { return at_point(operand, point); });
}

}  // namespace

// The neatest form is tried first, then its variants, then the same between two folds, and last the plain
// one.
ExactAntiderivative antiderivative_on(const Interval& interval, const FormRequest& request) {
  // The forms with an exponential involve no choice of branch, and Arb has no Phi1 to check them with.
  const bool has_wave = std::any_of(interval.parts.begin(), interval.parts.end(),
                                    [](const ExactPart& part) { return part.wave.varies(); });
  const auto verifier = request.is_symbolic || has_wave || interval.parts.empty()
                            ? std::nullopt
                            : std::optional(Verifier(interval, request.is_closed));
  std::set<std::string> tried;
  Interval piece = interval;
  const auto attempt = [&](const Style& style, double sample_share) -> std::optional<ExactAntiderivative> {
    const IntervalSolver solver(interval, request, sample_share);
    const std::optional<Solution> solution =
        solver.solve(style, request.with_notes ? request.variables : std::vector<std::string>());
    if (!solution || !tried.insert(solution->formula.key()).second) return std::nullopt;
    if (!verifier || verifier->accepts(solution->formula)) return solver.finished(*solution);
    for (const Exact& x : solution->folds) {
      const Extended fold{x};
      if (interval.point < fold && fold < piece.to) piece.to = fold;
      if (piece.from < fold && !(interval.point < fold)) piece.from = fold;
    }
    return std::nullopt;
  };
  for (const double sample_share : {0.1, 0.85}) {
    for (unsigned variant = 0; variant < 8; ++variant) {
      const Style style{(variant & 1U) != 0 || (has_wave && !request.is_symbolic), (variant & 2U) != 0,
                        (variant & 4U) != 0};
      if (auto found = attempt(style, sample_share)) return *found;
    }
  }
  if (!(piece.from == interval.from && piece.to == interval.to)) return antiderivative_on(piece, request);
  if (auto found = attempt({.is_plain = true}, 0.5)) return *found;
  throw Error(Status::unsupported,
              "no closed form was found that holds on the whole interval; 'integrate' gives the value");
}

// Each piece's formula is taken at x clamped to that piece, which makes their sum continuous.
Formula antiderivative_over(const WrittenIntegrand& integrand, const Extended& from, const Extended& to) {
  if (from == to) return 0;
  if (to < from) return antiderivative_over(integrand, to, from);
  const std::vector<std::string> variables = variable_names(integrand.names());
  const Formula x = Formula::polynomial({0, 1}, variables[0]);
  const auto distance = [&](const Exact& point) {
    return Formula::call("Abs", {Formula::polynomial({-point, 1}, variables[0])});
  };
  Formula sum;
  for (Extended start = from;;) {
    Interval interval = interval_at(integrand, start);
    interval.from = start;
    interval.to = std::min(interval.to, to);
    const ExactAntiderivative found =
        antiderivative_on(interval, {.variables = variables, .is_closed = true});
    const Formula& piece = found.solution.formula;
    const Extended& end = found.to;
    const Formula low = start == from ? x : start.value + distance(start.value);
    const Formula high = end == to ? x : end.value - distance(end.value);
    sum = sum + (start == from && end == to ? piece : at_point(piece, (low + high) / 2));
    if (end == to) return sum;
    start = end;
  }
}

std::vector<std::string> variable_names(const Resolved& names) {
  std::vector<std::string> variables{names.variable};
  for (int i = 0; variables.size() < most_chart_depth + 5; ++i) {
    const std::string name = "tuvwyz"[i % 6] + (i < 6 ? "" : std::to_string(i / 6));
    if (name != names.variable &&
        std::find(names.parameters.begin(), names.parameters.end(), name) == names.parameters.end()) {
      variables.push_back(name);
    }
  }
  return variables;
}

}  // namespace antideriv::detail
