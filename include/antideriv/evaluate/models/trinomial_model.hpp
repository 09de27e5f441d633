// u^m (a u^q + b u^n + c u^(2n-q))^p = u^m (u^q (a + b y + c y^2))^p with y = u^(n-q) and u linear in x.
#pragma once

#include <antideriv/evaluate/models/integrable.hpp>

#ifndef ANTIDERIV_COMPILED
#include <antideriv/kernel/one_sum.hpp>
#include <antideriv/kernel/one_trinomial.hpp>
#endif

namespace antideriv::detail {

template <class R>
struct TrinomialModel {
  using Real = R;
  static constexpr Features features{.high_degree = true, .waves = false};

  std::array<R, 3> coefficients;
  Twofold<R> m, q, gap, p;  ///< gap = n - q >= 0
  R offset, slope;

  [[nodiscard]] FloatSum<R> sum() const {
    FloatSum<R> sum;
    const Twofold<R> power = gap.hi == 0 ? Twofold<R>(1) : gap;
    sum.variable = {offset, slope, power, is_whole(power) ? (is_odd(power) ? -1 : 1) : 0};
    sum.terms.push_back({});
    auto& nodes = sum.terms[0].nodes;
    nodes.push_back({BaseKind::variable, {}, m});
    nodes.push_back({BaseKind::group, {}, p});
    nodes.push_back({BaseKind::variable, {}, q, Branch::principal, 1});
    if (gap.hi == 0) {
      nodes.push_back(polynomial_node<R>(
          {(Twofold<R>::sum(coefficients[0], coefficients[1]) + coefficients[2]).hi}, 1, 1));
    } else {
      nodes.push_back(polynomial_node<R>(coefficients, 1, 1));
    }
    return sum;
  }

  [[nodiscard]] KernelAnswer by_kernel(const KernelRequest& request) const {
    const bool is_usual = gap.hi != 0 && coefficients[0] != 0 && coefficients[2] != 0 &&
                          min(offset + slope * request.from, offset + slope * request.to) >= 0;
    if (!is_usual) return integrate_terms(sum(), request);
    return integrate_trinomial(coefficients, {m, q, p}, {offset, slope, gap}, request);
  }
};

#ifdef ANTIDERIV_COMPILED
extern template struct GeneralPath<TrinomialModel<double>>;
extern template Reduction<double> reduction_of<double>(const TrinomialModel<double>&, const double*,
                                                       const Resolution<double>&);
#endif

}  // namespace antideriv::detail
