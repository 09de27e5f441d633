// The order of a rule beside a polynomial whose roots are unknown, by Graeffe's root squaring.
// docs/direct-path.md derives it.
#pragma once

#include <antideriv/kernel/direct/bernstein.hpp>
#include <antideriv/kernel/order.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// With u - v = (z + 1/z) / 2, the coefficient of z^j in v^(degree - k) u^k, times 4^degree.
constexpr double laurent_share(std::size_t degree, std::size_t k, std::size_t j) {
  double sum = 0;
  for (std::size_t i = 0; i <= degree + j; ++i)
    sum += ((degree - k + i) % 2 == 0 ? 1 : -1) * binomial(2 * (degree - k), i) *
           binomial(2 * k, degree + j - i);
  return sum;
}

/// The a_j of the polynomial a_0 + sum a_j (z^j + z^-j), up to a factor, and a zero.
template <std::size_t Degree>
[[ANTIDERIV_ALWAYS_INLINE]] inline void store_laurent(const FromBothEnds<Degree>& b, double* a) {
  constexpr std::size_t half = Degree / 2;
  // The even a_j come from b_k + b_(d - k), and the odd ones from their difference.
  FromBothEnds<Degree> both = b;
  unrolled<half>([&](auto k)
                     ANTIDERIV_INLINE_LAMBDA { both[k] = mul_add(b[k], two_lanes(1, -1), swapped(b[k])); });
  // A power of two brings the ends near 1, so that the squares stay in range.
  const TwoLanes unit(std::bit_cast<double>(
      (0x7fe0000000000000U - (std::bit_cast<std::uint64_t>(lanes_of(both[0])[0]) & 0x7ff0000000000000U)) -
      (2 * Degree << 52U)));
  unrolled<half + 1>([&](auto pair) ANTIDERIV_INLINE_LAMBDA {
    TwoLanes sum;
    unrolled<half + 1>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
      constexpr std::size_t j = 2 * decltype(pair)::value;
      constexpr double even = laurent_share(Degree, k, j), odd = laurent_share(Degree, k, j + 1);
      sum = k == 0 ? two_lanes(even, odd) * both[k] : mul_add(two_lanes(even, odd), both[k], sum);
    });
    store_lanes(sum * unit, a + 2 * pair);
  });
}

template <std::size_t Degree>
class SquaredRoots {
 public:
  [[ANTIDERIV_ALWAYS_INLINE]] explicit SquaredRoots(const double* laurent) {
    unrolled<Degree + 1>([&](auto j) ANTIDERIV_INLINE_LAMBDA { a_[j] = on_its_own(laurent[j]); });
    unrolled<squarings>([&](auto /*round*/) ANTIDERIV_INLINE_LAMBDA { square_the_roots(); });
    // The terms in z^-j add less than 8%. An overflow or an underflow frees no ellipse.
    a_[0] = mul_add(abs(a_[0]), 1 / 1.08, mul_add(a_[0], 0.0, -0x1p-500));
  }

  /// For the bound's points, and this many roots with this exponent.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] std::size_t rank(EllipseBound<double> bound, double exponent,
                                                          double roots, bool is_fitted) const {
    double relief = 0, spared = 0;
    if (exponent < 0) {
      bound.strength -= exponent * roots;
    } else {
      const double orders = exponent * roots;
      bound.degree += orders;
      relief = mul_add(exponent, relief_of_zero, -relief_deducted);
      spared = mul_add(orders * orders, -growth_of_zeros, orders);
    }
    return bound.rank_where(is_fitted, relief, spared, [&](const Batch& log_rho) ANTIDERIV_INLINE_LAMBDA {
      return has_no_root_within(log_rho);
    });
  }

 private:
  static constexpr int squarings = 3;
  // Zeros whose orders sum to D grow on a root-free ellipse like a polynomial of D^2 times this degree.
  static constexpr double growth_of_zeros = 0.01;
  static constexpr double relief_of_zero = 0.8, relief_deducted = 0.15;

  // By Rouche's theorem, and for log rho >= 0.17 at least.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Mask<Batch> has_no_root_within(const Batch& log_rho) const {
    const Batch radius = rough_exp2(min(max(log_rho, Batch(0.17)), Batch(4.0)) *
                                    Batch((1 << squarings) * std::numbers::log2e));
    std::array<double, Degree> sizes;
    unrolled<Degree>([&](auto j) ANTIDERIV_INLINE_LAMBDA { sizes[j] = abs(a_[j + 1]); });
    return horner(sizes, radius) * radius < Batch(a_[0]);
  }

  // B(z) B(-z) is such a sum in z^2. The signs of its odd coefficients are turned, which moves no root's
  // distance.
  [[ANTIDERIV_ALWAYS_INLINE]] void square_the_roots() {
    const std::array<double, Degree + 1> old = a_;
    unrolled<Degree + 1>([&](auto j) ANTIDERIV_INLINE_LAMBDA {
      a_[j] = old[j] * old[j];
      if constexpr (j < Degree) {
        double sum = 0;  // With the sign of its first term turned, which then needs no negation.
        unrolled<Degree - j>([&](auto step) ANTIDERIV_INLINE_LAMBDA {
          constexpr std::size_t own = decltype(j)::value, i = step + 1, lower = own < i ? i - own : own - i;
          sum = i == 1 ? old[own + i] * old[lower]
                       : mul_add(i % 2 == 0 ? -old[own + i] : old[own + i], old[lower], sum);
        });
        a_[j] = mul_add(sum, -2.0, a_[j]);
      }
    });
  }

  std::array<double, Degree + 1> a_;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
