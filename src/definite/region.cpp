#include "definite/region.hpp"

#include "exact/fraction.hpp"
#include "formula/expression_of.hpp"
#include "reduce/candidates.hpp"
#include "reduce/trials.hpp"

namespace antideriv::detail {
namespace {

// So many draws are searched for those that a region admits. It needs the first number of passes if it has
// that many draws, and else the second. A condition is dropped only after the first number beyond it.
constexpr std::size_t searched_draws = 4000;
constexpr std::size_t wanted_passes = 32, min_passes = 6;
constexpr std::size_t max_added_conditions = 4;
// The proved values have 14 digits.
constexpr double definite_agreement = 1e-11;

class RegionSearch {
 public:
  RegionSearch(const Formula& formula, std::size_t origin, ParameterDraws& draws)
      : formula_(formula), slot_(slot_of(formula)), origin_(origin), draws_(draws) {}

  std::optional<std::vector<Formula>> run(const std::vector<Exact>& required, std::vector<Exact> assumed) {
    if (outcome(origin_) != Outcome::passes) return std::nullopt;
    if (draws_.values(origin_).empty()) return std::vector<Formula>();
    for (const std::string& name : draws_.parameters())
      assumed.push_back(Exact::symbol(name) * (draws_.values(origin_).at(name) < 0 ? -1 : 1));
    for (const Exact& condition : required) add(condition, true);
    for (const Exact& condition : assumed) add(condition, false);
    for (std::size_t added = 0;; ++added) {
      const Count count = tried(std::nullopt);
      if (!count.failure && count.passes >= min_passes) break;
      if (!count.failure || added == max_added_conditions || !exclude(*count.failure)) return std::nullopt;
    }
    // The longest first, so that a parameter's sign stays where it does as well.
    std::stable_sort(conditions_.begin(), conditions_.end(),
                     [](const Condition& a, const Condition& b) { return a.size < b.size; });
    for (std::size_t i = conditions_.size(); i-- > 0;) {
      if (conditions_[i].is_required) continue;
      if (const Count count = tried(i); !count.failure && count.passes == wanted_passes)
        conditions_.erase(conditions_.begin() + static_cast<std::ptrdiff_t>(i));
    }
    return without_implied();
  }

 private:
  struct Condition {
    Formula formula;
    Program::Slot slot;
    std::size_t size;
    bool is_required;
  };

  struct Count {
    std::size_t passes = 0;
    std::optional<std::size_t> failure;
  };

  Program::Slot slot_of(const Formula& formula) { return program_.add(expression_of(formula, {"@t"}), ""); }

  void add(const Formula& formula, bool is_required) {
    const Program::Slot slot = slot_of(formula);
    const auto is_same = [&](const Condition& known) { return known.slot == slot; };
    if (std::none_of(conditions_.begin(), conditions_.end(), is_same))
      conditions_.push_back({formula, slot, leaf_count(expression_of(formula, {})), is_required});
  }

  bool holds(Program::Slot slot, std::size_t draw) {
    const auto [known, is_new] = signs_.try_emplace({slot, draw});
    if (is_new) {
      const ComplexBall value = Evaluation(program_, draws_.values(draw), {.bits = 64}).at(slot, 0);
      known->second = value.im == 0 && value.re.is_positive();
    }
    return known->second;
  }

  Outcome outcome(std::size_t index) {
    const auto [known, is_new] = outcomes_.try_emplace(index, Outcome::unknown);
    if (!is_new) return known->second;
    const auto& [values, integral, fault] = draws_.integrated(index);
    if (!integral) {
      const bool has_no_value =
          fault && (fault->status() == Status::divergent || fault->status() == Status::domain);
      return known->second = has_no_value ? Outcome::fails : Outcome::unknown;
    }
    const ComplexBall value = Evaluation(program_, values, {.bits = 256}).at(slot_, 0);
    const bool agrees =
        is_finite(value) && !(Ball::of_double(definite_agreement) * abs(*integral) < abs(value - *integral));
    const bool is_accurate = abs(value).accurate_bits() > 40 || !abs(*integral).is_positive();
    return known->second = !agrees ? Outcome::fails : is_accurate ? Outcome::passes : Outcome::unknown;
  }

  bool is_complex(std::size_t draw) {
    const std::optional<ComplexBall>& integral = draws_.integrated(draw).integral;
    return integral && abs(integral->im).is_positive();
  }

  // The draws that meet each condition but the violated one.
  Count tried(std::optional<std::size_t> violated) {
    Count count;
    for (std::size_t draw = 0; draw < searched_draws && count.passes < wanted_passes && !count.failure;
         ++draw) {
      bool is_admitted = !violated || !holds(conditions_[*violated].slot, draw);
      for (std::size_t i = 0; i < conditions_.size() && is_admitted; ++i)
        is_admitted = i == violated || holds(conditions_[i].slot, draw);
      if (!is_admitted) continue;
      // Where a real integral turns complex, systems differ in the side of a cut that they take.
      if (outcome(draw) == Outcome::fails ||
          ((violated || !draws_.free().empty()) && is_complex(draw) && !is_complex(origin_)))
        count.failure = draw;
      if (outcome(draw) == Outcome::passes) ++count.passes;
    }
    return count;
  }

