#include "reduce/conditions.hpp"

#include "formula/expression_of.hpp"
#include "reduce/candidates.hpp"

namespace antideriv::detail {
namespace {

using Trial = Trials::Trial;

// The draws that must pass in a row. A formula without functions and radicals has no branch to get wrong, and
// the region that a condition from the formula itself cuts off is the least likely to be the whole fault.
constexpr std::size_t draws_for_rational = 4;
constexpr std::size_t draws_without_failure = 64;
constexpr std::size_t draws_after_failure = 96;
constexpr std::size_t draws_after_other_condition = 160;
// A region in which fewer than one draw in so many has a trial is too small to be tested.
constexpr std::size_t max_draws_per_admitted = 24;
constexpr std::size_t max_conditions = 12;
constexpr std::size_t draws_per_sign_pattern = 12;
// Preferences among conditions that all pass: the weights of a complex integrand and of negative parameters.
constexpr double complex_weight = 0.02;
constexpr double negative_weight = 0.1;

struct Candidate {
  Formula formula;
  Program::Slot slot;
  bool is_natural;
  std::size_t size;
};

bool has_branches(const Expression& tree) {
  return has_node(tree, [](const Expression& node) {
    return node.kind == Expression::Kind::call ||
           (node.kind == Expression::Kind::power &&
            !(node.operands[1].kind == Expression::Kind::number && node.operands[1].number.is_whole()));
  });
}

class ConditionSearch {
 public:
  ConditionSearch(const Formula& formula, const std::string& bound_name, Trials& trials)
      : trials_(trials), how_{bound_name} {
    const Expression tree = expression_of(formula, how_);
    formula_ = trials.add(tree);
    first_draws_ = !has_branches(tree)
                       ? draws_for_rational
                       : std::min(draws_without_failure, draws_per_sign_pattern << std::min<std::size_t>(
                                                             trials.parameter_count(), 8));
  }

  void add_candidate(const Formula& formula, bool is_natural) {
    const Expression tree = expression_of(formula, how_);
    const Program::Slot slot = trials_.add(tree);
    const auto is_same = [&](const Candidate& known) { return known.slot == slot; };
    if (has_symbol(tree) && std::none_of(candidates_.begin(), candidates_.end(), is_same))
      candidates_.push_back({formula, slot, is_natural, leaf_count(tree)});
  }

  /// False if there is no candidate.
  bool choose_all() {
    for (std::size_t i = 0; i < candidates_.size() && i < max_conditions; ++i) chosen_.push_back(i);
    return !chosen_.empty();
  }

  /// Makes draws until enough in a row pass, and adds a condition at each failure. False if none helps.
  template <class AddOthers>
  bool settle(const AddOthers& add_other_candidates) {
    for (std::size_t passed = 0, tried = 0; passed < needed_draws();) {
      if (++tried > max_draws_per_admitted * (passed + 8)) return passed >= first_draws_ / 4 + 1;
      const std::vector<Trial> admitted = admitted_in(drawn_++, chosen_);
      if (count(admitted, Outcome::fails) == 0) {
        passed += count(admitted, Outcome::passes) > 0 ? 1 : 0;
        continue;
      }
      // The choice needs a view of every sign.
      drawn_ = std::max(drawn_, min_draws_for_choice);
      passed = tried = 0;
      while (count(admitted_under(chosen_), Outcome::fails) > 0) {
        if (chosen_.size() == max_conditions) return false;
        if (choose(true)) continue;
        if (!std::exchange(has_other_candidates_, true)) add_other_candidates();
        if (!choose(false)) return false;
      }
    }
    return true;
  }

  /// Drops each condition without which no trial fails.
  bool prune() {
    const std::size_t before = chosen_.size();
    for (std::size_t i = 0; i < chosen_.size() && chosen_.size() > 1;) {
      const std::vector<Trial> admitted = sample_under(without(i));
      const bool is_needed =
          std::any_of(admitted.begin(), admitted.end(), [&](const Trial& trial) { return fails(trial); });
      if (is_needed) {
        ++i;
      } else {
        chosen_ = without(i);
      }
    }
    return chosen_.size() < before;
  }

  Conditions result() {
    Conditions result;
    std::sort(chosen_.begin(), chosen_.end());
    for (std::size_t i = 0; i < chosen_.size(); ++i) {
      const Candidate& condition = candidates_[chosen_[i]];
      result.positive.push_back(condition.formula);
      if (trials_.has_variable(condition.slot) && may_be_negative(i))
        result.either_sign.push_back(condition.formula);
    }
    if (chosen_.empty()) return result;
    std::vector<Trial> all;
    for (std::size_t draw = 0; draw < min_draws_for_choice; ++draw)
      all.insert(all.end(), trials_.of_draw(draw).begin(), trials_.of_draw(draw).end());
    result.coverage = weight(admitted_of(all, chosen_)) / weight(all);
    result.jumps_at_root =
        std::any_of(all.begin(), all.end(), [&](const Trial& trial) { return trial.root && fails(trial); });
    return result;
  }

 private:
  static constexpr std::size_t min_draws_for_choice = 24;

  [[nodiscard]] std::size_t needed_draws() const {
    const auto is_natural = [&](std::size_t i) { return candidates_[i].is_natural; };
    return chosen_.empty() ? first_draws_
           : std::all_of(chosen_.begin(), chosen_.end(), is_natural)
               ? std::min(draws_after_failure, 2 * first_draws_)
               : std::min(draws_after_other_condition, 6 * first_draws_);
  }

  [[nodiscard]] std::vector<std::size_t> without(std::size_t i) const {
    std::vector<std::size_t> rest = chosen_;
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(i));
    return rest;
  }

  bool fails(const Trial& trial) { return trials_.outcome(trial, formula_) == Outcome::fails; }

