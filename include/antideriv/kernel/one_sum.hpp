// One integral of a sum of products, term by term through the kernel.
#pragma once

#include <antideriv/kernel/integrate.hpp>
#include <antideriv/kernel/reader.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <int>
[[ANTIDERIV_FLATTEN]] KernelAnswer integrate_terms(const FloatSum<double>& given,
                                                   const KernelRequest& request) {
  const auto& variable = given.variable;
  KernelSum<double> sum;
  sum.is_good = !given.defect;
  for_each_side(variable, least_u(request.from, request.to, variable), [&](Side side) {
    for (std::size_t t = 0; t < given.terms.size() && sum.is_good; ++t) {
      KernelTerm<double> term;
      sum.is_good = read_term(given.terms[t], variable, side, request.resolution, term);
      add_term_integral(term, EllipticPlan(term), request.from, request.to, request.limit_epsilon, variable,
                        side, request.options, sum);
    }
  });
  return answer_of(sum);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
