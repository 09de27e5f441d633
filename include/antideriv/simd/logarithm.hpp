// log x = k log 2 + rest in double lanes, for a normal x > 0. k is a multiple of 2^-10, and |rest| < 0.35 is
// good to its last bit. The polynomials are from mpmath's chebyfit, and are within 2e-18.
#pragma once

#include <antideriv/simd/batch.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX512F__)
/// By the last four bits of each place. The table is aligned.
[[ANTIDERIV_ALWAYS_INLINE]] inline Batch table_entry(const std::array<double, 16>& table, __m512i places) {
  return _mm512_permutex2var_pd(_mm512_load_pd(table.data()), places, _mm512_load_pd(&table[8]));
}
#endif

/// With AVX-512 a table of sixteen numbers fits in two registers, and shortens the series of log and exp.
template <class V>
constexpr bool has_power_tables = batch_width == 8 && LaneTraits<V>::count >= 8;

template <class V>
struct SplitLogarithm {
  V k, rest;
};

// A local of these types is never const, since g++ 12 would then keep it in memory too.
template <class V>
struct ReducedLogarithm {
  V k, s;
};

template <class V>
struct SplitMantissa {
  V k, m;
};

/// k and m of x = 2^k m, where m = (1 + s) / (1 - s) with |s| < 0.172.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline SplitMantissa<V> split_mantissa(const V& x) {
  using Traits = LaneTraits<V>;
  using Bits = typename Traits::Bits;
  constexpr std::uint64_t root_half = 0x3fe6a09e667f3bcd;
  const Bits bits = Traits::bits(x) + Bits(0x3ff0000000000000 - root_half);
  return {Traits::of_bits((bits >> 52) | Bits(0x4330000000000000U)) - V(0x1p52 + 1023),
          Traits::of_bits((bits & Bits(0x000fffffffffffffU)) + Bits(root_half))};
}

/// For such an s, log m = 2 atanh s = s (2 + s^2 atanh_tail(s^2)).
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V atanh_tail(const V& square) {
  static constexpr std::array p{0.666666666666667,   0.39999999999899444, 0.2857142862600327,
                                0.22222211130259878, 0.18182889455674947, 0.15331710618210773,
                                0.14616585424888623};
  return horner(p, square);
}

/// That k and s. In a loop of its own, the rest of the logarithm need not wait for the division.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline ReducedLogarithm<V> reduce_logarithm(const V& x) {
  auto [k, m] = split_mantissa(x);
  return {k, (m - V(1.0)) / (m + V(1.0))};
}

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V rest_of_logarithm(const V& s) {
  return s * mul_add(s * s, atanh_tail(s * s), V(2.0));
}

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline SplitLogarithm<V> split_logarithm(const V& x) {
#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX512F__)
  if constexpr (has_power_tables<V>) {
    // For each sixteenth of [1, 2), a k near log2 of its middle whose 2^-k is a double within 0.1 eps.
    alignas(64) static constexpr std::array<double, 16> ks{
        41 / 1024.0,  128 / 1024.0, 212 / 1024.0, 298 / 1024.0, 363 / 1024.0, 439 / 1024.0,
        502 / 1024.0, 568 / 1024.0, 630 / 1024.0, 693 / 1024.0, 739 / 1024.0, 805 / 1024.0,
        858 / 1024.0, 906 / 1024.0, 959 / 1024.0, 998 / 1024.0};
    alignas(64) static constexpr std::array<double, 16> inverses{
        0.9726286121034069, 0.9170040432046712, 0.8663180910111555, 0.8173264764474921,
        0.7821449009290795, 0.7429253000545081, 0.7119094341808828, 0.6808045103191124,
        0.6528238295394193, 0.6255695465925127, 0.6063910277695316, 0.5798964403351985,
        0.5594609633089507, 0.5415754980064269, 0.52249044612873,   0.5088776114160352};
    // log(1 + r) = r + r^2 P(r) for |r| < 0.035
    static constexpr std::array p{-0.4999999999999982,  0.3333333333333317,   -0.2500000000460491,
                                  0.20000000004186413,  -0.16666647874339252, 0.1428569720129706,
                                  -0.12524534432047027, 0.11133415622250452};
    const auto entry = [](const std::array<double, 16>& table, const Batch& one) ANTIDERIV_INLINE_LAMBDA {
      return table_entry(table, _mm512_maskz_srli_epi64(0xff, _mm512_castpd_si512(one), 48));
    };
    const V r = each_register(
        [&](const Batch& one) ANTIDERIV_INLINE_LAMBDA {
          const Batch m = _mm512_maskz_getmant_pd(0xff, one, _MM_MANT_NORM_1_2, _MM_MANT_SIGN_zero);
          return exact_mul_add(m, entry(inverses, one), Batch(-1.0));
        },
        x);
    return {each_register(
                [&](const Batch& one) ANTIDERIV_INLINE_LAMBDA {
                  return Batch(_mm512_maskz_getexp_pd(0xff, one)) + entry(ks, one);
                },
                x),
            mul_add(r * r, horner(p, r), r)};
  }
#endif
  auto [k, s] = reduce_logarithm(x);
  return {k, rest_of_logarithm(s)};
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
