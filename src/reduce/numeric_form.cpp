#include "reduce/numeric_form.hpp"

#include <set>

#include "formula/decimal_constants.hpp"
#include "formula/expression_of.hpp"
#include "reduce/tidy.hpp"
#include "reduce/verify.hpp"

namespace antideriv::detail {
namespace {

constexpr slong sample_bits = 512;

// A point on the positive side if there is one, so that signs come out plain, and no centre of symmetry.
Ball sample_of(const Interval& interval, double share) {
  const Extended from = Extended{} < interval.to ? std::max(interval.from, Extended{}) : interval.from;
  const Exact near = point_at(from, interval.to, share);
  return (near + (point_at(from, interval.to, share + 0.04) - near) * Exact(377, 1009)).ball(sample_bits);
}

// Where the poles of two terms cancel, a logarithm's argument changes sign inside the interval.
Formula with_moduli(const Formula& given) {
  if (given.kind() == Formula::Kind::root_sum) return given;
  Formula formula = given.mapped(with_moduli);
  if (formula.kind() != Formula::Kind::call || (formula.name() != "log" && formula.name() != "atanh"))
    return formula;
  const Formula& w = formula.operands()[0];
  const auto real_logarithm = [](const Formula& x) {
    return Formula::call("log", {Formula::call("Abs", {x})});
  };
  if (formula.name() == "log") return real_logarithm(w);
  Formula below = 1;
  for (const auto& [base, exponent] : w.powers().factors)
    below = exponent < 0 ? below * raised(base, -exponent) : below;
  return real_logarithm((below + w * below) / (below - w * below)) / 2;
}

// The formula at another point. Rounding may put that a hair outside the interval, so each root is taken of a
// modulus.
Formula at_point(const Formula& formula, const Formula& point) {
  if (formula.is_polynomial_in_x()) return formula.polynomial()(point);
  if (formula.kind() == Formula::Kind::power && !formula.number().is_whole() &&
      formula.operands()[0].is_polynomial_in_x()) {
    return raised(Formula::call("Abs", {at_point(formula.operands()[0], point)}), formula.number());
  }
  return formula.mapped([&](const Formula& operand) { return at_point(operand, point); });
}

}  // namespace

// The neatest form is tried first, then its variants, then the same between two folds, and last the plain
// one.
ExactAntiderivative antiderivative_on(const Interval& interval, const FormRequest& request) {
  const Verifier verifier(interval, request.is_closed);
  std::vector<FormalPart> parts;
  for (const ExactPart& part : interval.parts) parts.push_back({part, 1, {}});
  std::set<std::string> tried;
  Interval piece = interval;
  const auto attempt = [&](const Style& style, double sample_share) -> std::optional<ExactAntiderivative> {
    const SumSolver solver(interval.sum, interval.side, interval.parts, request,
                           sample_of(interval, sample_share));
    std::optional<Solution> solution = solver.solve(parts, style);
    if (!solution) return std::nullopt;
    const Formula plain = solution->formula;
    for (const Formula& formula : {plain, with_moduli(plain)}) {
      if (!tried.insert(formula.key()).second) continue;
      solution->formula = tidied(formula, solver.in_x());
      const Expression tree = expression_of(solution->formula, {request.variables[1]});
      if (verifier.accepts(tree, request.variables[0])) return {{*solution, interval}};
      if (!has_call(tree, "elliptic_pi")) break;
    }
    for (const Exact& x : solution->folds) {
      const Extended fold{x};
      if (interval.point < fold && fold < piece.to) piece.to = fold;
      if (piece.from < fold && !(interval.point < fold)) piece.from = fold;
    }
    return std::nullopt;
  };
  for (const unsigned variant : {0U, 1U, 2U}) {
    if (auto found = attempt({.wide_angles = variant == 1, .unfolds = variant == 2, .is_short = true}, 0.1))
      return *found;
  }
  piece = interval;
  tried.clear();
  for (const double sample_share : {0.1, 0.85}) {
    for (unsigned variant = 0; variant < 8; ++variant) {
      const Style style{(variant & 1U) != 0, (variant & 2U) != 0, (variant & 4U) != 0};
      if (auto found = attempt(style, sample_share)) return *found;
    }
  }
  if (!(piece.from == interval.from && piece.to == interval.to)) return antiderivative_on(piece, request);
  if (auto found = attempt({.is_plain = true}, 0.5)) return *found;
  throw Error(Status::unsupported,
              "no closed form was found that holds on the whole interval; 'integrate' gives the value");
}

Expression tree_for_double(const ExactAntiderivative& found, const FormRequest& request) {
  const Interval& interval = found.interval;
  Expression tree = with_decimal_constants(expression_of(found.solution.formula, {.for_cpp = true}));
  if (has_call(tree, "wave_integral")) return tree;
  // The formula's constant must not swamp the integral over a unit stretch at the point that picked the
  // interval.
  const Exact centre = std::clamp(Extended{interval.point.value}, interval.from, interval.to).value;
  Interval near = interval;
  near.from = std::max(interval.from, Extended{interval.to == Extended{centre} ? centre - 1 : centre});
  near.to = std::min(interval.to, Extended{centre + 1});
  const auto is_accurate_on = [&](const Interval& part) {
    return Verifier(part, false).accepts_in_double(tree, request.variables[0]);
  };
  if (is_accurate_on(interval) && is_accurate_on(near)) return tree;
  const SumSolver solver(interval.sum, interval.side, interval.parts, request, sample_of(near, 0.3));
  return with_decimal_constants(expression_of(solver.as_integrals(interval.parts), {.for_cpp = true}));
}

// Each piece's formula is taken at x clamped to that piece, which makes their sum continuous.
Formula antiderivative_over(const WrittenIntegrand& integrand, const Extended& from, const Extended& to) {
  if (from == to) return 0;
  if (to < from) return antiderivative_over(integrand, to, from);
  const std::vector<std::string> variables = variable_names(integrand.names().variable, {});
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
    const Extended& end = found.interval.to;
    const Formula low = start == from ? x : start.value + distance(start.value);
    const Formula high = end == to ? x : end.value - distance(end.value);
    sum = sum + (start == from && end == to ? piece : at_point(piece, (low + high) / 2));
    if (end == to) return sum;
    start = end;
  }
}

}  // namespace antideriv::detail
