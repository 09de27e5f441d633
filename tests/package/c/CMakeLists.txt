# A user's project without C++. It builds the C and the Fortran example, and the Fortran module's test.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES C Fortran)

find_package(antideriv 0.1 REQUIRED c)

add_executable(pendulum ${SOURCE}/examples/pendulum.c)
target_link_libraries(pendulum PRIVATE antideriv::c)

add_library(antideriv_module ${antideriv_FORTRAN_MODULE})
target_link_libraries(antideriv_module PUBLIC antideriv::c)
target_compile_options(antideriv_module PUBLIC -std=f2018 -Wall -Wextra -Werror -fcheck=bounds,pointer)
add_executable(lookback_time ${SOURCE}/examples/lookback_time.f90)
target_link_libraries(lookback_time PRIVATE antideriv_module)
add_executable(module_test ${SOURCE}/tests/fortran/module_test.f90)
target_link_libraries(module_test PRIVATE antideriv_module)
