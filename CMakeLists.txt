cmake_minimum_required(VERSION 3.21)
project(antideriv VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Integrals of products of powers of polynomials")

option(ANTIDERIV_CERTIFIED "Build antideriv::certified (needs Arb, FLINT, MPFR and fmt)" ${PROJECT_IS_TOP_LEVEL})
include(CMakeDependentOption)
cmake_dependent_option(ANTIDERIV_PROGRAM "Build the command line (also needs CLI11, nlohmann-json, Boost and Eigen)"
                       ${PROJECT_IS_TOP_LEVEL} ANTIDERIV_CERTIFIED OFF)
option(ANTIDERIV_INSTALL "Make the install and package rules" ${PROJECT_IS_TOP_LEVEL})
option(ANTIDERIV_EXAMPLES "Build the examples" OFF)
option(ANTIDERIV_TESTS "Build the tests" OFF)
option(ANTIDERIV_BENCHMARKS "Build the benchmarks" OFF)
option(ANTIDERIV_WERROR "Treat warnings in the library's own sources as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)

add_library(antideriv INTERFACE)
add_library(antideriv::antideriv ALIAS antideriv)
target_compile_features(antideriv INTERFACE cxx_std_20)
target_include_directories(antideriv INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

set(ANTIDERIV_WARNINGS -Wall -Wextra -Wconversion -Wshadow -Wno-missing-field-initializers
    $<$<BOOL:${ANTIDERIV_WERROR}>:-Werror>)

if(ANTIDERIV_TESTS OR ANTIDERIV_BENCHMARKS)
  set(ANTIDERIV_PROGRAM ON)
endif()
if(ANTIDERIV_CERTIFIED OR ANTIDERIV_PROGRAM OR ANTIDERIV_EXAMPLES)
  add_subdirectory(src)
endif()
if(ANTIDERIV_EXAMPLES)
  add_subdirectory(examples)
endif()
if(ANTIDERIV_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(ANTIDERIV_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(ANTIDERIV_INSTALL)
  include(cmake/Install.cmake)
endif()
