#include "definite/gamma_forms.hpp"

namespace antideriv::detail {
namespace {

// Longer products are shorter as a gamma function.
constexpr int max_numeric_factors = 200, max_symbolic_factors = 6;

Exact rising_factorial(const Exact& x, int count) {
  Exact product = 1;
  for (int k = 0; k < count; ++k) product *= x + k;
  return product;
}

bool is_short_count(const Exact& count, const Exact& beside) {
  return count.is_whole() && count > 0 &&
         count <= (beside.is_rational() ? max_numeric_factors : max_symbolic_factors);
}

}  // namespace

Formula gamma_form(const Exact& p) {
  if (is_short_count(p, 1)) return rising_factorial(1, p.to_int() - 1);
  const Exact half(1, 2);
  if (!(p - half).is_whole() || abs(p) > max_numeric_factors) return Formula::call("gamma", {p});
  const int steps = (p - half).to_int();
  return power(Exact::pi(), half) * rising_factorial(half, steps) / rising_factorial(p, -steps);
}

Formula beta_form(const Exact& p, const Exact& q) {
  if (is_short_count(q, p)) return gamma_form(q) / rising_factorial(p, q.to_int());
  if (is_short_count(p, q)) return beta_form(q, p);
  if (!is_short_count(p + q, p)) return Formula::call("beta", {p, q});
  // DLMF 5.5.3
  const Exact whole = p.floor();
  return Exact::pi() * power(Exact(-1), whole) / sin(Exact::pi() * (p - whole)) *
         rising_factorial(1 - p, (p + q).to_int() - 1) / gamma_form(p + q);
}

}  // namespace antideriv::detail
