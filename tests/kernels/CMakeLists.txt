# The vector kernels' tests, once for each instruction set. One that this processor lacks is only compiled.
include(CheckCXXSourceRuns)
set(sources antiderivative_test.cpp sweep_test.cpp)

antideriv_test(kernel_tests ${sources} direct_path_test.cpp family_test.cpp functions_test.cpp gradient_test.cpp
               kernel_cases_test.cpp random_families_test.cpp)
if(TARGET antideriv_kernels_avx2)
  target_sources(kernel_tests PRIVATE dispatch_test.cpp)
  foreach(set baseline avx2)
    antideriv_discover(kernel_tests ${set}_tests ENVIRONMENT ANTIDERIV_KERNELS=${set})
  endforeach()
endif()
if(CMAKE_BUILD_TYPE MATCHES "Sanitize|Lint")
  return()
endif()

function(antideriv_header_only_test name)
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE test_support)
  target_compile_options(${name} PRIVATE ${ARGN})
endfunction()

antideriv_header_only_test(scalar_tests -DANTIDERIV_NO_SIMD)
target_sources(scalar_tests PRIVATE kernel_cases_test.cpp random_families_test.cpp)
antideriv_discover(scalar_tests scalar_tests)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # Optimised, as that is when the compiler fuses products and sums, in the general path too.
  antideriv_header_only_test(fused_tests -O2 -mavx2 -mfma)
  check_cxx_source_runs("int main() { return !__builtin_cpu_supports(\"avx2\"); }" ANTIDERIV_HAS_avx2)
  if(ANTIDERIV_HAS_avx2)
    antideriv_discover(fused_tests fused_tests)
  endif()
endif()
