#include "substituted_forms/substituted_form.hpp"

#include "definite/limit.hpp"
#include "definite/simplest.hpp"
#include "formula/expression_of.hpp"
#include "reduce/numeric_form.hpp"
#include "reduce/verify.hpp"
#include "substitute/substitute.hpp"
#include "substituted_forms/back_substitution.hpp"

namespace antideriv::detail {
namespace {

// Where a real integrand is looked for, in 97ths, and at how many draws of the parameters.
constexpr std::array sample_places{3,  31,  71,  131,  193,  293,  499,  971,  9703,
                                   -3, -31, -71, -131, -193, -293, -499, -971, -9703};
constexpr std::size_t draws_for_sample = 24, draws_for_whole_line = 40;
constexpr std::size_t draws_for_slope = 200, wanted_slopes = 12;

class SubstitutedSolver {
 public:
  SubstitutedSolver(const WrittenIntegrand& integrand, const FormRequest& request,
                    const ProvedBetween& proved)
      : integrand_(integrand),
        names_(integrand.names()),
        request_(request),
        inner_request_(request),
        proved_(proved) {
    inner_request_.variables.erase(inner_request_.variables.begin());
  }

  SubstitutedForm run(const std::optional<Exact>& at, Error refusal) {
    ParameterDraws draws(names_.parameters, {});
    const auto [draw, x] = at ? std::pair(std::size_t{0}, *at + Exact(1, 1U << 30U)) : real_sample(draws);
    ParameterPoint point(draws.values(draw));
    const auto accept = [&](SubstitutedPiece& piece) {
      if (piece.changes.empty()) throw Error(refusal);
      if (names_.parameters.empty()) {
        static_cast<void>(inner(piece).over(piece.from, piece.from));
      } else {
        static_cast<void>(inner(piece).with_parameters());
      }
    };
    SubstitutionContext context = context_at(point, integrand_.text());
    context.wants_formula = true;
    std::vector<Local> found;
    for (const Pieces& pieces : substituted({names_.tree, {{x}}, {{x}}}, context, accept)) {
      try {
        if (pieces.empty()) continue;
        found.push_back(solved(pieces[0]));
        // Such a formula takes seconds to verify, and the other ways seldom give a lower class.
        if (std::all_of(found.begin(), found.end(),
                        [](const Local& own) { return own.form.solution.kind == Method::lauricella; }))
          break;
        // With parameters each way costs much, and the first that goes on analytically is seldom beaten.
        const bool may_end =
            !names_.parameters.empty() && found.back().form.solution.kind <= Method::elliptic;
        if (const auto whole = may_end ? on_whole_line(found.back(), false) : std::nullopt) return *whole;
      } catch (const Error& error) {
        if (!is_refusal(error)) throw;
        refusal = error;
      }
    }
    std::stable_sort(found.begin(), found.end(),
                     [](const Local& a, const Local& b) { return is_better(a.form, b.form); });
    for (const bool joins : {false, true}) {
      for (const Local& local : found) {
        if (local.form.solution.kind > std::max(found[0].form.solution.kind, Method::elementary)) break;
        if (const auto whole = on_whole_line(local, joins)) return *whole;
      }
    }
    for (const Local& local : found) {
      if (has_integrand_as_slope(local.form, draws)) return local.form;
    }
    throw Error(refusal);
  }

 private:
  struct Local {
    SubstitutedForm form;
    Change change;                    ///< The first.
    std::optional<Formula> in_first;  ///< In that change's variable, if it may go on over the whole line.
  };

  // The formula in t has been verified, and is continuous in x where the changes are. What is left to test is
  // that it has been carried back to x rightly.
  bool has_integrand_as_slope(const SubstitutedForm& form, ParameterDraws& draws) const {
    constexpr slong bits = 512;
    Program program;
    const auto slot_of = [&](const Formula& own) {
      return program.add(expression_of(own, {"@t"}), request_.variables[0]);
    };
    const Program::Slot integrand = program.add(names_.tree, variable_name),
                        formula = slot_of(form.solution.formula);
    std::vector<Program::Slot> conditions;
    std::transform(form.conditions.positive.begin(), form.conditions.positive.end(),
                   std::back_inserter(conditions), slot_of);
    std::size_t passes = 0;
    for (std::size_t draw = 0; draw < draws_for_slope && passes < wanted_slopes; ++draw) {
      Evaluation evaluation(program, draws.values(draw), {.bits = bits, .drops_noise = true});
      const Ball x =
          point_at(form.from, form.to, 0.25 + std::fmod(0.309 * static_cast<double>(draw), 0.5)).ball(bits) +
          ldexp(Ball(1), -40);
      const auto holds = [&](Program::Slot slot) {
        const ComplexBall value = evaluation.at(slot, x);
        return value.im == 0 && value.re.is_positive();
      };
      if (!std::all_of(conditions.begin(), conditions.end(), holds)) continue;
      const Ball step = ldexp(Ball(1), -64);
      const ComplexBall wanted = evaluation.at(integrand, x) * (step * 2);
      const Ball gap = abs(evaluation.at(formula, x + step) - evaluation.at(formula, x - step) - wanted);
      if (ldexp(abs(wanted), -30) < gap) return false;
      passes += gap < ldexp(abs(wanted), -30) ? 1 : 0;
    }
    return passes > 0;
  }

