// All that is spelled differently from one compiler to the next. No result depends on it, only speed.
// The first four go inside [[ ]], which may be empty. Unoptimised, they would only slow the compiler down.
#pragma once

#include <concepts>

#if (defined(__GNUC__) || defined(__clang__)) && defined(__OPTIMIZE__)
#define ANTIDERIV_ALWAYS_INLINE gnu::always_inline
#define ANTIDERIV_NOINLINE gnu::noinline
#define ANTIDERIV_FLATTEN gnu::flatten
#define ANTIDERIV_COLD gnu::cold
#define ANTIDERIV_INLINE_LAMBDA __attribute__((always_inline))  // After the parameters.
#else
#define ANTIDERIV_ALWAYS_INLINE
#define ANTIDERIV_NOINLINE
#define ANTIDERIV_FLATTEN
#define ANTIDERIV_COLD
#define ANTIDERIV_INLINE_LAMBDA
#endif

#if (defined(__GNUC__) || defined(__clang__)) && !defined(__NVCC__)
#define ANTIDERIV_PRAGMA(text) _Pragma(#text)
#define ANTIDERIV_UNROLL(count) ANTIDERIV_PRAGMA(GCC unroll count)
#else
#define ANTIDERIV_UNROLL(count)
#endif

namespace antideriv::detail {

/// Keeps the compiler from loading a number together with its neighbours: a wide load of what was just
/// written in narrower pieces waits for all work before it.
template <class R>
[[ANTIDERIV_ALWAYS_INLINE]] inline R on_its_own(R number) {
#if defined(__GNUC__) && defined(__SSE2__) && !defined(__CUDA_ARCH__)
  if constexpr (std::same_as<R, double>) asm("" : "+v"(number));
#endif
  return number;
}

/// Keeps the compiler from packing a number with its neighbours for one wide store, which would make each
/// wait for all.
[[ANTIDERIV_ALWAYS_INLINE]] inline void store_apart(double& target, double number) {
  static_cast<volatile double&>(target) = number;
}

}  // namespace antideriv::detail
