# The Debian package: `cpack` in the build folder.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Isotrope developers" CACHE STRING "Whom the package names as its maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "structured eigenvalue solvers, and waves in railway track")
set(CPACK_PACKAGE_DESCRIPTION "\
Isotrope solves palindromic, Hamiltonian and symplectic eigenvalue problems,
and keeps their eigenvalues in exact pairs. From a finite element model of one
sleeper bay it finds the waves, receptance and decay rate of a track.

This package holds the program, the C++ libraries with their headers, and the
Python module.")
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/debian_files.cmake)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# dpkg-shlibdeps finds what the binaries load. These are for mpirun, and for the headers and the CMake package.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin libopenmpi-dev "libeigen3-dev (>= 3.4)"
       libtrilinos-tpetra-dev libtrilinos-epetra-dev libtrilinos-teuchos-dev libtrilinos-kokkos-dev
       libtrilinos-kokkos-kernels-dev)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, gmsh")
if(ISOTROPE_PYTHON)
  # The extension loads into one minor version of Python only.
  get_directory_property(minor DIRECTORY drivers/python DEFINITION Python_VERSION_MINOR)
  math(EXPR next "${minor} + 1")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3 (>= 3.${minor}~), python3 (<< 3.${next}), python3-numpy")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-scipy, python3-matplotlib")
  string(APPEND CPACK_DEBIAN_PACKAGE_SUGGESTS ", python3-mpi4py")
  set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/debian/postinst
      ${CMAKE_CURRENT_LIST_DIR}/debian/prerm)
endif()
include(CPack)