  std::pair<std::size_t, Exact> real_sample(ParameterDraws& draws) const {
    Program program;
    const Program::Slot slot = program.add(names_.tree, variable_name);
    for (std::size_t draw = 0; draw < (names_.parameters.empty() ? 1 : draws_for_sample); draw += 2) {
      Evaluation evaluation(program, draws.values(draw), {});
      for (const int place : sample_places) {
        const ComplexBall value = evaluation.at(slot, Exact(place, 97).ball(128));
        if (is_finite(value) && value.im == 0) return {draw, Exact(place, 97)};
      }
    }
    return {0, Exact(sample_places[0], 97)};
  }

  static bool is_better(const SubstitutedForm& a, const SubstitutedForm& b) {
    const auto rank = [](const SubstitutedForm& own) {
      const bool is_finite = own.from.infinite == 0 && own.to.infinite == 0;
      const double width = !own.spans_interval ? 0
                           : is_finite         ? (own.to.value - own.from.value).rough()
                                               : HUGE_VAL;
      return std::pair(std::max(own.solution.kind, Method::elementary), -width);
    };
    return rank(a) != rank(b) ? rank(a) < rank(b) : is_simpler(a.solution.formula, b.solution.formula);
  }

  [[nodiscard]] WrittenIntegrand inner(const SubstitutedPiece& piece) const {
    return integrand_.with_tree(piece.tree, inner_request_.variables[0]);
  }

  [[nodiscard]] SubstitutedForm in_last_variable(const SubstitutedPiece& piece) const {
    if (!names_.parameters.empty()) return {symbolic_antiderivative(inner(piece), inner_request_)};
    Interval interval = interval_at(inner(piece), {Exact::of_midpoint(piece.from.value.accurate_ball(64))});
    const auto [low, high] =
        std::minmax<Extended>({piece.changes.back().t_ends[0], piece.changes.back().t_ends[1]});
    interval.from = std::max(interval.from, low);
    interval.to = std::min(interval.to, high);
    const ExactAntiderivative found = antiderivative_on(interval, inner_request_);
    return {{found.solution, {}, {}, {}}, found.interval.from, found.interval.to, true, interval.is_real()};
  }

  [[nodiscard]] Local solved(const SubstitutedPiece& piece) const {
    SubstitutedForm form = in_last_variable(piece);
    form.solution.formula = form.solution.formula * piece.orientation;
    const std::string& x = request_.variables[0];
    Formula t = Formula::polynomial({0, 1}, x), in_first;
    bool fills_first = true;
    for (auto change = piece.changes.rbegin(); change != piece.changes.rend(); ++change) {
      in_first = form.solution.formula;
      form.solution.formula = substituted_back(in_first, *change, x);
      t = substituted_back(t, *change, x);
      for (std::vector<Formula>* list :
           {&form.conditions.positive, &form.conditions.either_sign, &form.poles}) {
        if (change->t_of_x.kind == Expression::Kind::power)
          std::erase_if(*list, [](const Formula& own) { return own.polynomial() == ExactPolynomial{0, 1}; });
        for (Formula& own : *list) own = substituted_back(own, *change, x);
      }
      if (names_.parameters.empty()) {
        const auto [low, high] = std::minmax<Extended>({change->t_ends[0], change->t_ends[1]});
        const Extended first = change->x_at(std::max(form.from, low)),
                       last = change->x_at(std::min(form.to, high));
        fills_first = !(low < form.from) && !(form.to < high);
        form.from = std::min(first, last);
        form.to = std::max(first, last);
      } else {
        for (const Expression& condition : change->positive)
          form.conditions.positive.push_back(formula_of(condition, x));
      }
    }
    form.solution.formula = collected(form.solution.formula);
    if (request_.with_notes)
      form.solution.notes.insert(form.solution.notes.begin(),
                                 {"substitute", x, 0, t, 0, request_.variables[1]});
    without_evident_conditions(form);
    const Change& first = piece.changes[0];
    const bool may_go_on =
        fills_first && (is_trigonometric(first) || (piece.changes.size() == 1 && is_entire(first)));
    return {form, first, may_go_on ? std::optional(in_first) : std::nullopt};
  }

