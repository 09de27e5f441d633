// Inverses and inverse roots of normal numbers. With AVX-512 they start from the processor's 14 bits, since a
// wide division takes 16 cycles and a wide root twice that.
#pragma once

#include <antideriv/simd/batch.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class V>
constexpr bool has_rough_inverse = batch_width == 8 && LaneTraits<V>::count >= 8;

/// To 14 bits or more.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V rough_inverse(const V& x) {
#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX512F__)
  if constexpr (has_rough_inverse<V>)
    return each_register(
        [](const Batch& one) ANTIDERIV_INLINE_LAMBDA { return Batch(_mm512_maskz_rcp14_pd(0xff, one)); }, x);
#endif
  return V(1.0) / x;
}

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V rough_quotient(const V& top, const V& x) {
  return has_rough_inverse<V> ? top * rough_inverse(x) : top / x;
}

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V rough_inverse_root(const V& x) {
#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX512F__)
  if constexpr (has_rough_inverse<V>)
    return each_register([](const Batch& one)
                             ANTIDERIV_INLINE_LAMBDA { return Batch(_mm512_maskz_rsqrt14_pd(0xff, one)); },
                         x);
#endif
  return V(1.0) / sqrt(x);
}

/// To 14 bits or more, for x >= 0.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V rough_root(const V& x) {
  if constexpr (has_rough_inverse<V>) return x * rough_inverse_root(x + V(0x1p-1000));
#if defined(ANTIDERIV_HAS_XSIMD) && defined(__SSE2__)
  // std::sqrt may be a call, to set errno.
  if constexpr (std::same_as<V, double>) return _mm_cvtsd_f64(_mm_sqrt_pd(_mm_set1_pd(x)));
#endif
  return sqrt(x);
}

/// Within an eps.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V inverse_of(const V& x) {
  const V rough = rough_inverse(x);
  if constexpr (has_rough_inverse<V>) {
    const V e = mul_add(negated(x), rough, V(1.0));
    const V series = mul_add(e, e, e);
    return mul_add(mul_add(series, e * e, series), rough, rough);
  }
  return rough;
}

/// top / sqrt(x), and NaN for an infinite x.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V over_root(const V& top, const V& x) {
  if constexpr (has_rough_inverse<V>) {
    // (1 - e)^(-1/2) to third order gives 56 bits.
    const V rough = rough_inverse_root(x);
    const V e = mul_add(negated(x * rough), rough, V(1.0));
    const V first = top * rough;
    return mul_add(first * e, mul_add(mul_add(e, V(0.3125), V(0.375)), e, V(0.5)), first);
  }
  return mul_add(x, V(0.0), top) / sqrt(x);
}

/// The same for a loop that waits for the divider: of two registers, one takes Newton's steps in its place.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V over_root_in_bulk(const V& top, const V& x) {
  if constexpr (std::same_as<V, Bundle<Batch, 0, 1>> && has_fast_fma && !has_rough_inverse<V>) {
    using Traits = LaneTraits<Batch>;
    using Part = std::remove_cvref_t<decltype(x.part[1])>;
    // Halving the bits gives the inverse root within 3.5%, and the series of (1 - e)^(-1/2) then 21 and 60
    // bits.
    const Part y = x.part[1];
    Part rough = Traits::of_bits(typename Traits::Bits(0x5fe6eb50c7b537a9) - (Traits::bits(y) >> 1));
    Part e = mul_add(negated(y * rough), rough, Part(1.0));
    rough = mul_add(rough * e, horner(std::array{0.5, 0.375, 0.3125, 0.2734375}, e), rough);
    e = mul_add(negated(y * rough), rough, Part(1.0));
    const Part first = top.part[1] * rough;
    return V(typename V::Parts(), over_root(top.part[0], x.part[0]),
             mul_add(first * e, mul_add(e, Part(0.375), Part(0.5)), first));
  }
  return over_root(top, x);
}

/// Within an eps, for a finite x >= 0; below 2^-1000 it is only small.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V root_of(const V& x) {
  if constexpr (has_rough_inverse<V>) return over_root(x, x + V(0x1p-1020));
  return rough_root(x);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
