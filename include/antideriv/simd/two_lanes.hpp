// Two doubles side by side, such as a number at each end of a panel, and four as two such halves.
#pragma once

#include <antideriv/simd/across.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

#if defined(ANTIDERIV_HAS_XSIMD) && defined(__AVX__)
using TwoLanes = xsimd::make_sized_batch_t<double, 2>;
using FourLanes = ShortBatch;

[[ANTIDERIV_ALWAYS_INLINE]] inline TwoLanes two_lanes(double first, double second) {
  return _mm_set_pd(second, first);
}
[[ANTIDERIV_ALWAYS_INLINE]] inline TwoLanes swapped(const TwoLanes& x) {
  return _mm_permute_pd(x, 1);
}
[[ANTIDERIV_ALWAYS_INLINE]] inline FourLanes joined(const TwoLanes& low, const TwoLanes& high) {
  return _mm256_set_m128d(high, low);
}
[[ANTIDERIV_ALWAYS_INLINE]] inline TwoLanes half_of(const FourLanes& x, std::size_t half) {
  return half == 0 ? _mm256_castpd256_pd128(x) : _mm256_extractf128_pd(x, 1);
}
/// A bit for each lane.
[[ANTIDERIV_ALWAYS_INLINE]] inline std::uint32_t set_of_two(const Mask<TwoLanes>& flags) {
  return static_cast<std::uint32_t>(_mm_movemask_pd(flags));
}
#else
using TwoLanes = Bundle<double, 0, 1>;
using FourLanes = Bundle<TwoLanes, 0, 1>;

inline TwoLanes two_lanes(double first, double second) {
  return TwoLanes(TwoLanes::Parts(), first, second);
}
inline TwoLanes swapped(const TwoLanes& x) {
  return two_lanes(x.part[1], x.part[0]);
}
inline FourLanes joined(const TwoLanes& low, const TwoLanes& high) {
  return FourLanes(FourLanes::Parts(), low, high);
}
inline TwoLanes half_of(const FourLanes& x, std::size_t half) {
  return x.part[half];
}
inline std::uint32_t set_of_two(const Mask<TwoLanes>& flags) {
  return (flags.part[0] ? 1U : 0U) | (flags.part[1] ? 2U : 0U);
}
#endif

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