  // A sample of what the conditions admit: all of the first draws, and those that have failed.
  std::vector<Trial> sample_under(const std::vector<std::size_t>& conditions) {
    std::vector<Trial> all = failures_;
    for (std::size_t draw = 0; draw < std::min(drawn_, draws_after_failure); ++draw)
      all.insert(all.end(), trials_.of_draw(draw).begin(), trials_.of_draw(draw).end());
    return admitted_of(all, conditions);
  }

  std::size_t count(const std::vector<Trial>& trials, Outcome outcome) {
    return static_cast<std::size_t>(std::count_if(trials.begin(), trials.end(), [&](const Trial& trial) {
      return trials_.outcome(trial, formula_) == outcome;
    }));
  }

  std::vector<Trial> admitted_of(std::vector<Trial> trials, const std::vector<std::size_t>& conditions) {
    for (const std::size_t i : conditions)
      std::erase_if(trials,
                    [&](const Trial& trial) { return trials_.sign(trial, candidates_[i].slot) != 1; });
    return trials;
  }

  std::vector<Trial> admitted_in(std::size_t draw, const std::vector<std::size_t>& conditions) {
    for (const std::size_t i : conditions) {
      if (!trials_.has_variable(candidates_[i].slot) && !trials_.holds_at(draw, candidates_[i].slot))
        return {};
    }
    return admitted_of(trials_.of_draw(draw), conditions);
  }

  std::vector<Trial> admitted_under(const std::vector<std::size_t>& conditions) {
    std::vector<Trial> all;
    for (std::size_t draw = 0; draw < drawn_; ++draw) {
      const std::vector<Trial> next = admitted_in(draw, conditions);
      all.insert(all.end(), next.begin(), next.end());
    }
    return all;
  }

  // What users ask for most is a real integrand with positive parameters.
  double weight(const Trial& trial) {
    return (trials_.is_real(trial) ? 1 : complex_weight) *
           (negative_weight + std::pow(trials_.positive_share(trial), 3));
  }

  double weight(const std::vector<Trial>& trials) {
    double sum = 0;
    for (const Trial& trial : trials) sum += weight(trial);
    return sum;
  }

  // The candidate that excludes most failures and keeps most of the rest.
  bool choose(bool natural_only) {
    const std::vector<Trial> admitted = admitted_under(chosen_);
    std::vector<double> weights;
    weights.reserve(admitted.size());
    for (const Trial& trial : admitted)
      weights.push_back(trials_.outcome(trial, formula_) == Outcome::passes ? weight(trial) : 0);
    std::copy_if(admitted.begin(), admitted.end(), std::back_inserter(failures_),
                 [&](const Trial& trial) { return fails(trial); });
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    double best_score = 0;
    std::size_t best = 0;
    for (std::size_t i = 0; i < candidates_.size(); ++i) {
      if (natural_only && !candidates_[i].is_natural) continue;
      double excluded = 0;
      double kept = 0;
      for (std::size_t t = 0; t < admitted.size(); ++t) {
        const bool holds = trials_.sign(admitted[t], candidates_[i].slot) == 1;
        excluded += !holds && fails(admitted[t]) ? 1 : 0;
        kept += holds ? weights[t] / total : 0;
      }
      if (natural_only && kept < min_kept_by_natural) continue;
      const double score = excluded * kept / std::log(8.0 + static_cast<double>(candidates_[i].size));
      if (score > best_score) std::tie(best_score, best) = std::pair(score, i);
    }
    if (best_score > 0) chosen_.push_back(best);
    return best_score > 0;
  }

  // A radicand that is negative wherever the integrand is real must not be asked to be positive.
  static constexpr double min_kept_by_natural = 0.1;

  bool may_be_negative(std::size_t i) {
    const Program::Slot slot = candidates_[chosen_[i]].slot;
    std::vector<Trial> negative = sample_under(without(i));
    std::erase_if(negative, [&](const Trial& trial) { return trials_.sign(trial, slot) != -1; });
    const auto real = std::count_if(negative.begin(), negative.end(),
                                    [&](const Trial& trial) { return trials_.is_real(trial); });
    return 2 * static_cast<std::size_t>(real) > negative.size() &&
           static_cast<std::size_t>(real) > first_draws_ / 2 &&
           std::none_of(negative.begin(), negative.end(), [&](const Trial& trial) { return fails(trial); });
  }

  Trials& trials_;
  ExpressionOptions how_;
  Program::Slot formula_ = 0;
  std::size_t first_draws_ = 0;
  std::size_t drawn_ = 0;
  std::vector<Candidate> candidates_;
  bool has_other_candidates_ = false;
  std::vector<std::size_t> chosen_;
  std::vector<Trial> failures_;
};

}  // namespace

std::optional<Conditions> conditions_for(const Formula& formula, const std::vector<Formula>& natural,
                                         const std::vector<Formula>& unknowns, const std::string& bound_name,
                                         Trials& trials) {
  if (formula.is_zero()) return Conditions();
  // The greedy choice may run into a corner. It then starts again with each function's argument off its cut.
  for (const bool avoids_cuts : {false, true}) {
    ConditionSearch search(formula, bound_name, trials);
    for (const Formula& distance : avoids_cuts ? distances_to_cuts(formula) : std::vector<Formula>())
      search.add_candidate(distance, false);
    if (avoids_cuts && !search.choose_all()) break;
    for (const Formula& radicand : natural) search.add_candidate(radicand, true);
    const auto add_others = [&] {
      for (const Formula& candidate : sign_candidates(formula, natural, unknowns))
        search.add_candidate(candidate, false);
    };
    if (search.settle(add_others) && (!search.prune() || search.settle(add_others))) return search.result();
  }
  return std::nullopt;
}

}  // namespace antideriv::detail
