// The operations across a register's lanes.
#pragma once

#include <antideriv/simd/batch.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class Register, class Combine>
[[ANTIDERIV_ALWAYS_INLINE]] inline double reduce_lanes(const Register& values, Combine combine) {
  constexpr std::size_t count = LaneTraits<Register>::count;
  if constexpr (requires { values.part; }) {
    return reduce_lanes(combine(values.part[0], values.part[1]), combine);
  } else if constexpr (count <= 2) {
    const auto lanes = lanes_of(values);
    return count == 1 ? lanes[0] : combine(lanes[0], lanes[count - 1]);
  } else {
#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX__)
    using Half = xsimd::make_sized_batch_t<double, count / 2>;
    if constexpr (count == 4) {
      return reduce_lanes(
          combine(Half(_mm256_castpd256_pd128(values)), Half(_mm256_extractf128_pd(values, 1))), combine);
    } else {
#ifdef __AVX512F__
      return reduce_lanes(
          combine(Half(_mm512_castpd512_pd256(values)), Half(_mm512_maskz_extractf64x4_pd(0xff, values, 1))),
          combine);
#endif
    }
#endif
  }
}

#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX__)
/// The sums of the lanes of two registers.
template <class Register>
[[ANTIDERIV_ALWAYS_INLINE]] inline std::pair<double, double> sum_lanes(const Register& first,
                                                                       const Register& second) {
  __m256d pairs;
  if constexpr (LaneTraits<Register>::count == 4) {
    pairs = _mm256_add_pd(_mm256_unpacklo_pd(first, second), _mm256_unpackhi_pd(first, second));
  } else {
#ifdef __AVX512F__
    const __m512d wide = _mm512_add_pd(_mm512_maskz_unpacklo_pd(0xff, first, second),
                                       _mm512_maskz_unpackhi_pd(0xff, first, second));
    pairs = _mm256_add_pd(_mm512_castpd512_pd256(wide), _mm512_maskz_extractf64x4_pd(0xff, wide, 1));
#endif
  }
  const __m128d both = _mm_add_pd(_mm256_castpd256_pd128(pairs), _mm256_extractf128_pd(pairs, 1));
  return {_mm_cvtsd_f64(both), _mm_cvtsd_f64(_mm_unpackhi_pd(both, both))};
}
#endif

/// A bit for each lane.
[[ANTIDERIV_ALWAYS_INLINE]] inline std::uint32_t set_of(const Mask<ShortBatch>& flags) {
#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX__)
  return static_cast<std::uint32_t>(_mm256_movemask_pd(flags));
#else
  const auto lanes = lanes_of(select(flags, ShortBatch(1.0), ShortBatch(0.0)));
  return (lanes[0] > 0 ? 1U : 0U) | (lanes.size() > 1 && lanes.back() > 0 ? 2U : 0U);
#endif
}

#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX512F__)
[[ANTIDERIV_ALWAYS_INLINE]] inline std::uint32_t set_of(const Mask<Batch>& flags) {
  return flags.data;
}
#endif

/// Works on the items of an integral, such as its roots or its nodes, several at once. For one integral (V is
/// double) they lie across the lanes of `Lanes`; for a batch of integrals each item fills a register of its
/// own.
template <class V, class Lanes = Batch>
struct Across {
  using Register = std::conditional_t<std::same_as<V, double>, Lanes, V>;
  static constexpr std::size_t width = LaneTraits<Register>::count / LaneTraits<V>::count;

  /// Item is V, or a double that all integrals share.
  template <class Item>
  [[ANTIDERIV_ALWAYS_INLINE]] static Register load(const Item* items) {
    if constexpr (width == 1) {
      return Register(items[0]);
    } else {
      return Register::load_unaligned(items);
    }
  }

  [[ANTIDERIV_ALWAYS_INLINE]] static void store(const Register& values, V* items) {
    if constexpr (width == 1) {
      items[0] = values;
    } else {
      values.store_unaligned(items);
    }
  }

  [[ANTIDERIV_ALWAYS_INLINE]] static V sum(const Register& values) {
    return reduce(values, [](const auto& a, const auto& b) ANTIDERIV_INLINE_LAMBDA { return a + b; });
  }
  /// Two sums, for little more than the cost of one.
  [[ANTIDERIV_ALWAYS_INLINE]] static std::pair<V, V> sums(const Register& first, const Register& second) {
#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX__)
    if constexpr (width >= 4) return sum_lanes(first, second);
#endif
    return {sum(first), sum(second)};
  }
  [[ANTIDERIV_ALWAYS_INLINE]] static V least(const Register& values) {
    return reduce(values, [](const auto& a, const auto& b) ANTIDERIV_INLINE_LAMBDA { return min(a, b); });
  }
  [[ANTIDERIV_ALWAYS_INLINE]] static V most(const Register& values) {
    return reduce(values, [](const auto& a, const auto& b) ANTIDERIV_INLINE_LAMBDA { return max(a, b); });
  }
  [[ANTIDERIV_ALWAYS_INLINE]] static Mask<V> some(const Mask<Register>& flags) {
    if constexpr (width == 1) {
      return flags;
    } else {
      return any(flags);
    }
  }
  [[ANTIDERIV_ALWAYS_INLINE]] static Mask<V> every(const Mask<Register>& flags) {
    if constexpr (width == 1) {
      return flags;
    } else {
      return all(flags);
    }
  }

 private:
  template <class Combine>
  [[ANTIDERIV_ALWAYS_INLINE]] static V reduce(const Register& values, Combine combine) {
    if constexpr (width == 1) {
      return values;
    } else {
      return reduce_lanes(values, combine);
    }
  }
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
