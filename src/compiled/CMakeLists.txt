find_package(Boost 1.74 REQUIRED)

add_library(antideriv_compiled STATIC dispatch.cpp functions.cpp integrands.cpp)
add_library(antideriv::compiled ALIAS antideriv_compiled)
set_target_properties(antideriv_compiled PROPERTIES EXPORT_NAME compiled POSITION_INDEPENDENT_CODE ON)
target_include_directories(antideriv_compiled PRIVATE ..)
target_compile_definitions(antideriv_compiled PUBLIC ANTIDERIV_COMPILED)
target_compile_options(antideriv_compiled PRIVATE ${ANTIDERIV_WARNINGS} -fno-semantic-interposition)
target_link_libraries(antideriv_compiled PUBLIC antideriv PRIVATE $<BUILD_INTERFACE:Boost::boost>)

# The kernels for one instruction set, with its compiler flags.
function(antideriv_kernel_objects set)
  set(name antideriv_kernels_${set})
  add_library(${name} OBJECT kernels.cpp)
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF)
  target_include_directories(${name} PRIVATE ..)
  target_compile_definitions(${name} PRIVATE ANTIDERIV_KERNEL_TABLE=${name})
  target_compile_options(${name} PRIVATE ${ANTIDERIV_WARNINGS} -fno-semantic-interposition ${ARGN})
  target_link_libraries(${name} PRIVATE antideriv)
endfunction()

# Such an object also holds copies of shared inline functions, the standard library's among them, and the linker
# could pick one of those for a processor without the set. So all its symbols but the table are made local.
function(antideriv_private_kernels set)
  set(name antideriv_kernels_${set})
  antideriv_kernel_objects(${set} ${ARGN} -fno-lto $<$<CXX_COMPILER_ID:GNU>:-fno-gnu-unique>)
  set(object ${CMAKE_CURRENT_BINARY_DIR}/$<CONFIG>/${name}.o)
  add_custom_command(OUTPUT ${object} DEPENDS ${name} $<TARGET_OBJECTS:${name}> VERBATIM
    COMMAND ${CMAKE_COMMAND} -E make_directory ${CMAKE_CURRENT_BINARY_DIR}/$<CONFIG>
    COMMAND ${CMAKE_OBJCOPY} --remove-section=.group --keep-global-symbol=${name} $<TARGET_OBJECTS:${name}> ${object})
  target_sources(antideriv_compiled PRIVATE ${object})
endfunction()

antideriv_kernel_objects(baseline)
target_sources(antideriv_compiled PRIVATE $<TARGET_OBJECTS:antideriv_kernels_baseline>)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|amd64" AND CMAKE_EXECUTABLE_FORMAT STREQUAL ELF AND CMAKE_OBJCOPY
   AND NOT CMAKE_BUILD_TYPE MATCHES "Sanitize|Lint")
  antideriv_private_kernels(avx2 -mavx2 -mfma)
  # g++ 12 warns about the undefined registers in its own AVX-512 intrinsics.
  antideriv_private_kernels(avx512 -mavx512f -mavx512cd -mavx512dq -mavx512bw -mavx512vl -mfma
                            -Wno-uninitialized $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  target_compile_definitions(antideriv_compiled PRIVATE ANTIDERIV_X86_KERNELS)
  # Only processors from before 2013 run these.
  target_compile_options(antideriv_kernels_baseline PRIVATE $<$<CONFIG:Release>:-O1>)
endif()
