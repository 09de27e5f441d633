#pragma once

#include <antideriv/evaluate/models/integrable.hpp>

#ifndef ANTIDERIV_COMPILED
#include <antideriv/kernel/one_trilinear.hpp>
#endif

namespace antideriv::detail {

template <class R>
struct TrilinearModel {
  using Real = R;
  static constexpr Features features{.high_degree = false, .waves = false};

  ThreeLines<R> lines;
  std::vector<R> cofactor;  ///< Empty stands for 1.

  [[nodiscard]] FloatSum<R> sum() const {
    FloatSum<R> sum;
    sum.terms.push_back({});
    auto& nodes = sum.terms[0].nodes;
    for (std::size_t j = 0; j < 3; ++j)
      nodes.push_back(polynomial_node<R>(lines.bases[j], lines.exponents[j]));
    if (!cofactor.empty()) nodes.push_back(polynomial_node<R>(cofactor, 1));
    return sum;
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] KernelAnswer by_kernel(const KernelRequest& request) const {
    return integrate_trilinear(lines, cofactor, request);
  }
};

#ifdef ANTIDERIV_COMPILED
extern template struct GeneralPath<TrilinearModel<double>>;
extern template Reduction<double> reduction_of<double>(const TrilinearModel<double>&, const double*,
                                                       const Resolution<double>&);
#endif

}  // namespace antideriv::detail
