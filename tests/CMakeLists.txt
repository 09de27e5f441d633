find_package(Arb REQUIRED)
find_package(GTest REQUIRED)
include(GoogleTest)
# Debian's SymPy and mpmath belong to the system's Python.
find_program(ANTIDERIV_PYTHON python3 HINTS /usr/bin REQUIRED)

# The tests' own speed hardly matters, and their templates are slow to optimise.
add_compile_options(-O0 -Wall -Wextra -Wno-missing-field-initializers -Wno-dangling-else -Wno-sign-compare)

add_compile_definitions($<$<CONFIG:Sanitize>:ANTIDERIV_SANITIZED>)

set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC antideriv_commands GTest::gtest_main)

# Registers the program's tests under this name. Further arguments are their properties.
function(antideriv_discover program name)
  gtest_discover_tests(${program} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 TEST_PREFIX ${name}.
                       PROPERTIES TIMEOUT 240 ${ARGN})
endfunction()

function(antideriv_test name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE test_support antideriv::compiled)
  antideriv_discover(${name} ${name})
endfunction()

file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
list(FILTER sources EXCLUDE REGEX "allocation_test|c_interface_test")
if(CMAKE_BUILD_TYPE STREQUAL Sanitize)
  # These repeat the same templates over other types, and the sanitizers bring their own operator new.
  list(FILTER sources EXCLUDE REGEX "multiprecision_|check_test")
else()
  antideriv_test(allocation_tests allocation_test.cpp)
endif()
antideriv_test(unit_tests ${sources})
add_subdirectory(kernels)

add_executable(c_tests c_interface_test.cpp)
target_link_libraries(c_tests PRIVATE antideriv::c GTest::gtest_main)
target_compile_features(c_tests PRIVATE cxx_std_20)
antideriv_discover(c_tests c_tests)

# Run by hand, through scripts/survey and scripts/fuzz.
add_executable(accuracy_survey EXCLUDE_FROM_ALL survey/main.cpp)
target_compile_options(accuracy_survey PRIVATE -O1)
target_link_libraries(accuracy_survey PRIVATE test_support antideriv::compiled)
foreach(parser expression batch)
  add_executable(${parser}_fuzzer EXCLUDE_FROM_ALL fuzz/${parser}_fuzzer.cpp)
  target_link_options(${parser}_fuzzer PRIVATE -fsanitize=fuzzer)
  target_link_libraries(${parser}_fuzzer PRIVATE antideriv_commands)
endforeach()
add_executable(thread_tests EXCLUDE_FROM_ALL threads_test.cpp)
target_link_libraries(thread_tests PRIVATE antideriv_commands antideriv::compiled GTest::gtest_main)

file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
if(CMAKE_BUILD_TYPE STREQUAL Sanitize)
  list(FILTER scripts INCLUDE REGEX "batch|commands|input|plot|steps")
endif()
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  add_test(NAME ${name} COMMAND ${ANTIDERIV_PYTHON} -B -m unittest ${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES COST 100 ENVIRONMENT "ANTIDERIV=$<TARGET_FILE:antideriv_program>")
endforeach()
