#include "definite/elliptic_forms.hpp"

#include "definite/simplest.hpp"

namespace antideriv::detail {

// Three lines v + x with half-integer powers; DLMF 19.16.1, 19.16.2 and 19.16.5. The finite part of the
// integral of v + z over their square roots is 2 (z - x) (z - y) RD / 3 - 2 sqrt(x y / z).
std::optional<Formula> symmetric_elliptic(const EulerWeight& weight, ParameterPoint& point) {
  Product<Exact> product = weight.rest;
  if (!weight.p.is_whole() || weight.p < 1 || weight.p.rough() + total_power(product) > max_euler_terms)
    return std::nullopt;
  product.numerator = product.numerator * ExactPolynomial::monomial(1, weight.p.to_int() - 1);
  std::vector<Exact> x;
  for (const Factor<Exact>& factor : product.factors) {
    if (factor.base.degree() > 1 || !(factor.exponent * 2).is_whole()) return std::nullopt;
    if (!factor.exponent.is_whole()) x.push_back(1 / factor.base[1]);
  }
  if (x.size() != 3) return std::nullopt;
  const Reduced<Exact> reduced = reduce(prepared_for_reduction(product));
  const Terminals<Exact> terminals = split_poles(reduced.rest);
  const ExactPolynomial& line = terminals.polynomial;
  Formula poles;
  for (const auto& pole : terminals.poles) {
    const Exact p = 1 / reduced.rest.factors[pole.factor].base[1];
    poles = poles + 2 * pole.numerator[0] * p / 3 * Formula::call("elliprj", {x[0], x[1], x[2], p});
  }
  std::optional<Formula> best;
  for (int turn = 0; turn < 3; ++turn, std::rotate(x.begin(), x.begin() + 1, x.end())) {
    const Formula sum =
        2 * (line[0] - line[1] * x[2]) * Formula::call("elliprf", {x[0], x[1], x[2]}) +
        2 * line[1] * (x[2] - x[0]) * (x[2] - x[1]) / 3 * Formula::call("elliprd", {x[0], x[1], x[2]});
    const Formula next = weight.constant * point.power(x[0] * x[1] * x[2], Exact(1, 2)) * (sum + poles) -
                         weight.constant * (2 * line[1] * x[0] * x[1] + reduced.algebraic[0]);
    if (!best || is_simpler(next, *best)) best = next;
  }
  return best;
}

// The algebraic part has half-integer powers at both ends, and so no finite part. DLMF 19.2.8.
std::optional<Formula> complete_elliptic(const EulerWeight& weight, const Exact& q) {
  Product<Exact> product = weight.rest;
  product.factors.push_back({{0, 1}, weight.p - 1});
  product.factors.push_back({{1, -1}, q - 1});
  std::vector<Exact> slopes;
  for (const Factor<Exact>& factor : product.factors) {
    if (factor.base.degree() > 1 || !(factor.exponent * 2).is_whole()) return std::nullopt;
    if (!factor.exponent.is_whole()) slopes.push_back(factor.base[1]);
  }
  if (slopes.size() != 3 || weight.p.is_whole() || q.is_whole() || total_power(product) > max_euler_terms)
    return std::nullopt;
  const Exact m = -slopes[0];
  const Product<Exact> rest = reduce(prepared_for_reduction(product)).rest;
  const Terminals<Exact> terminals = split_poles(rest);
  const Exact second = terminals.polynomial[1] / m;
  Formula sum = (terminals.polynomial[0] + second) * Formula::call("elliptic_k", {m}) -
                second * Formula::call("elliptic_e", {m});
  for (const auto& pole : terminals.poles)
    sum = sum + pole.numerator[0] * Formula::call("elliptic_pi", {-rest.factors[pole.factor].base[1], m});
  return 2 * weight.constant * sum;
}

}  // namespace antideriv::detail
