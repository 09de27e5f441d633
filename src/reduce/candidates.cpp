#include "reduce/candidates.hpp"

#include <set>

#include "exact/fraction.hpp"
#include "formula/expression_of.hpp"

namespace antideriv::detail {
namespace {

bool has_bound_root(const Formula& formula) {
  return formula.name() == Formula::bound_root().name() ||
         std::any_of(formula.operands().begin(), formula.operands().end(), has_bound_root);
}

std::vector<Formula> hypergeometric_arguments(const std::string& name, const std::vector<Formula>& in) {
  if (name == "hyper" || name == "humbert_phi1") return {in[name == "hyper" ? 2 : 3]};
  if (name == "appellf1") return {in[4], in[5]};
  return name == "lauricella_fd" ? in[3].operands() : std::vector<Formula>();
}

class CandidateList {
 public:
  std::vector<Formula> found;

  void add(const Formula& formula) {
    if (!has_bound_root(formula) && keys_.insert(formula.key()).second) found.push_back(formula);
  }

  void add_both_signs(const Formula& formula) {
    add(formula);
    add(formula.is_polynomial_in_x() ? Formula::polynomial(-formula.polynomial(), formula.name()) : -formula);
  }

  void search(const Formula& formula) {
    add_radicands(formula.number());
    for (const Exact& c : formula.polynomial().coefficients()) add_radicands(c);
    const std::vector<Formula>& in = formula.operands();
    if (formula.kind() == Formula::Kind::power && (!formula.number().is_whole() || formula.number() < 0))
      add_both_signs(in[0]);
    if (formula.kind() == Formula::Kind::root_sum)
      add_both_signs(formula.polynomial()[0] * formula.polynomial().lead());
    if (formula.kind() == Formula::Kind::call) add_for_call(formula.name(), in);
    for (const Formula& operand : in) search(operand);
  }

 private:
  void add_radicands(const Exact& number) {
    if (!number.has_symbols()) return;
    for (const auto& atom : number.fraction()->atoms) {
      if (!atom->argument.has_symbols()) continue;
      add_both_signs(atom->argument);
      add_radicands(atom->argument);
    }
  }

  void add_for_call(const std::string& name, const std::vector<Formula>& in) {
    if (name == "log" || name == "Ei" || name == "Ci") add_both_signs(in[0]);
    if (name == "atanh") add_both_signs(1 - in[0] * in[0]);
    if (name == "atan") add_both_signs(1 + in[0] * in[0]);
    for (const Formula& z : hypergeometric_arguments(name, in)) add(1 - z);
    for (std::size_t j = 0; name.starts_with("ellipr") && j < in.size(); ++j) add(in[j]);
  }

  std::set<std::string> keys_;
};

}  // namespace

std::vector<Formula> sign_candidates(const Formula& formula, const std::vector<Formula>& radicands,
                                     const std::vector<Formula>& unknowns) {
  CandidateList list;
  for (const Formula& unknown : unknowns) list.add_both_signs(unknown);
  for (const Formula& radicand : radicands) list.add_both_signs(radicand);
  for (const Exact& divisor : divisors_of(formula)) list.add_both_signs(divisor);
  list.search(formula);
  return list.found;
}

std::vector<Formula> distances_to_cuts(const Formula& formula) {
  CandidateList list;
  for (const Formula& z : hypergeometric_arguments(formula.name(), formula.operands())) list.add(1 - z);
  for (const Formula& operand : formula.operands()) {
    for (const Formula& distance : distances_to_cuts(operand)) list.add(distance);
  }
  return list.found;
}

}  // namespace antideriv::detail
