// One integral of a sum of products, term by term through the kernel.
#pragma once

#include <antideriv/kernel/direct/integrate.hpp>
#include <antideriv/kernel/integrate.hpp>
#include <antideriv/kernel/reader.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// Adds the terms from the first on to the sum.
template <int = 0>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] KernelAnswer integrate_on_roots(const FloatSum<double>& given,
                                                                          std::size_t first,
                                                                          const KernelRequest& request,
                                                                          RuleSum<double> before) {
  const auto& variable = given.variable;
  KernelSum<double> sum;
  sum.is_good = !given.defect;
  sum.has_rules = first > 0;
  sum.add(before, 1);
  for_each_side(variable, least_u(request.from, request.to, variable), [&](Side side) {
    for (std::size_t t = first; t < given.terms.size() && sum.is_good; ++t) {
      KernelTerm<double> term;
      sum.is_good = read_term(given.terms[t], variable, side, request.resolution, term);
      add_term_integral(term, EllipticPlan(term), request.from, request.to, request.limit_epsilon, variable,
                        side, request.options, sum);
    }
  });
  return answer_of(sum);
}

/// The terms that the direct path takes come first.
template <int = 0>
[[ANTIDERIV_NOINLINE]] KernelAnswer integrate_several(const FloatSum<double>& given,
                                                      const KernelRequest& request) {
  RuleSum<double> total;
  std::size_t t = 0;
  for (RuleSum<double> part;
       t < given.terms.size() && DirectProduct::integrate(given.terms[t], request, part); ++t)
    total.add(part);
  return t == given.terms.size() && t > 0 ? answer_of(total) : integrate_on_roots(given, t, request, total);
}

template <int>
KernelAnswer integrate_terms(const FloatSum<double>& given, const KernelRequest& request) {
  if constexpr (has_direct_path) {
    if (is_x(given.variable) && !given.defect && request.options.route != Route::closed_form) {
      if (given.terms.size() != 1) return integrate_several(given, request);
      if (RuleSum<double> total; DirectProduct::integrate(given.terms[0], request, total))
        return answer_of(total);
    }
  }
  return integrate_on_roots(given, 0, request, {});
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
