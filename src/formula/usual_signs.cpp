#include "formula/usual_signs.hpp"

#include "exact/fraction.hpp"

namespace antideriv::detail {

int usual_sign(const Exact& x) {
  if (!x.has_symbols()) return x.sign();
  const Factored parts = factored(x);
  int sign = parts.unit.sign();
  for (const auto& [factor, count] : parts.factors) sign *= count % 2 == 0 ? 1 : factor.formal_sign();
  return sign;
}

bool is_surely_negative(const Exact& x) {
  const auto has_one_sign = [](const std::pair<Exact, int>& factor) {
    if (factor.second % 2 == 0 || !factor.first.has_symbols()) return true;
    const auto monomials = factor.first.fraction()->numerator.monomials();
    return std::all_of(monomials.begin(), monomials.end(),
                       [](const auto& own) { return own.coefficient > 0; });
  };
  if (usual_sign(x) >= 0) return false;
  const Factored parts = factored(x);
  return std::all_of(parts.factors.begin(), parts.factors.end(), has_one_sign);
}

Formula usual_root(const Exact& x, int index) {
  const Exact share(1, static_cast<ulong>(index));
  if (!x.has_symbols()) return raised(abs(x), share);
  const Factored parts = factored(x);
  Formula root = raised(abs(parts.unit), share);
  for (const auto& [factor, count] : parts.factors) {
    const Fraction* own = factor.fraction();
    const bool is_root = own != nullptr && own->atoms.size() == 1 &&
                         own->atoms[0]->kind == Atom::Kind::root && factor == atom_power(*own->atoms[0]);
    root = root * (is_root ? raised(own->atoms[0]->argument, share * Exact(count, own->atoms[0]->index))
                           : raised(factor * factor.formal_sign(), share * count));
  }
  return root;
}

}  // namespace antideriv::detail
