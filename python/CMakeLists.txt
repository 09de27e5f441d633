# The Python package's compiled parts. pip builds them, through pyproject.toml.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Arb REQUIRED)
find_package(fmt REQUIRED)

# The linker keeps the first copy of an inline function, so the optimised objects come first.
nanobind_add_module(_native NB_SUPPRESS_WARNINGS $<TARGET_OBJECTS:antideriv_values> native.cpp)
target_compile_definitions(_native PRIVATE ANTIDERIV_VERSION="${PROJECT_VERSION}")
target_compile_options(_native PRIVATE ${ANTIDERIV_WARNINGS})
target_link_libraries(_native PRIVATE antideriv_plans antideriv_compiled)
if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
  # Another module may hold other copies of the headers' inline functions.
  target_link_options(_native PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
endif()

install(TARGETS _native LIBRARY DESTINATION antideriv)
install(TARGETS antideriv_program RUNTIME DESTINATION antideriv/bin)
