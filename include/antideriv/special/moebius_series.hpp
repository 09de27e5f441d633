// The inner loop of the fast series: the Taylor coefficients c_k of W, where D W' = M W, against the moments
// of (1 + t)^alpha on [-1, 1].
#pragma once

#include <antideriv/core/lanes.hpp>

namespace antideriv::detail {

constexpr std::size_t most_quick_terms = 160;
inline constexpr auto reciprocals =
    tabulate<most_quick_terms + 32>([](double k) { return k == 0 ? 0 : 1 / k; });

/// c_k = sum_i (p_i / k - d_i) c_(k-1-i), for D = 1 + sum d_i t^(i+1) and M + D' = sum p_i t^i.
template <class V, std::size_t Order>
struct QuickRecurrence {
  std::array<V, Order> d;
  std::array<V, Order> p;

  /// Takes in a factor (1 + a t + b t^2)^(shifted - 1), after factors of total degree `Used`.
  template <std::size_t Used, std::size_t Degree>
  [[gnu::always_inline]] void multiply(const V& a, const V& b, const V& shifted) {
    const auto old_d = d;
    const auto old_p = p;
    const std::array<V, 2> base{a, b};
    const std::array<V, 2> slope{shifted * a, shifted * (b + b)};
#pragma GCC unroll 16
    for (std::size_t i = 0; i < Used + Degree; ++i) {
      V new_d = i < Used ? old_d[i] : V(0.0);
      V new_p = i < Used ? old_p[i] : V(0.0);
#pragma GCC unroll 2
      for (std::size_t j = 0; j < Degree; ++j) {
        if (i == j) {
          new_d = i < Used ? new_d + base[j] : base[j];
          new_p = i < Used ? new_p + slope[j] : slope[j];
        } else if (i > j && i - j - 1 < Used) {
          new_d = mul_add(base[j], old_d[i - j - 1], new_d);
          new_p = mul_add(base[j], old_p[i - j - 1], mul_add(slope[j], old_d[i - j - 1], new_p));
        }
      }
      d[i] = new_d;
      p[i] = new_p;
    }
  }
};

template <class V>
struct QuickSeries {
  V sum;   ///< sum c_k m_k, with m_k = 2^(-alpha-1) integral of (1 + t)^alpha t^k.
  V mass;  ///< m_0 sum |c_k|; NaN if the series did not converge.
  std::size_t count;
  std::array<V, most_quick_terms + 4> coefficients;
  std::array<V, most_quick_terms + 32> moments;
};

/// Runs the first `Order` coefficients of the recurrence. Without `Singular`, alpha is zero.
template <std::size_t Order, bool Singular, class V, std::size_t Capacity>
[[gnu::noinline]] void run_quick_series(const QuickRecurrence<V, Capacity>& recurrence, const V& alpha,
                                        QuickSeries<V>& out) {
  const auto [d, p] = recurrence;
  std::array<V, Order> c;  // The latest first.
#pragma GCC unroll 16
  for (std::size_t i = 0; i < Order; ++i) c[i] = V(i == 0 ? 1.0 : 0.0);
  V denominator = alpha + V(1.0);
  const V first_moment = Singular ? V(1.0) / denominator : V(1.0);
  V moment = first_moment;
  V minus_k(0.0);
  V sum(0.0);
  V mass(1.0);
  out.coefficients[0] = V(1.0);
  out.moments[0] = first_moment;

  // Each further term is smaller by the reach, and a regular panel's moments fall like 1/k as well.
  constexpr double negligible = (Singular ? 2 : 32) * 0x1p-52;
  constexpr std::size_t block = Order > 4 ? 8 : 4;
  std::size_t k = 0;
  V recent;
  do {
    recent = V(0.0);
#pragma GCC unroll 8
    for (std::size_t step = 1; step <= block; ++step) {
      const V inverse(reciprocals[++k]);
      V next = mul_add(p[Order - 1], inverse, -d[Order - 1]) * c[Order - 1];
#pragma GCC unroll 16
      for (std::size_t i = Order - 1; i > 0; --i) {
        next = mul_add(mul_add(p[i - 1], inverse, -d[i - 1]), c[i - 1], next);
        c[i] = c[i - 1];
      }
      c[0] = next;
      out.coefficients[k] = next;
      recent += abs(next);
      if constexpr (Singular) {  // (k + alpha + 1) m_k = 1 - k m_(k-1)
        denominator += V(1.0);
        minus_k -= V(1.0);
        const V ratio = V(1.0) / denominator;
        moment = mul_add(minus_k * ratio, moment, ratio);
        out.moments[k] = moment;
        sum = mul_add(next, moment, sum);
      } else if (step % 2 == 0) {
        sum = mul_add(next, V(reciprocals[k + 1]), sum);
      }
    }
    mass += recent;
  } while (any(recent > V(negligible)) && k < most_quick_terms);

  out.sum = sum + first_moment;
  out.mass = select(recent > V(negligible), V(std::numeric_limits<double>::quiet_NaN()), mass * first_moment);
  out.count = k + 1;
}

/// sum c_k n_i m_(k+i) over a polynomial n, after run_quick_series.
template <class V>
V sum_with_polynomial(QuickSeries<V>& series, const V* n, std::size_t degree, const V& alpha, bool singular) {
  for (std::size_t k = singular ? series.count : 0; k < series.count + degree; ++k) {
    const V index(static_cast<double>(k));
    series.moments[k] = singular ? (V(1.0) - index * series.moments[k - 1]) / (index + alpha + V(1.0))
                                 : V(k % 2 == 0 ? reciprocals[k + 1] : 0.0);
  }
  V total = n[0] * series.sum;
  for (std::size_t i = 1; i <= degree; ++i) {
    std::array<V, 4> sums{V(0.0), V(0.0), V(0.0), V(0.0)};
    for (std::size_t k = 1; k < series.count; k += 4) {
#pragma GCC unroll 4
      for (std::size_t j = 0; j < 4; ++j) {
        sums[j] = mul_add(series.coefficients[k + j], series.moments[k + j + i], sums[j]);
      }
    }
    total = mul_add(n[i], (sums[0] + sums[1]) + (sums[2] + sums[3]) + series.moments[i], total);
  }
  return total;
}

}  // namespace antideriv::detail
