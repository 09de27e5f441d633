// The kernel's input for one trilinear integral.
#pragma once

#include <antideriv/kernel/integrate.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <int>
[[ANTIDERIV_FLATTEN]] KernelAnswer integrate_trilinear(const ThreeLines<double>& lines,
                                                       std::span<const double> cofactor,
                                                       const KernelRequest& request) {
  KernelTerm<double, TrilinearShape> term;
  const auto& [bases, exponents] = lines;
  set_roots(term.offset, {1, bases[0][0], bases[1][0], bases[2][0]});
  set_roots(term.slope, {0, bases[0][1], bases[1][1], bases[2][1]});
  set_roots(term.exponent, {0, exponents[0].hi, exponents[1].hi, exponents[2].hi});
  set_roots(term.exponent_low, {0, exponents[0].lo, exponents[1].lo, exponents[2].lo});
  term.bases = term.lines = term.principal = 0b1110;
  term.coefficient = 1;
  if (!cofactor.empty()) term.add_cofactor(cofactor.data(), cofactor.size(), 1);
  term.finish();
  KernelSum<double> sum;
  add_term_integral(term, EllipticPlan(term), request.from, request.to, request.limit_epsilon, {},
                    Side::whole_line, request.options, sum);
  return answer_of(sum);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
