#pragma once

#include <antideriv/evaluate/integrable.hpp>
#include <antideriv/evaluate/quick_trilinear.hpp>

namespace antideriv::detail {

template <class R>
struct TrilinearModel {
  static constexpr Features features{.high_degree = false, .waves = false};

  std::array<R, 3> offsets, slopes;
  std::array<Twofold<R>, 3> exponents;
  std::vector<R> cofactor;  ///< Empty stands for 1.

  [[nodiscard]] FloatSum<R> sum() const {
    FloatSum<R> sum;
    sum.terms.push_back({});
    auto& nodes = sum.terms[0].nodes;
    for (std::size_t j = 0; j < 3; ++j)
      nodes.push_back(polynomial_node<R>({offsets[j], slopes[j]}, exponents[j]));
    if (!cofactor.empty()) nodes.push_back(polynomial_node<R>(cofactor, 1));
    return sum;
  }

  [[gnu::always_inline]] Quick<double> quick(double from, double to, const Request<R>& request,
                                             Method& method) const {
    const TrilinearPlan plan(exponents, cofactor.empty() ? 0 : static_cast<int>(cofactor.size()) - 1);
    if (!plan.is_quick) return no_quick_answer();
    return QuickTrilinear<double>::integrate(plan, {offsets, slopes, from, to}, cofactor, request.limit_grain,
                                             request.options.route, method);
  }
};

}  // namespace antideriv::detail
