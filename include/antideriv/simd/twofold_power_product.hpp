// prod base^exponent from twofold bases, within (0.3 + 0.02 sum |exponent|) eps. The first terms of each
// series are twofold, and their tails are those of power_product.hpp.
#pragma once

#include <antideriv/simd/power_product.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline Twofold<V> twofold_quotient(const Twofold<V>& top, const Twofold<V>& x) {
  const V inverse = V(1.0) / x.hi;
  const V first = top.hi * inverse;
  return {first, (exact_mul_add(-first, x.hi, top.hi) + mul_add(-first, x.lo, top.lo)) * inverse};
}

/// 2^binary e^natural
template <class V>
struct TwofoldPowerProduct {
  using Wide = Twofold<V>;

  V binary = V(0.0);
  Wide natural = {V(0.0), V(0.0)};

  /// For a normal base > 0.
  void multiply(const Wide& base, double exponent, double low) {
    const SplitExponent<V> own(exponent, low);
    const auto [k, m] = split_mantissa(base.hi);
    const Wide s = twofold_quotient(Wide(m - V(1.0), V(0.0)), Wide::sum(m, V(1.0)));
    const V square = s.hi * s.hi;
    // The tail's derivative takes the second word of s too.
    const V small = mul_add(s.lo + s.lo, V(1.0) + square, base.lo / base.hi);
    const Wide rest = Wide::sum(s.hi + s.hi, mul_add(s.hi * square, atanh_tail(square), small));
    binary = mul_add(own.coarse, k, binary);
    natural += twofold_product(rest, Wide(own.whole, V(low))) + Wide(own.fine * k, V(0.0));
  }

  /// Zero below 2^-1000, and NaN above 2^900.
  [[nodiscard]] Wide value() const {
    using Traits = LaneTraits<V>;
    const V twos = nearest_multiple(mul_add(natural.hi, V(std::numbers::log2e), binary), 1);
    const Wide r =
        twofold_product(Wide(binary - twos, V(0.0)), Wide(V(std::numbers::ln2), V(ln_2_low))) + natural;
    const Wide first = Wide::sum(V(1.0), r.hi);
    const Wide sum =
        Wide::sum(first.hi, mul_add(r.hi * r.hi, exp_tail(r.hi), mul_add(r.lo, first.hi, first.lo)));
    const V power = Traits::of_bits(Traits::bits(twos + V(0x1.8p52 + 1023)) << 52);
    const V scale = select(twos < V(-1000.0), V(0.0),
                           select(twos < V(900.0), power, V(std::numeric_limits<double>::quiet_NaN())));
    return {sum.hi * scale, sum.lo * scale};
  }
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
