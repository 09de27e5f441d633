find_package(Arb REQUIRED)
find_package(fmt REQUIRED)

# Most of the time goes into templates that all files share, so they are compiled in groups.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)

file(GLOB value_sources CONFIGURE_DEPENDS certified_values.cpp exact/*.cpp enclose/*.cpp special/*.cpp text/read/*.cpp)
file(GLOB form_sources CONFIGURE_DEPENDS certified_forms.cpp certified_remarks.cpp substitute/*.cpp formula/*.cpp reduce/*.cpp definite/*.cpp substituted_forms/*.cpp text/print/*.cpp)
add_library(antideriv_forms OBJECT ${form_sources})
add_library(antideriv_values OBJECT ${value_sources})
add_library(antideriv_certified STATIC $<TARGET_OBJECTS:antideriv_values> $<TARGET_OBJECTS:antideriv_forms>)
add_library(antideriv::certified ALIAS antideriv_certified)
set_target_properties(antideriv_certified PROPERTIES EXPORT_NAME certified)
foreach(target antideriv_certified antideriv_values antideriv_forms)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD_BATCH_SIZE 20)
  target_include_directories(${target} PRIVATE .)
  target_compile_options(${target} PRIVATE ${ANTIDERIV_WARNINGS} -fno-semantic-interposition)
  target_link_libraries(${target} PUBLIC antideriv PRIVATE Arb::Arb fmt::fmt)
endforeach()
# The formulas are slow to optimise, and do their arithmetic in FLINT.
target_compile_options(antideriv_forms PRIVATE $<$<CONFIG:Release>:-Og>)

if(NOT ANTIDERIV_PROGRAM AND NOT ANTIDERIV_C)
  return()
endif()

find_package(Boost 1.74 REQUIRED)
find_package(Threads REQUIRED)

# Text in double: once, or as a plan for many rows.
file(GLOB plan_sources CONFIGURE_DEPENDS rounded/*.cpp plan/*.cpp)
add_library(antideriv_plans STATIC ${plan_sources})
set_target_properties(antideriv_plans PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(antideriv_plans PUBLIC .)
target_compile_options(antideriv_plans PRIVATE ${ANTIDERIV_WARNINGS} -fno-semantic-interposition)
target_link_libraries(antideriv_plans PUBLIC antideriv_certified Arb::Arb fmt::fmt Threads::Threads Boost::boost
                      PRIVATE antideriv_compiled)

if(ANTIDERIV_C)
  # The linker keeps the first copy of an inline function, so the optimised objects come first.
  add_library(antideriv_c SHARED $<TARGET_OBJECTS:antideriv_values> c/interface.cpp)
  add_library(antideriv::c ALIAS antideriv_c)
  # The soname changes only if a released program would break.
  set_target_properties(antideriv_c PROPERTIES OUTPUT_NAME antideriv EXPORT_NAME c SOVERSION 1 VERSION 1.0.0
                        LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/c/exports.map)
  target_include_directories(antideriv_c PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_definitions(antideriv_c PRIVATE ANTIDERIV_VERSION="${PROJECT_VERSION}")
  target_compile_options(antideriv_c PRIVATE ${ANTIDERIV_WARNINGS})
  target_link_libraries(antideriv_c PRIVATE antideriv_plans antideriv_compiled)
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
    target_link_options(antideriv_c PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/c/exports.map)
  endif()
endif()

if(NOT ANTIDERIV_PROGRAM)
  return()
endif()

find_package(CLI11 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(nlohmann_json REQUIRED)

# All of the program but main, so that the tests can link it.
file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS cli/*.cpp)
list(FILTER command_sources EXCLUDE REGEX "main\\.cpp$")
add_library(antideriv_commands STATIC ${command_sources})
# The commands do their arithmetic in the two libraries.
target_compile_options(antideriv_commands PRIVATE ${ANTIDERIV_WARNINGS} $<$<CONFIG:Release>:-O1>)
target_link_libraries(antideriv_commands PUBLIC antideriv_plans Eigen3::Eigen
                      PRIVATE antideriv_compiled nlohmann_json::nlohmann_json)

add_library(antideriv_main OBJECT cli/main.cpp)
target_compile_definitions(antideriv_main PRIVATE ANTIDERIV_VERSION="${PROJECT_VERSION}")
target_compile_options(antideriv_main PRIVATE ${ANTIDERIV_WARNINGS})
target_link_libraries(antideriv_main PRIVATE antideriv_commands CLI11::CLI11)
add_executable(antideriv_program $<TARGET_OBJECTS:antideriv_values> $<TARGET_OBJECTS:antideriv_main>)
set_target_properties(antideriv_program PROPERTIES OUTPUT_NAME antideriv RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(antideriv_program PRIVATE antideriv_commands)
# These two are nearly all third-party templates, and their speed does not matter.
set_source_files_properties(cli/main.cpp PROPERTIES COMPILE_OPTIONS -O0)
set_source_files_properties(cli/checked.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-Og>)
