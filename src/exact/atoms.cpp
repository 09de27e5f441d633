// Takes an exact number apart by its atoms.
#include "exact/fraction.hpp"

namespace antideriv::detail {

std::string bracketed(const Exact& x) {
  return "(" + x.text() + ")";
}

bool leads_negative(const Exact& x) {
  return (x.is_rational() ? x : x.fraction()->numerator.monomials().front().coefficient).sign() < 0;
}

std::vector<std::pair<Exact, Atom>> take_linear_terms(Exact& x, Atom::Kind kind) {
  std::vector<std::pair<Exact, Atom>> terms;
  const auto is_of_kind = [&](const auto& atom) { return atom->kind == kind; };
  if (x.is_rational() || std::none_of(x.fraction()->atoms.begin(), x.fraction()->atoms.end(), is_of_kind) ||
      !(x.denominator() == 1))
    return terms;
  const Atoms atoms = x.fraction()->atoms;
  for (const auto& [coefficient, exponents] : x.fraction()->numerator.monomials()) {
    const auto own =
        static_cast<std::size_t>(std::find(exponents.begin(), exponents.end(), 1) - exponents.begin());
    const auto zeros = static_cast<std::size_t>(std::count(exponents.begin(), exponents.end(), 0));
    if (zeros + 1 != exponents.size() || own == exponents.size() || !is_of_kind(atoms[own])) continue;
    terms.emplace_back(coefficient, *atoms[own]);
    x += -coefficient * atom_power(*atoms[own]);
  }
  return terms;
}

Exact with_atoms(const Exact& x, const std::function<std::optional<Exact>(const Atom&)>& replacement) {
  if (x.is_rational()) return x;
  std::vector<Exact> values;
  bool changes = false;
  for (const auto& atom : x.fraction()->atoms) {
    std::optional<Exact> value = replacement(*atom);
    if (!value && (atom->kind == Atom::Kind::root || atom->kind == Atom::Kind::power)) {
      if (const Exact base = with_atoms(atom->argument, replacement); !(base == atom->argument))
        value = power(base, atom->kind == Atom::Kind::root ? Exact(1, atom->index) : atom->exponent);
    }
    changes = changes || value;
    values.push_back(value ? *value : atom_power(*atom));
  }
  const auto evaluated = [&](const Multivariate& polynomial) {
    Exact sum;
    for (auto [term, exponents] : polynomial.monomials()) {
      for (std::size_t i = 0; i < values.size(); ++i)
        term *= power(values[i], static_cast<slong>(exponents[i]));
      sum += term;
    }
    return sum;
  };
  return changes ? evaluated(x.fraction()->numerator) / evaluated(x.fraction()->denominator) : x;
}

}  // namespace antideriv::detail
