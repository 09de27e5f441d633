// prod base^exponent in double lanes, with one logarithm for each base and one exponential in all.
// Each exponent multiplies its base's binary exponent exactly, so the error stays near
// (1 + sum |exponent| / 2) eps at any scale; exp(y log x) would lose |y log x| eps.
#pragma once

#include <antideriv/simd/logarithm.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class V>
class PowerProduct {
  using Traits = LaneTraits<V>;

 public:
  PowerProduct() = default;
  PowerProduct(const V& binary, const V& natural) : binary_(binary), natural_(natural) {}

  /// For a normal base > 0 and |exponent| < 2^15; `low` is the exponent's second word. Shared is V, or a
  /// double for all lanes.
  template <class Shared>
  [[ANTIDERIV_ALWAYS_INLINE]] void multiply(const V& base, const Shared& exponent,
                                            const std::type_identity_t<Shared>& low) {
    multiply(split_logarithm(base), exponent, low);
  }
  template <class Shared>
  [[ANTIDERIV_ALWAYS_INLINE]] void multiply(const SplitLogarithm<V>& logarithm, const Shared& exponent,
                                            const std::type_identity_t<Shared>& low) {
    const auto& [k, rest] = logarithm;
    const Shared coarse = nearest_multiple(exponent, 0x1p-16);
    binary_ = mul_add(V(coarse), k, binary_);
    natural_ =
        mul_add(V(exponent), rest, mul_add(V(((exponent - coarse) + low) * Shared(ln_2)), k, natural_));
  }

  /// Times exp(high + low), for |high| < 2^26.
  [[ANTIDERIV_ALWAYS_INLINE]] void multiply_exp(const V& high, const V& low) {
    // The first word of log 2 has 26 bits, so that its product is exact.
    constexpr double ln_2_short = 0x1.62e42f8p-1;
    const V twos = mul_add(high, V(1 / ln_2), V(0x1.8p52)) - V(0x1.8p52);
    binary_ += twos;
    natural_ += mul_add(-twos, V(ln_2_short), high) +
                mul_add(-twos, V((ln_2 - ln_2_short) + 2.3190468138462996e-17), low);
  }
  /// Times exp(x), with an error of |x| / 2 eps.
  [[ANTIDERIV_ALWAYS_INLINE]] void multiply_small_exp(const V& x) { natural_ += x; }

  template <class Lanes>
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] PowerProduct<Lanes> broadcast() const {
    return {Lanes(binary_), Lanes(natural_)};
  }

  /// NaN outside 2^-1000 ... 2^1000.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V value() const {
    return value_or(V(std::numeric_limits<double>::quiet_NaN()));
  }
  /// The same, but for what is given below that range.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V value_or(const V& too_small) const {
    const V shifted = mul_add(natural_, V(1 / ln_2), binary_) + V(0x1.8p52 + 1023);
    const V twos = shifted - V(0x1.8p52 + 1023);
    const V r = mul_add(binary_ - twos, V(ln_2), natural_);
    // exp r = 1 + r + r^2 P(r) within 2e-17, by mpmath's chebyfit.
    static constexpr std::array p{0.5000000000000001,     0.16666666666666669,    0.041666666666623824,
                                  0.008333333333330039,   0.0013888888917367081,  0.00019841269863171557,
                                  2.4801521057868204e-05, 2.7557268276905696e-06, 2.7620201591031547e-07,
                                  2.5100472505694996e-08};
    const V exp_r = V(1.0) + mul_add(r * r, horner(p, r), r);
    const V scale = Traits::of_bits(Traits::bits(shifted) << 52);
    return select(twos < V(-1000.0), too_small,
                  select(twos <= V(1000.0), exp_r * scale, V(std::numeric_limits<double>::quiet_NaN())));
  }

 private:
  static constexpr double ln_2 = 0.6931471805599453;

  V binary_ = V(0.0);
  V natural_ = V(0.0);
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
