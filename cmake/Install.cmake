# The install rules, the files for find_package and pkg-config, and the Debian package.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/antideriv)

install(DIRECTORY include/antideriv TYPE INCLUDE)
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(TARGETS antideriv EXPORT antiderivTargets)
install(EXPORT antiderivTargets NAMESPACE antideriv:: DESTINATION ${package_dir})
write_basic_package_version_file(antiderivConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/antiderivConfig.cmake ${PROJECT_BINARY_DIR}/antiderivConfigVersion.cmake DESTINATION ${package_dir})

# Paths are relative to the .pc file, so that an installation can move.
function(antideriv_pkg_config name summary requires definitions libraries)
  set(variables ${ARGN})
  file(RELATIVE_PATH headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  configure_file(cmake/antideriv.pc.in ${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()
antideriv_pkg_config(antideriv "C++20 headers only" "" "" "")

if(TARGET antideriv_compiled)
  install(TARGETS antideriv_compiled EXPORT antiderivTargets)
  antideriv_pkg_config(antideriv-compiled "C++20, built for double, with kernels chosen at run time" antideriv
                       -DANTIDERIV_COMPILED "-L\${pcfiledir}/.. -lantideriv_compiled")
endif()
if(TARGET antideriv_certified)
  install(TARGETS antideriv_certified EXPORT antiderivCertifiedTargets)
  install(EXPORT antiderivCertifiedTargets NAMESPACE antideriv:: DESTINATION ${package_dir})
  install(FILES cmake/FindArb.cmake DESTINATION ${package_dir})
  string(JOIN " " arb_libraries ${Arb_LIBRARY} ${Arb_FLINT_LIBRARY} ${Arb_MPFR_LIBRARY} ${Arb_GMP_LIBRARY})
  antideriv_pkg_config(antideriv-certified "C++20, proved digits and closed forms" "antideriv fmt" ""
                       "-L\${pcfiledir}/.. -lantideriv_certified ${arb_libraries}")
endif()
if(TARGET antideriv_c)
  install(TARGETS antideriv_c EXPORT antiderivTargets)
  # A compiled Fortran module serves one compiler only, so its source is installed.
  install(FILES include/antideriv.h fortran/antideriv.f90 TYPE INCLUDE)
  file(RELATIVE_PATH headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  antideriv_pkg_config(antideriv-c "C and Fortran" "" "" "-L\${pcfiledir}/.. -lantideriv"
                       "fortran_module=\${pcfiledir}/${headers}/antideriv.f90")
endif()
if(TARGET antideriv_program)
  install(TARGETS antideriv_program)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The antideriv project")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
      "libxsimd-dev, libboost-dev, libeigen3-dev, libfmt-dev, libflint-arb-dev | libflint-dev (>= 3)")
  set(CPACK_PACKAGE_DESCRIPTION
      "The command line, the C++20 headers, the libraries for double and for proved digits, and that for C and Fortran.")
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
  include(CPack)
endif()
