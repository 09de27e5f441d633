#include "definite/definite_form.hpp"

#include "definite/euler_forms.hpp"
#include "definite/limit.hpp"
#include "definite/simplest.hpp"
#include "reduce/numeric_form.hpp"
#include "reduce/symbolic_form.hpp"
#include "substitute/substitute.hpp"

namespace antideriv::detail {
namespace {

// So many draws are searched for those at which a formula is derived, and so many of these are tried.
constexpr std::size_t draws_for_origin = 160, max_origins = 3;

class DefiniteSolver {
 public:
  DefiniteSolver(const WrittenIntegrand& integrand, const Extended& from, const Extended& to,
                 const FormRequest& request, ParameterDraws& draws)
      : integrand_(integrand),

        from_(from),
        to_(to),
        request_(request),
        draws_(draws) {}

  DefiniteForm run() {
    for (const std::size_t origin : origins()) {
      if (const std::optional<DefiniteForm> found = derived_at(origin)) return *found;
    }
    throw Error(Status::unsupported,
                "no formula was found for this definite integral; 'integrate' gives its value");
  }

 private:
  struct OwnStretch : Stretch {
    WrittenIntegrand integrand;  ///< In the stretch's variable.
  };

  struct Range {
    int direction;
    std::vector<OwnStretch> stretches;
  };

  struct Derived {
    Solution solution;
    std::vector<Exact> assumed;
  };

  Range range_at(ParameterPoint& point) const {
    const int direction = order_at(from_, to_, point);
    if (direction == 0) return {1, {}};
    const auto inner = [&](const SubstitutedPiece& piece) {
      return integrand_.with_tree(piece.tree, request_.variables[piece.changes.empty() ? 0 : 1]);
    };
    const SubstitutedPiece whole{
        integrand_.names().tree, {direction > 0 ? from_ : to_}, {direction > 0 ? to_ : from_}};
    const Alternatives ways =
        substituted(whole, context_at(point, integrand_.text()),
                    [&](SubstitutedPiece& piece) { static_cast<void>(inner(piece).with_parameters()); });
    Range range{direction, {}};
    for (const SubstitutedPiece& piece : ways[0]) {
      for (const Stretch& stretch : stretches_of(inner(piece).with_parameters(), piece.from, piece.to, point))
        range.stretches.push_back({stretch, inner(piece)});
    }
    return range;
  }

  // What users ask for most: a real value, positive parameters, rising limits, and no root between them.
  std::vector<std::size_t> origins() {
    using Merit = std::tuple<bool, bool, bool, std::size_t, std::size_t>;
    std::vector<Merit> found;
    std::optional<Error> fault;
    std::size_t ideal = 0;
    for (std::size_t i = 0; i < (draws_.parameters().empty() ? 1 : draws_for_origin) && ideal < max_origins;
         ++i) {
      const ParameterDraws::Draw& draw = draws_.integrated(i);
      if (!draw.integral) {
        if (!fault) fault = draw.fault;
        continue;
      }
      try {
        ParameterPoint point(draw.values);
        const Range range = range_at(point);
        const bool is_complex = abs(draw.integral->im).is_positive();
        const bool has_negative = std::any_of(draw.values.begin(), draw.values.end(),
                                              [](const auto& own) { return own.second < 0; });
        found.emplace_back(is_complex, has_negative, range.direction < 0, range.stretches.size(), i);
        if (!is_complex && !has_negative && range.direction > 0 && range.stretches.size() < 2) ++ideal;
      } catch (const Error& error) {
        fault = error;
      }
    }
    if (found.empty()) throw Error(fault.value());
    std::sort(found.begin(), found.end());
    std::vector<std::size_t> best;
    for (std::size_t i = 0; i < std::min(found.size(), max_origins); ++i)
      best.push_back(std::get<4>(found[i]));
    return best;
  }

