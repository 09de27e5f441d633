// A rounded result with its error, in double lanes. The two are not renormalised, which keeps the chains
// short: the error is about eps^2 of the terms' sizes (Lange and Rump, ACM TOMS 46, 2020).
#pragma once

#include <antideriv/simd/inverse.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class V>
struct Pair {
  V hi, lo;

  Pair() = default;
  Pair(const V& high, const V& low) : hi(high), lo(low) {}
  explicit Pair(const V& value) : hi(value), lo(0.0) {}

  friend Pair operator-(const Pair& a) { return {-a.hi, -a.lo}; }
  friend Pair operator+(const Pair& a, const V& b) {
    const Twofold<V> high = Twofold<V>::sum(a.hi, b);
    return {high.hi, high.lo + a.lo};
  }
  friend Pair operator+(const Pair& a, const Pair& b) { return Pair(a.hi, a.lo + b.lo) + b.hi; }
  friend Pair operator-(const Pair& a, const Pair& b) { return a + -b; }
  friend Pair operator*(const Pair& a, const Pair& b) {
    const Twofold<V> product = twofold_product(Twofold<V>(b.hi, b.lo), Twofold<V>(a.hi, a.lo));
    return {product.hi, product.lo};
  }
  /// For a low word far below the high one.
  friend Pair inverse_of(const Pair& a) {
    const V first = inverse_of(a.hi);
    return {first, (exact_mul_add(-first, a.hi, V(1.0)) - first * a.lo) * first};
  }
};

template <class V>
Pair<V> exact_sum(const V& a, const V& b) {
  const Twofold<V> sum = Twofold<V>::sum(a, b);
  return {sum.hi, sum.lo};
}

template <class V>
Pair<V> select_pair(const Mask<V>& flags, const Pair<V>& a, const Pair<V>& b) {
  return {select(flags, a.hi, b.hi), select(flags, a.lo, b.lo)};
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
