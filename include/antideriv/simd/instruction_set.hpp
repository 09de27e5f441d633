// ANTIDERIV_INSTRUCTION_SET names the inline namespace of all code that depends on the compiler's target,
// such as avx2_fma. Files with different flags then share none of its symbols. Each of xsimd's sets has a
// name.
#pragma once

#if !defined(ANTIDERIV_NO_SIMD) && __has_include(<xsimd/xsimd.hpp>) && (defined(__SSE2__) || defined(__aarch64__))
#define ANTIDERIV_HAS_XSIMD
#endif

#if defined(__FMA__) || defined(__ARM_FEATURE_FMA)
#define ANTIDERIV_SET_NAMED(registers) registers##_fma
#elif defined(__FMA4__)
#define ANTIDERIV_SET_NAMED(registers) registers##_fma4
#else
#define ANTIDERIV_SET_NAMED(registers) registers
#endif

#if !defined(ANTIDERIV_HAS_XSIMD)
#define ANTIDERIV_INSTRUCTION_SET ANTIDERIV_SET_NAMED(scalar)
#elif defined(__AVX512BW__)
#define ANTIDERIV_INSTRUCTION_SET ANTIDERIV_SET_NAMED(avx512bw)
#elif defined(__AVX512DQ__)
#define ANTIDERIV_INSTRUCTION_SET ANTIDERIV_SET_NAMED(avx512dq)
#elif defined(__AVX512CD__)
#define ANTIDERIV_INSTRUCTION_SET ANTIDERIV_SET_NAMED(avx512cd)
#elif defined(__AVX512F__)
#define ANTIDERIV_INSTRUCTION_SET ANTIDERIV_SET_NAMED(avx512f)
#elif defined(__AVX2__)
#define ANTIDERIV_INSTRUCTION_SET ANTIDERIV_SET_NAMED(avx2)
#elif defined(__AVX__)
#define ANTIDERIV_INSTRUCTION_SET ANTIDERIV_SET_NAMED(avx)
#elif defined(__SSE4_2__)
#define ANTIDERIV_INSTRUCTION_SET sse4_2
#elif defined(__SSE4_1__)
#define ANTIDERIV_INSTRUCTION_SET sse4_1
#elif defined(__SSSE3__)
#define ANTIDERIV_INSTRUCTION_SET ssse3
#elif defined(__SSE3__)
#define ANTIDERIV_INSTRUCTION_SET sse3
#elif defined(__SSE2__)
#define ANTIDERIV_INSTRUCTION_SET sse2
#else
#define ANTIDERIV_INSTRUCTION_SET neon64
#endif
