#pragma once

#include <antideriv/evaluate/models/integrable.hpp>
#include <antideriv/exponent.hpp>

#ifndef ANTIDERIV_COMPILED
#include <antideriv/kernel/one_trilinear.hpp>
#endif

namespace antideriv::detail {

template <class R>
struct TrilinearModel {
  using Real = R;
  static constexpr Features features{.high_degree = false, .waves = false};

  static constexpr int exponent_count = 3;

  ThreeLines<R> lines;
  std::vector<R> cofactor;  ///< Empty stands for 1.

  [[nodiscard]] FloatSum<R> sum() const {
    FloatSum<R> sum;
    sum.terms.push_back({});
    auto& nodes = sum.terms[0].nodes;
    for (std::size_t j = 0; j < 3; ++j)
      nodes.push_back(polynomial_node<R>(lines.bases[j], lines.exponents[j]));
    if (!cofactor.empty()) nodes.push_back(polynomial_node<R>(cofactor, 1));
    for (int j = 0; j < static_cast<int>(nodes.size()); ++j) {
      auto& node = nodes[static_cast<std::size_t>(j)];
      node.origin = {3 * j, static_cast<int>(node.coefficients.size()), j < exponent_count ? j : -1};
    }
    return sum;
  }

  [[nodiscard]] std::size_t number_count() const { return 9 + cofactor.size(); }

  template <class T>
  void set(std::size_t number, const T& value) {
    if (number < 9 && number % 3 == 2) {
      lines.exponents[number / 3] = held(Exponent<T>(value));
    } else {
      (number < 9 ? lines.bases[number / 3][number % 3] : cofactor[number - 9]) = static_cast<R>(value);
    }
  }
  void shift(std::size_t exponent, int whole) { lines.exponents[exponent] += whole; }
  void finish() {}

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
