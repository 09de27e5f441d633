// prod base^exponent in double lanes, with one logarithm for each base and one exponential in all.
// Each exponent multiplies its base's binary exponent exactly, so the error stays near
// (1 + sum |exponent| / 2) eps at any scale; exp(y log x) would lose |y log x| eps.
#pragma once

#include <antideriv/simd/logarithm.hpp>
#include <numbers>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// An exponent below 2^15 in size, in the parts that multiply those of a logarithm.
template <class V>
struct SplitExponent {
  V coarse;  ///< Its product with k is exact.
  V fine;    ///< The rest, times log 2.
  V whole;

  /// `low` is the second word. Shared is V, or a double for all lanes.
  template <class Shared>
  [[ANTIDERIV_ALWAYS_INLINE]] SplitExponent(const Shared& exponent, const std::type_identity_t<Shared>& low)
      : coarse(nearest_multiple(exponent, 0x1p-16)),
        fine(((exponent - nearest_multiple(exponent, 0x1p-16)) + low) * Shared(std::numbers::ln2)),
        whole(exponent) {}
};

constexpr double ln_2_low = 2.3190468138462996e-17;

/// exp r = 1 + r + r^2 exp_tail(r) within 2e-17 for |r| < 0.35, by mpmath's chebyfit.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V exp_tail(const V& r) {
  static constexpr std::array p{0.5000000000000001,     0.16666666666666669,    0.041666666666623824,
                                0.008333333333330039,   0.0013888888917367081,  0.00019841269863171557,
                                2.4801521057868204e-05, 2.7557268276905696e-06, 2.7620201591031547e-07,
                                2.5100472505694996e-08};
  return horner(p, r);
}

/// scale exp(r), for such an r.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V times_exp_of_rest(const V& scale, const V& r) {
  return mul_add(mul_add(r * r, exp_tail(r), r), scale, scale);
}

/// 2^binary e^natural
template <class V>
struct PowerProduct {
  using Traits = LaneTraits<V>;
  static constexpr double ln_2 = std::numbers::ln2;

  V binary = V(0.0);
  V natural = V(0.0);

  /// For a normal base > 0.
  template <class Shared>
  [[ANTIDERIV_ALWAYS_INLINE]] void multiply(const V& base, const Shared& exponent,
                                            const std::type_identity_t<Shared>& low) {
    multiply(split_logarithm(base), SplitExponent<V>(exponent, low));
  }
  [[ANTIDERIV_ALWAYS_INLINE]] void multiply(const SplitLogarithm<V>& logarithm,
                                            const SplitExponent<V>& exponent) {
    binary = mul_add(exponent.coarse, logarithm.k, binary);
    natural = mul_add(exponent.whole, logarithm.rest, mul_add(exponent.fine, logarithm.k, natural));
  }

  /// Times exp(high + low), for |high| < 2^26.
  [[ANTIDERIV_ALWAYS_INLINE]] void multiply_exp(const V& high, const V& low) {
    // The first word of log 2 has 26 bits, so that its product is exact.
    constexpr double ln_2_short = 0x1.62e42f8p-1;
    const V twos = mul_add(high, V(1 / ln_2), V(0x1.8p52)) - V(0x1.8p52);
    binary += twos;
    natural += mul_add(-twos, V(ln_2_short), high) + mul_add(-twos, V((ln_2 - ln_2_short) + ln_2_low), low);
  }

  template <class Lanes>
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] PowerProduct<Lanes> broadcast() const {
    return {Lanes(binary), Lanes(natural)};
  }

  /// NaN outside 2^-1000 ... 2^1000.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V value() const {
    return value_or(V(std::numeric_limits<double>::quiet_NaN()));
  }
  /// The same, but for what is given below that range.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V value_or(const V& too_small) const {
    const V twos = shifted() - V(shift);
    return select(twos < V(-1000.0), too_small,
                  select(twos <= V(1000.0), times_exp_of_rest(power_of(shifted()), rest()),
                         V(std::numeric_limits<double>::quiet_NaN())));
  }
  /// In fewer steps: 0 below 2^-1021, and infinite or NaN above 2^1023.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V saturated() const {
#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX512F__)
    if constexpr (has_power_tables<V>) return from_table();
#endif
    const auto [scale, own] = reduced();
    return times_exp_of_rest(scale, own);
  }
  /// Its nearest power of 2, which saturates in that way, and the logarithm of the rest.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] std::pair<V, V> reduced() const {
    return {power_of(min(max(shifted(), V(shift - 1023)), V(shift + 1024))), rest()};
  }

 private:
  static constexpr double shift = 0x1.8p52 + 1023;

  // Its last bits are the exponent field of the nearest power of 2.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V shifted() const {
    return mul_add(natural, V(1 / ln_2), binary) + V(shift);
  }

#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX512F__)
  // The nearest power of 2^(1/16) times a shorter series. The table adds up to 0.4 eps.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V from_table() const {
    alignas(64) static constexpr std::array<double, 16> powers{1.0,
                                                               1.0442737824274138,
                                                               1.0905077326652577,
                                                               1.1387886347566916,
                                                               1.189207115002721,
                                                               1.241857812073484,
                                                               1.2968395546510096,
                                                               1.3542555469368927,
                                                               1.4142135623730951,
                                                               1.4768261459394993,
                                                               1.5422108254079407,
                                                               1.6104903319492543,
                                                               1.681792830507429,
                                                               1.7562521603732995,
                                                               1.8340080864093424,
                                                               1.9152065613971474};
    // exp r = 1 + r + r^2 P(r) within 4e-17 for |r| < 0.022, by mpmath's chebyfit.
    static constexpr std::array p{0.5, 0.16666666665189173, 0.0416666666648198, 0.008333454402549303,
                                  0.0013889040225203645};
    const V place = mul_add(natural, V(1 / ln_2), binary) + V(0x1.8p48);
    const V twos = place - V(0x1.8p48);
    const V r = mul_add(binary - twos, V(ln_2), natural);
    const V series = mul_add(r * r, horner(p, r), r);
    return each_register(
        [](const Batch& own_place, const Batch& own_twos, const Batch& own_rest) ANTIDERIV_INLINE_LAMBDA {
          const Batch entry = table_entry(powers, _mm512_castpd_si512(own_place));
          const __mmask8 is_normal = _mm512_cmp_pd_mask(own_twos, Batch(-1021.0), _CMP_NLT_UQ);
          return Batch(_mm512_maskz_scalef_pd(is_normal, exact_mul_add(entry, own_rest, entry), own_twos));
        },
        place, twos, series);
  }
#endif

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V rest() const {
    return mul_add(binary - (shifted() - V(shift)), V(ln_2), natural);
  }

  [[ANTIDERIV_ALWAYS_INLINE]] static V power_of(const V& field) {
    return Traits::of_bits(Traits::bits(field) << 52);
  }
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
