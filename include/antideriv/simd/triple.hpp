// Three numbers of one integral that go through the same steps: across a register's lanes where those are
// free, and else one after the other.
#pragma once

#include <antideriv/simd/across.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class V>
struct Triples {
  static constexpr bool is_across = Across<V, ShortBatch>::width == 4;
  using Triple = std::conditional_t<is_across, ShortBatch, Bundle<V, 0, 1, 2>>;

  [[ANTIDERIV_ALWAYS_INLINE]] static Triple of(const V& first, const V& second, const V& third) {
    if constexpr (is_across) {
      return {first, second, third, first};
    } else {
      return Triple(typename Triple::Parts(), first, second, third);
    }
  }

  [[ANTIDERIV_ALWAYS_INLINE]] static V item(const Triple& triple, std::size_t k) {
    if constexpr (is_across) {
#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX__)
      if (k == 0) return _mm256_cvtsd_f64(triple);
#endif
      return lanes_of(triple)[k];
    } else {
      return triple.part[k];
    }
  }

  /// Item k is the given one's k + Steps, cyclically.
  template <std::size_t Steps>
  [[ANTIDERIV_ALWAYS_INLINE]] static Triple turned(const Triple& triple) {
#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX2__)
    if constexpr (is_across) return _mm256_permute4x64_pd(triple, Steps == 1 ? 0b01'00'10'01 : 0b10'01'00'10);
#endif
    return of(item(triple, Steps), item(triple, (Steps + 1) % 3), item(triple, (Steps + 2) % 3));
  }

  /// operation(item) for each, or once for the register.
  template <class Operation>
  [[ANTIDERIV_ALWAYS_INLINE]] static Triple each(Operation operation, const Triple& triple) {
    if constexpr (is_across) {
      return operation(triple);
    } else {
      return each_part(operation, triple);
    }
  }
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
