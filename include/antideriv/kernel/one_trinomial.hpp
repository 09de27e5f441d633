// The kernel's input for one trinomial integral where u >= 0.
#pragma once

#include <antideriv/kernel/integrate.hpp>
#include <antideriv/kernel/roots.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <int>
[[ANTIDERIV_FLATTEN]] KernelAnswer integrate_trinomial(const std::array<double, 3>& c,
                                                       const TrinomialExponents& exponents,
                                                       const Variable<double, Twofold<double>>& variable,
                                                       const KernelRequest& request) {
  const auto& [m, q, p] = exponents;
  KernelTerm<double, TrinomialShape> term;
  // The sum of the exponents is exact for small ones only.
  term.is_refused = !(abs(m.hi) < 1e3 && least_u(request.from, request.to, variable) >= 0);
  term.coefficient = 1 / (variable.slope * variable.power.hi);
  ExponentSum<double> of_u;
  of_u.add(m.hi, m.lo);
  of_u.add(q.hi * p.hi, std::fma(q.hi, p.hi, -(q.hi * p.hi)) + (q.hi * p.lo + q.lo * p.hi));
  const Twofold<double> of_y = exponent_of_y(of_u, variable.power);
  const bool is_cofactor = is_small_whole(p);
  const Twofold<double> own = is_cofactor ? 0 : p;
  set_roots(term.exponent, {0, of_y.hi, own.hi, own.hi});
  set_roots(term.exponent_low, {0, of_y.lo, own.lo, own.lo});
  term.lines = 0b10;
  term.bases = term.principal = is_cofactor ? 0b10 : 0b110;
  if (is_cofactor) {
    set_roots(term.offset, {1, 0, 1, 1});
    set_roots(term.slope, {0, 1, 0, 0});
    term.add_cofactor(c.data(), c.size(), static_cast<int>(p.hi));
  } else {
    const QuadraticRoots<double> roots(c.data(), request.resolution);
    set_roots(term.offset, {1, 0, roots.offsets[0].hi, roots.offsets[1].hi});
    set_roots(term.slope, {0, 1, 2 * c[2], 2 * c[2]});
    set_roots(term.height, {0, 0, roots.height, roots.height});
    term.has_pairs = roots.height > 0;
    term.has_low_roots = !term.has_pairs;
    if (term.has_low_roots) set_roots(term.low, {0, 0, roots.offsets[0].lo, roots.offsets[1].lo});
    term.degree[2] = 2;
    term.lead[2] = 0.25 / c[2];
    term.has_negative_factor = c[2] < 0;
    term.is_refused = term.is_refused || !roots.is_good;
  }
  term.finish();
  KernelSum<double> sum;
  add_term_integral(term, EllipticPlan(term), request.from, request.to, request.limit_epsilon, variable,
                    Side::positive, request.options, sum);
  return answer_of(sum);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
