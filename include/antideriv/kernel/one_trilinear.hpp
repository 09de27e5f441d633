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
  set_lines(term, lines);
  if (!cofactor.empty()) term.add_cofactor(cofactor.data(), cofactor.size(), 1);
  term.finish();
  KernelSum<double> sum;
  add_term_integral(term, EllipticPlan(term), request.from, request.to, request.limit_epsilon, {},
                    Side::whole_line, request.options, sum);
  return answer_of(sum);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