  // Beside those of any formula: what keeps a parameter of Legendre's integrals below 1.
  [[nodiscard]] std::vector<Formula> candidates() const {
    std::vector<Formula> found = sign_candidates(formula_, {}, {});
    const std::function<void(const Formula&)> search = [&](const Formula& part) {
      if (part.name().starts_with("elliptic_")) found.push_back(1 - part.operands().back());
      if (part.name() == "elliptic_pi") found.push_back(1 - part.operands().front());
      std::for_each(part.operands().begin(), part.operands().end(), search);
    };
    search(formula_);
    return found;
  }

  // Adds the candidate that parts the failure from the origin and then lets most draws pass.
  bool exclude(std::size_t failure) {
    std::optional<Formula> best;
    std::size_t most = 0;
    for (const Formula& candidate : candidates()) {
      const auto is_free = [&](const Expression& node) {
        return std::count(draws_.free().begin(), draws_.free().end(), node.name) > 0;
      };
      if (has_node(expression_of(candidate, {}), is_free)) continue;
      if (const Program::Slot slot = slot_of(candidate); holds(slot, failure) || !holds(slot, origin_))
        continue;
      add(candidate, false);
      if (const std::size_t passes = tried(std::nullopt).passes; !best || passes > most)
        std::tie(best, most) = std::pair(candidate, passes);
      conditions_.pop_back();
    }
    if (best) add(*best, false);
    return best.has_value();
  }

  // In rising size, each without the factors that those before it make positive.
  [[nodiscard]] std::vector<Formula> without_implied() const {
    std::vector<Exact> known;
    std::vector<Formula> listed;
    for (const Condition& condition : conditions_) {
      if (condition.formula.kind() != Formula::Kind::number) {
        listed.push_back(condition.formula);
        continue;
      }
      const auto is_known = [&](const Exact& x) { return is_evidently_positive(x, known); };
      const Factored parts = factored(condition.formula.number());
      Exact rest = parts.unit.sign();
      for (const auto& [factor, count] : parts.factors)
        rest *= power(is_known(factor) ? 1 : is_known(-factor) ? -1 : factor, std::abs(count));
      if (!rest.has_symbols() || is_known(rest)) continue;
      known.push_back(rest);
      listed.emplace_back(rest);
    }
    return listed;
  }

  Program program_;
  Formula formula_;
  Program::Slot slot_;
  std::size_t origin_;
  ParameterDraws& draws_;
  std::vector<Condition> conditions_;
  std::map<std::pair<Program::Slot, std::size_t>, bool> signs_;
  std::map<std::size_t, Outcome> outcomes_;
};

}  // namespace

ParameterDraws::ParameterDraws(std::vector<std::string> parameters, ProvedIntegral proved,
                               std::vector<std::string> free)
    : parameters_(std::move(parameters)),
      free_(std::move(free)),
      proved_(std::move(proved)),
      random_(1) {}  // NOLINT(cert-msc51-cpp): the same question must get the same answer.

// Sizes from 1/8 to 8 with 20 bits after the point, so that no sum of a few is whole.
const ParameterValues& ParameterDraws::values(std::size_t index) {
  while (draws_.size() <= index) {
    ParameterValues values;
    for (const std::string& name : parameters_) {
      const std::uint64_t bits = random_();
      const double size = std::exp2(17 + 6 * std::ldexp(static_cast<double>(bits >> 40U), -24));
      values[name] = std::ldexp(std::round(size), -20) * (draws_.size() % 2 == 1 && bits % 3 == 0 ? -1 : 1);
    }
    for (const std::string& name : free_)
      values[name] = std::ldexp(static_cast<double>(random_() >> 41U), -20);
    draws_.push_back({values});
  }
  return draws_[index].values;
}

const ParameterDraws::Draw& ParameterDraws::integrated(std::size_t index) {
  static_cast<void>(values(index));
  Draw& draw = draws_[index];
  try {
    if (!draw.integral && !draw.fault) draw.integral = proved_(draw.values);
  } catch (const Error& error) {
    draw.fault = error;
  }
  return draw;
}

std::optional<std::vector<Formula>> region_of(const Formula& formula, const std::vector<Exact>& required,
                                              const std::vector<Exact>& assumed, std::size_t origin,
                                              ParameterDraws& draws) {
  return RegionSearch(formula, origin, draws).run(required, assumed);
}

}  // namespace antideriv::detail
