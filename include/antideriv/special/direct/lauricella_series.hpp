// FD = sum (a)_k / (c)_k h_k, where sum h_k t^k = prod (1 - x_j t)^-b_j. With s_j the coefficients of that
// product times x_j / (1 - x_j t), (k + 1) h_(k+1) = sum b_j s_(j,k).
#pragma once

#include <antideriv/special/direct/series_numbers.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class V>
struct LauricellaLanes {
  V a, c;
  std::array<V, max_direct_arguments> b;
  std::array<Complex<V>, max_direct_arguments> x;
  std::size_t count;
};

template <class V, bool IsComplex, bool IsPrecise>
class LauricellaSeries {
  using Numbers = SeriesNumbers<V, IsComplex, IsPrecise>;
  using Real = typename Numbers::Real;
  using Number = typename Numbers::Number;

 public:
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] static SeriesAnswer<V> evaluate(const LauricellaLanes<V>& f) {
    V norm(0.0);
    V transformed_norm(0.0);
    V b_sizes(0.0);
    V norms(0.0);
    for (std::size_t j = 0; j < f.count; ++j) {
      const V own = Numbers::norm(f.x[j]);
      norm = max(norm, own);
      transformed_norm = max(transformed_norm, own / Numbers::norm({V(1.0) - f.x[j].re, f.x[j].im}));
      b_sizes += abs(f.b[j]);
      norms += own;
    }
    const V radius = root_of(min(norm, transformed_norm));
    const Mask<V> applies = radius < V(max_radius) && norms < V(max_norms) &&
                            abs(f.a) + abs(f.c) + b_sizes < V(Numbers::max_parameters);
    if (!any(applies)) return {V(0.0), V(0.0), V(no_estimate)};

    // FD(a; b; c; x) = prod (1 - x)^-b FD(c - a; b; c; x / (x - 1)), DLMF 16.16.2.
    const Mask<V> is_transformed = applies && transformed_norm < norm;
    const Pair<V> a = select_pair<V>(is_transformed, exact_sum(f.c, -f.a), Pair<V>(f.a));
    typename Numbers::Factor factor;
    std::array<Number, max_direct_arguments> x;
    std::array<Number, max_direct_arguments> s;
    std::array<V, max_direct_arguments> radii, bounds;
    for (std::size_t j = 0; j < f.count; ++j) {
      const Complex<Pair<V>> rest{exact_sum(V(1.0), select(is_transformed, -f.x[j].re, V(0.0))),
                                  Pair<V>(select(is_transformed, -f.x[j].im, V(0.0)))};
      if (any(is_transformed))
        factor.multiply(rest.re, rest.im, Pair<V>(select(is_transformed, -f.b[j], V(0.0))));
      const V sign = select(is_transformed, V(-1.0), V(1.0));
      x[j] = Numbers::number({Pair<V>(sign * f.x[j].re), Pair<V>(sign * f.x[j].im)}) *
             inverse(Numbers::number(rest));
      s[j] = Numbers::constant(0);
      radii[j] = root_of(Numbers::norm(f.x[j]) / Numbers::norm({rest.re.hi, rest.im.hi}));
      bounds[j] = V(0.0);
    }

    Number term = Numbers::constant(1);
    Number sum = term;
    // The sizes follow the recurrence of the absolute values, so they also bound how an error spreads.
    V size(1.0);
    V weighted(1.0);
    for (double k = 0;; ++k) {
      const Real step = inverse_of(Numbers::shifted(f.c, k) * Real(V(k + 1))) * Numbers::shifted(a, k);
      const Real ratio = step * Real(V(k + 1));
      Number next = Numbers::constant(0);
      const V step_size = abs(Numbers::rounded(step));
      V next_size(0.0);
      for (std::size_t j = 0; j < f.count; ++j) {
        const Number product = x[j] * (term + s[j]);
        next = next + product * Real(f.b[j]);
        const V bound = radii[j] * (size + bounds[j]) * step_size;
        next_size = mul_add(bound, abs(f.b[j]), next_size);
        bounds[j] = bound * V(k + 1);
        s[j] = product * ratio;
      }
      term = next * step;
      sum = sum + term;
      size = next_size;
      weighted = mul_add(size, V(k + 2), weighted);
      const Mask<V> goes_on = size > Numbers::size(sum) * V(Numbers::negligible);
      if (any(goes_on && applies) && k < max_terms) continue;
      // From here on the sizes fall at least by this ratio.
      const V below = f.c + V(k + 1);
      const Mask<V> has_ended =
          !goes_on && below > V(0.0) &&
          radius * max(V(k + 1) + abs(a.hi), below) * (V(k + 1) + b_sizes) < below * V(max_ratio * (k + 1));
      if (!any(applies && !has_ended) || k >= max_terms)
        return factor.times(sum, Numbers::series_error(weighted, sum, k), applies && has_ended);
    }
  }

 private:
  static constexpr double max_radius = 0.96, max_ratio = 0.985, max_terms = 3000;
  static constexpr double max_norms = 1e6;  // It also catches NaN.

  static Number inverse(const Number& z) {
    if constexpr (IsComplex) {
      return conj(z) * inverse_of(z.re * z.re + z.im * z.im);
    } else {
      return inverse_of(z);
    }
  }
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
