// How a root of a base B moves with B's k-th coefficient: dy = -y^k / B'(y).
#pragma once

#include <antideriv/evaluate/models/sum_model.hpp>

namespace antideriv::detail {

/// The sum of 1 / B over the bases under a logarithm or a power that is no polynomial. It is singular at
/// their roots, also where the integrand's powers cancel.
template <class R>
FloatSum<R> singular_reciprocals(const FloatSum<R>& sum) {
  FloatSum<R> reciprocals{sum.variable, {}, {}};
  for (const FloatTerm<R>& term : sum.terms) {
    for (std::size_t n = 0; n < term.nodes.size(); ++n) {
      const auto& node = term.nodes[n];
      if (node.kind != BaseKind::variable && node.coefficients.size() < 2) continue;
      for (std::size_t up = n; up != no_parent; up = term.nodes[up].parent) {
        const Twofold<R>& exponent = term.nodes[up].exponent;
        if (exponent.hi < 0 || !is_whole(exponent) || term.nodes[up].logarithms > 0) {
          reciprocals.terms.emplace_back().nodes.push_back({node.kind, node.coefficients, -1});
        } else if (exponent.hi != 0) {
          continue;
        }
        break;
      }
    }
  }
  return reciprocals;
}

/// Sums to be evaluated at a point.
template <class R>
struct MovingRoot {
  FloatSum<R> reciprocal;  ///< 1 / B, which is singular at B's roots.
  FloatSum<R> velocity;    ///< That of x, which is singular at a multiple root.
  FloatSum<R> others;      ///< The terms in which B is not singular, times the velocity.

  /// Nothing unless the number is a coefficient of a base whose roots are singular points.
  static std::optional<MovingRoot> of(const FloatSum<R>& sum, int number) {
    const FloatSum<R> empty{sum.variable, {}, {}};
    MovingRoot root{empty, empty, empty};
    for (const FloatTerm<R>& term : sum.terms) {
      bool is_singular = false;
      for (std::size_t n = 0; n < term.nodes.size() && !is_singular; ++n) {
        const auto& node = term.nodes[n];
        const std::optional<std::size_t> k = node.origin.index_of(number, node.coefficients.size());
        if (!k || node.coefficients.size() < 2) continue;
        const Twofold<R> exponent = snap_to_whole(total_exponent(term, n));
        is_singular = exponent.hi < 0 || !is_whole(exponent) || term.nodes[top_of(term, n)].logarithms > 0;
        if (is_singular && root.velocity.terms.empty())
          root.take_base({node.coefficients.begin(), node.coefficients.end()}, *k);
      }
      if (!is_singular) root.others.terms.push_back(term);
    }
    if (root.velocity.terms.empty()) return std::nullopt;
    for (FloatTerm<R>& term : root.others.terms) {
      for (const auto& node : root.velocity.terms[0].nodes) term.nodes.push_back(node);
    }
    return root;
  }

 private:
  void take_base(const std::vector<R>& base, std::size_t k) {
    reciprocal.terms.emplace_back().nodes.push_back(polynomial_node<R>(base, -1));
    const auto& variable = velocity.variable;
    std::vector<R> monomial(k + 1), slope(base.size() - 1);
    monomial.back() = (-1 / (variable.power * variable.slope)).hi;
    for (std::size_t j = 1; j < base.size(); ++j) slope[j - 1] = base[j] * static_cast<R>(j);
    auto& nodes = velocity.terms.emplace_back().nodes;
    nodes.push_back(polynomial_node<R>(monomial, 1));
    nodes.push_back(polynomial_node<R>(slope, -1));
    if (!(variable.power == 1)) nodes.push_back({BaseKind::variable, {}, 1 - variable.power});
  }
};

}  // namespace antideriv::detail
