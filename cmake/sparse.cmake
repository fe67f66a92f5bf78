# isotrope::isotrope: the distributed layers, on top of isotrope::dense.
include(${CMAKE_CURRENT_LIST_DIR}/trilinos.cmake)
if(NOT TARGET isotrope_tpetra)
  message(FATAL_ERROR "MPI or Trilinos's Tpetra was not found. Add them to CMAKE_PREFIX_PATH, or set "
                      "ISOTROPE_SPARSE=OFF to build isotrope::dense alone.")
endif()
find_package(Threads REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)

isotrope_library(isotrope isotrope sparse krylov bloch reduction waves fem track io report study)
target_compile_definitions(isotrope PRIVATE ISOTROPE_VERSION="${PROJECT_VERSION}"
                           ISOTROPE_UMFPACK=$<BOOL:${ISOTROPE_UMFPACK}>)
# Levenberg-Marquardt calls stableNorm, whose assertion fails with our alignment (docs/library.md) where it copies its
# argument to the stack. Under this limit it makes no copy.
set_source_files_properties(${PROJECT_SOURCE_DIR}/src/track/fitting.cpp PROPERTIES
                            COMPILE_DEFINITIONS EIGEN_STACK_ALLOCATION_LIMIT=65536 SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(isotrope PUBLIC isotrope::dense isotrope_tpetra
                      PRIVATE nlohmann_json::nlohmann_json Threads::Threads ${CMAKE_DL_LIBS})

# For the libraries that come without a CMake package.
function(isotrope_uses package header)
  find_path(${package}_INCLUDE_DIR ${header} PATH_SUFFIXES suitesparse trilinos scotch REQUIRED)
  target_include_directories(isotrope SYSTEM PRIVATE ${${package}_INCLUDE_DIR})
  foreach(name ${ARGN})
    string(TOUPPER ${name}_LIBRARY variable)
    find_library(${variable} ${name} REQUIRED)
    target_link_libraries(isotrope PRIVATE ${${variable}})
  endforeach()
endfunction()

isotrope_uses(MUMPS zmumps_c.h zmumps dmumps mumps_common)
isotrope_uses(METIS metis.h metis)
isotrope_uses(PTSCOTCH ptscotch.h ptscotch scotch ptscotcherr)
isotrope_uses(ANASAZI AnasaziTypes.hpp trilinos_anasazi)
if(ISOTROPE_UMFPACK)
  isotrope_uses(UMFPACK umfpack.h umfpack)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/formats.cmake)

# The report's style sheet and script go into the library as text.
set(assets ${PROJECT_SOURCE_DIR}/src/report)
file(READ ${assets}/report.css style)
file(READ ${assets}/report.js script)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets}/report.css ${assets}/report.js)
configure_file(${assets}/assets.cpp.in report_assets.cpp @ONLY)
target_sources(isotrope PRIVATE ${PROJECT_BINARY_DIR}/report_assets.cpp)

isotrope_hide_internals(isotrope isotrope_dense)
