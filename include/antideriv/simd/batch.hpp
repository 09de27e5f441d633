// xsimd's batches where that library is installed, and plain doubles where it is not or where
// ANTIDERIV_NO_SIMD is defined.
#pragma once

#include <antideriv/simd/bundle.hpp>

#ifdef ANTIDERIV_HAS_XSIMD
#include <xsimd/xsimd.hpp>
#endif

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

#ifdef ANTIDERIV_HAS_XSIMD
template <class Architecture>
struct LaneTraits<xsimd::batch<double, Architecture>>
    : RegisterTraits<xsimd::batch<double, Architecture>, xsimd::batch<std::uint64_t, Architecture>> {};

using Batch = xsimd::batch<double>;
#if defined(__AVX512F__)
using ShortBatch = xsimd::batch<double, xsimd::fma3<xsimd::avx2>>;
#else
using ShortBatch = Batch;
#endif
using LongBatch = Bundle<Batch, 0, 1>;
#else
using Batch = double;
using ShortBatch = double;  ///< At most four lanes.
using LongBatch = double;   ///< For loops over many points or integrals.
#endif

constexpr std::size_t batch_width = LaneTraits<Batch>::count;

/// The items from `first` on; the last of the `count` fills the lanes that are left over.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V load_items(const double* items, std::size_t first, std::size_t count) {
  if (first + LaneTraits<V>::count <= count) [[likely]]
    return load_lanes<V>(items + first);
  return gathered<V>([&](std::size_t i) { return items[std::min(first + i, count - 1)]; });
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