  static void without_evident_conditions(SubstitutedForm& form) {
    const auto is_evident = [](const Formula& own) {
      const ExactPolynomial& polynomial = own.polynomial();
      if (own.is_polynomial_in_x() && is_rational(polynomial))
        return polynomial[0] > 0 && real_roots_within(polynomial, {0, -1}, {0, 1}).empty();
      return own.name() == "exp" || (own.kind() == Formula::Kind::number && !own.number().has_symbols());
    };
    for (std::vector<Formula>* list :
         {&form.conditions.positive, &form.conditions.either_sign, &form.poles}) {
      for (const Formula& own : std::exchange(*list, {})) {
        const auto is_same = [&](const Formula& known) { return known.key() == own.key(); };
        if (!is_evident(own) && std::none_of(list->begin(), list->end(), is_same)) list->push_back(own);
      }
    }
    form.spans_interval = form.conditions.positive.empty() && form.poles.empty();
  }

  // A periodic integrand's formula, as it goes on analytically or joined at each half turn; and that of a
  // polynomial times a wave in a whole power.
  std::optional<SubstitutedForm> on_whole_line(const Local& local, bool joins) {
    const Change& change = local.change;
    const bool is_periodic = is_trigonometric(change);
    if (!local.in_first || (joins && !is_periodic)) return std::nullopt;
    // The limits are drawn like parameters, and reach two turns from the centre.
    const std::string &lower = request_.variables[2], &upper = request_.variables[3];
    const Exact unit = is_periodic ? change.period / 3 : Exact(1, 3);
    const Exact centre = is_periodic ? 0 : change.x_ends[change.x_ends[0].infinite == 0 ? 0 : 1].value;
    const Exact from = centre - unit * Exact::symbol(lower), to = centre + unit * Exact::symbol(upper);
    if (!draws_ || !(drawn_unit_ == unit)) {
      draws_.emplace(
          names_.parameters,
          [this, from, to](const ParameterValues& values) { return proved_(values, from.text(), to.text()); },
          std::vector{lower, upper});
      drawn_unit_ = unit;
    }
    std::size_t origin = 0;
    for (; origin < draws_for_whole_line; origin += 2) {
      if (draws_->values(origin).at(lower) < 1.5 || draws_->values(origin).at(upper) < 1.5) continue;
      const std::optional<ComplexBall>& integral = draws_->integrated(origin).integral;
      if (integral && !abs(integral->im).is_positive()) break;
    }
    if (origin == draws_for_whole_line) return std::nullopt;
    ParameterPoint point(draws_->values(origin));
    Solution solution = local.form.solution;
    if (joins) {
      const auto last = limit_of(*local.in_first, change.t_ends[1], -1, point);
      const auto first = limit_of(*local.in_first, change.t_ends[0], 1, point);
      if (!first || !last) return std::nullopt;
      solution.formula =
          collected(joined_over_periods(*local.in_first, *last - *first, change, request_.variables[0]));
    }
    const auto region = region_of(at_number(solution.formula, to) - at_number(solution.formula, from), {},
                                  point.assumed, origin, *draws_);
    if (!region) return std::nullopt;
    return SubstitutedForm{{solution, {*region, {}}, {}, local.form.lower_parameters}};
  }

  // Whether all powers and roots of the variable are whole and positive.
  [[nodiscard]] bool is_entire(const Change& change) const {
    const auto is_natural = [](const Expression& exponent) {
      return exponent.kind == Expression::Kind::number && exponent.number.is_whole() && exponent.number > 0;
    };
    return change.t_of_x.kind == Expression::Kind::power && is_natural(change.t_of_x.operands[1]) &&
           !has_node(names_.tree, [&](const Expression& node) {
             if (node.operands.empty() || !trees::has_variable(node.operands[0]) || wave_argument(node))
               return false;
             return node.kind == Expression::Kind::call ||
                    (node.kind == Expression::Kind::power && !is_natural(node.operands[1]));
           });
  }

  const WrittenIntegrand& integrand_;
  const Resolved& names_;
  const FormRequest& request_;
  FormRequest inner_request_;
  const ProvedBetween& proved_;
  std::optional<ParameterDraws> draws_;
  Exact drawn_unit_;
};

}  // namespace

SubstitutedForm substituted_form(const WrittenIntegrand& integrand, const std::optional<Exact>& at,
                                 const FormRequest& request, const ProvedBetween& proved,
                                 const Error& refusal) {
  return SubstitutedSolver(integrand, request, proved).run(at, refusal);
}

}  // namespace antideriv::detail
