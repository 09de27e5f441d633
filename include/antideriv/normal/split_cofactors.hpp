// (1 + x) sqrt(1 + x^1000) is beyond the degree limit as it stands, but each of its two terms is not.
#pragma once

#include <antideriv/integrand/variable.hpp>
#include <antideriv/normal/weight.hpp>
#include <antideriv/number/limits.hpp>

namespace antideriv::detail {

constexpr int max_split_degree = 4096;

template <class R>
bool is_polynomial_factor(const Node<R, Twofold<R>>& node) {
  return node.kind == BaseKind::polynomial && node.parent == no_parent && node.logarithms == 0 &&
         node.exponent.hi > 0 && is_whole(node.exponent) &&
         node.exponent.hi * static_cast<int>(std::max<std::size_t>(node.coefficients.size(), 1)) <=
             max_split_degree;
}

/// The stride of the other bases, if one of them has a high degree and the polynomial factors spoil it;
/// else 1.
template <class R>
std::size_t hidden_stride(const FloatSum<R>& sum) {
  const auto is_long = [](const auto& node) { return node.coefficients.size() > max_cofactor_degree; };
  const auto has_long_base = [&](const FloatTerm<R>& term) {
    return std::any_of(term.nodes.begin(), term.nodes.end(), is_long);
  };
  if (std::none_of(sum.terms.begin(), sum.terms.end(), has_long_base)) return 1;
  FloatSum<R> others = sum;
  for (FloatTerm<R>& term : others.terms) {
    for (auto& node : term.nodes) {
      if (is_polynomial_factor(node)) node.coefficients.clear();
    }
  }
  return common_stride(others) > common_stride(sum) ? common_stride(others) : 1;
}

/// Multiplies each term's polynomial factors out, and makes a term of each class of powers modulo `stride`.
template <class R>
FloatSum<R> with_split_cofactors(const FloatSum<R>& sum, std::size_t stride) {
  FloatSum<R> split = sum;
  split.terms.clear();
  for (FloatTerm<R> term : sum.terms) {
    Polynomial<R> cofactor{R(1)};
    for (auto& node : term.nodes) {
      if (!is_polynomial_factor(node)) continue;
      const Polynomial<R> base(std::vector<R>(node.coefficients.begin(), node.coefficients.end()));
      cofactor = cofactor * whole_power(base, static_cast<int>(node.exponent.hi));
      node = {BaseKind::group, {}, 1};
    }
    const std::vector<R>& c = cofactor.coefficients();
    for (std::size_t first = 0; first < std::min(stride, c.size()); ++first) {
      Node<R, Twofold<R>> share{BaseKind::polynomial, {}, 1};
      for (std::size_t k = 0; k < c.size(); ++k)
        share.coefficients.push_back(k % stride == first ? c[k] : R(0));
      if (lowest_degree(share.coefficients) == c.size()) continue;
      split.terms.push_back(term);
      split.terms.back().nodes.push_back(share);
    }
  }
  return split;
}

}  // namespace antideriv::detail
