// Arithmetic that reads the same for a double and for a SIMD batch of doubles. A batch's own select, any,
// all, min, max, abs and sqrt are found by argument-dependent lookup.
#pragma once

#include <algorithm>
#include <antideriv/number/twofold.hpp>
#include <antideriv/simd/instruction_set.hpp>
#include <antideriv/simd/one_lane.hpp>
#include <array>
#include <bit>
#include <cstdint>

#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX512F__)
// g++ 12 warns about the undefined registers in its own intrinsics, wherever they are inlined.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop
#endif

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// A double or one register, with the unsigned integers of the same layout.
template <class V, class Unsigned>
struct RegisterTraits {
  using Bits = Unsigned;
  static constexpr std::size_t count = sizeof(V) / sizeof(std::uint64_t);

  [[ANTIDERIV_ALWAYS_INLINE]] static Bits bits(const V& v) { return std::bit_cast<Bits>(v); }
  [[ANTIDERIV_ALWAYS_INLINE]] static V of_bits(const Bits& v) { return std::bit_cast<V>(v); }
  template <class Lane>
  [[ANTIDERIV_ALWAYS_INLINE]] static V gather(Lane& lane, std::size_t first) {
    return [&]<std::size_t... I>(std::index_sequence<I...>) ANTIDERIV_INLINE_LAMBDA {
      return V{lane(first + I)...};
    }
    (std::make_index_sequence<count>());
  }
};

/// Specialised for batches and bundles.
template <class V>
struct LaneTraits : RegisterTraits<V, std::uint64_t> {};

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V load_lanes(const double* items) {
  if constexpr (std::same_as<V, double>) {
    return *items;
  } else {
    return V::load_unaligned(items);
  }
}

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline void store_lanes(const V& values, double* items) {
  if constexpr (std::same_as<V, double>) {
    *items = values;
  } else {
    values.store_unaligned(items);
  }
}

/// The lanes lane(0), lane(1), ...
template <class V, class Lane>
[[ANTIDERIV_ALWAYS_INLINE]] inline V gathered(Lane lane) {
  return LaneTraits<V>::gather(lane, 0);
}

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline std::array<double, LaneTraits<V>::count> lanes_of(const V& v) {
  std::array<double, LaneTraits<V>::count> lanes;
  store_lanes(v, lanes.data());
  return lanes;
}

#if defined(__FMA__) || defined(__ARM_FEATURE_FMA)
constexpr bool has_fast_fma = true;
#else
constexpr bool has_fast_fma = false;
#endif

/// The compiler folds this into a fused product, which it cannot do with xsimd's own negation.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V negated(const V& x) {
#ifdef __GNUC__
  if constexpr (requires { -x.data; }) return V(-x.data);
#endif
  return -x;
}

/// a b + c with one rounding.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V exact_mul_add(const V& a, const V& b, const V& c) {
  using std::fma;
#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX512F__)
  // In these registers the fma of xsimd 8 is a product and a sum.
  if constexpr (sizeof(V) == 64 && !requires { a.part; }) return _mm512_fmadd_pd(a, b, c);
#endif
  if constexpr (has_fast_fma || std::same_as<V, double>) {
    return fma(a, b, c);
  } else {
    // Dekker's product; the last sum rounds a second time, which matters only without cancellation.
    const auto high_half = [](const V& x) { return x * V(134217729.0) - (x * V(134217729.0) - x); };
    const V a1 = high_half(a);
    const V b1 = high_half(b);
    const V product = a * b;
    return (product + c) + (((a1 * b1 - product) + a1 * (b - b1) + (a - a1) * b1) + (a - a1) * (b - b1));
  }
}

/// The nearest multiple of `unit`, a power of two, for |x| < 2^51 unit.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V nearest_multiple(const V& x, double unit) {
  return (x + V(0x1.8p52 * unit)) - V(0x1.8p52 * unit);
}

/// a b + c, fused where that is fast.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V mul_add(const V& a, const V& b, const V& c) {
  if constexpr (has_fast_fma) {
    return exact_mul_add(a, b, c);
  } else {
    return a * b + c;
  }
}

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline Twofold<V> exact_product(const V& a, const V& b) {
  // The compiler could fuse a plain product into the sums that follow.
  const V rounded = mul_add(a, b, V(0.0));
  return {rounded, exact_mul_add(a, b, negated(rounded))};
}

/// Its words may overlap by a few bits.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline Twofold<V> twofold_product(const Twofold<V>& a, const Twofold<V>& b) {
  const Twofold<V> product = exact_product(a.hi, b.hi);
  return {product.hi, mul_add(a.lo, b.hi, mul_add(a.hi, b.lo, product.lo))};
}

/// Calls body(i) with i = 0 ... Count - 1 as constants; -O2 does not unroll by itself.
template <std::size_t Count, class Body>
[[ANTIDERIV_ALWAYS_INLINE]] inline void unrolled(Body&& body) {
  [&]<std::size_t... I>(std::index_sequence<I...>) ANTIDERIV_INLINE_LAMBDA {
    (body(std::integral_constant<std::size_t, I>()), ...);
  }
  (std::make_index_sequence<Count>());
}

/// Calls body(k) with the lesser of `number` >= 1 and Most as a constant.
template <int Most, class Body>
[[ANTIDERIV_ALWAYS_INLINE]] inline void with_constant(int number, Body&& body) {
  [&]<int... K>(std::integer_sequence<int, K...>) ANTIDERIV_INLINE_LAMBDA {
    if (!((number == K + 1 && (body(std::integral_constant<int, K + 1>()), true)) || ...))
      body(std::integral_constant<int, Most>());
  }
  (std::make_integer_sequence<int, Most - 1>());
}

template <int Power, class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V fixed_power(const V& x) {
  if constexpr (Power == 1) {
    return x;
  } else if constexpr (Power % 2 == 1) {
    return x * fixed_power<Power / 2>(x * x);
  } else {
    return fixed_power<Power / 2>(x * x);
  }
}

/// For bundles, an array's own assignment would be a loop through memory.
template <class V, std::size_t Count>
[[ANTIDERIV_ALWAYS_INLINE]] inline void assign(std::array<V, Count>& target,
                                               const std::array<V, Count>& items) {
  unrolled<Count>([&](auto i) ANTIDERIV_INLINE_LAMBDA { target[i] = items[i]; });
}

/// A polynomial as two interleaved Horner chains.
template <class V, class Coefficients, std::size_t Count = std::tuple_size_v<Coefficients>>
[[ANTIDERIV_ALWAYS_INLINE]] inline V horner(const Coefficients& c, const V& x) {
  const V square = x * x;
  std::array<V, 2> chains{V(c[Count - 2 + Count % 2]), V(c[Count - 1 - Count % 2])};
  unrolled<Count - 2>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
    constexpr std::size_t i = Count - 3 - k;
    chains[i % 2] = mul_add(chains[i % 2], square, V(c[i]));
  });
  return mul_add(chains[1], x, chains[0]);
}

template <std::size_t Count, class Formula>
constexpr std::array<double, Count> tabulate(Formula formula) {
  std::array<double, Count> table{};
  for (std::size_t i = 0; i < Count; ++i) table[i] = formula(static_cast<double>(i));
  return table;
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