  std::optional<DefiniteForm> derived_at(std::size_t origin) {
    ParameterPoint point(draws_.values(origin));
    const Range range = range_at(point);
    const std::vector<Exact> for_range = point.assumed;
    std::vector<Exact> required;
    for (const Stretch& stretch : range.stretches) {
      for (const Exact& condition : convergence_conditions(stretch)) {
        // Where the infinities of two parts cancel, neither converges.
        if (condition.has_symbols() && point.rough(condition) > 0)
          required.push_back(sign_deciding_part(condition));
      }
    }
    std::vector<Derived> candidates;
    const auto offer = [&](const auto& derive) {
      point.assumed = for_range;
      try {
        std::optional<Solution> solution = derive();
        if (!solution) return;
        solution->formula = collected(solution->formula * range.direction);
        solution->kind = class_of(solution->formula);
        candidates.push_back({*solution, point.assumed});
      } catch (const Error& error) {
        if (error.status() == Status::syntax) throw;
      }
    };
    offer([&] { return by_euler(range, point); });
    const bool is_settled = !candidates.empty() && candidates[0].solution.formula.terms().size() == 1 &&
                            candidates[0].solution.kind <= Method::gamma;
    for (const bool cuts_at_zero : {false, true}) {
      if (!is_settled) offer([&] { return by_limits(range, cuts_at_zero, point); });
    }
    std::stable_sort(candidates.begin(), candidates.end(), [](const Derived& a, const Derived& b) {
      return is_simpler(a.solution.formula, b.solution.formula);
    });
    for (const auto& [solution, assumed] : candidates) {
      if (const auto positive = region_of(solution.formula, required, assumed, origin, draws_))
        return {{solution, *positive}};
    }
    return std::nullopt;
  }

  std::optional<Solution> by_euler(const Range& range, ParameterPoint& point) const {
    Solution sum;
    for (const Stretch& stretch : range.stretches) {
      const std::optional<Formula> next = euler_form(stretch, point);
      if (!next) return std::nullopt;
      sum.formula = sum.formula + *next;
      if (request_.with_notes)
        sum.notes.push_back({"Euler's integral between two singular points", {}, 0, *next, 0, {}});
    }
    return sum;
  }

  // Without parameters in the integrand, each stretch has a formula that is continuous on it.
  Solution antiderivative_for(const WrittenIntegrand& integrand, const Extended& from, const Extended& to,
                              ParameterPoint& point) {
    FormRequest request = request_;
    if (integrand.names().variable != request.variables[0])
      request.variables.erase(request.variables.begin());
    if (has_node(integrand.names().tree, [](const Expression& node) { return node.number.has_symbols(); })) {
      std::string key;
      has_node(integrand.names().tree,
               [&](const Expression& node) { return (key += node.name + node.number.text() + ' ').empty(); });
      if (!symbolic_.contains(key)) symbolic_[key] = symbolic_antiderivative(integrand, request).solution;
      return symbolic_[key];
    }
    const auto numeric = [&](const Extended& x) {
      return x.value.has_symbols() ? Extended{Exact::of_midpoint(point.value(x.value).re.with_bits(64))} : x;
    };
    Interval interval = interval_at(integrand, numeric(from));
    interval.from = numeric(from);
    interval.to = std::min(interval.to, numeric(to));
    const ExactAntiderivative found = antiderivative_on(interval, request);
    if (found.interval.to == numeric(to)) return found.solution;
    return {antiderivative_over(integrand, numeric(from), numeric(to)), Method::algebraic, {}};
  }

  std::optional<Solution> by_limits(const Range& range, bool cuts_at_zero, ParameterPoint& point) {
    std::vector<std::tuple<const WrittenIntegrand*, Extended, Extended>> ends;
    for (const OwnStretch& stretch : range.stretches) {
      const bool is_cut =
          cuts_at_zero && order_at(stretch.from, {}, point) > 0 && order_at({}, stretch.to, point) > 0;
      ends.emplace_back(&stretch.integrand, stretch.from, is_cut ? Extended{} : stretch.to);
      if (is_cut) ends.emplace_back(&stretch.integrand, Extended{}, stretch.to);
    }
    if (cuts_at_zero && ends.size() == range.stretches.size()) return std::nullopt;
    Solution sum;
    for (const auto& [integrand, from, to] : ends) {
      const Solution primitive = antiderivative_for(*integrand, from, to, point);
      const auto first = limit_of(primitive.formula, from, 1, point),
                 last = limit_of(primitive.formula, to, -1, point);
      if (!first || !last) return std::nullopt;
      if (sum.notes.empty()) sum.notes = primitive.notes;
      if (request_.with_notes)
        sum.notes.push_back({"the difference of the limits of", {}, 0, primitive.formula, 0, {}});
      sum.formula = sum.formula + *last - *first;
    }
    return sum;
  }

  const WrittenIntegrand& integrand_;

  Extended from_, to_;
  const FormRequest& request_;
  ParameterDraws& draws_;
  std::map<std::string, Solution> symbolic_;
};

}  // namespace

DefiniteForm definite_form(const WrittenIntegrand& integrand, const Extended& from, const Extended& to,
                           const FormRequest& request, ParameterDraws& draws) {
  return DefiniteSolver(integrand, from, to, request, draws).run();
}

}  // namespace antideriv::detail
