# find_package(isotrope) gives isotrope::dense and, where MPI and Trilinos are found, isotrope::isotrope and
# isotrope::program. COMPONENTS dense does not look for those two, and COMPONENTS isotrope insists on them.
include(CMakeFindDependencyMacro)
find_dependency(Eigen3 3.4 NO_MODULE)
include(${CMAKE_CURRENT_LIST_DIR}/isotrope-dense.cmake)

if(NOT isotrope_FIND_COMPONENTS STREQUAL "dense" AND EXISTS ${CMAKE_CURRENT_LIST_DIR}/isotrope-sparse.cmake)
  include(${CMAKE_CURRENT_LIST_DIR}/trilinos.cmake)
  if(TARGET isotrope_tpetra)
    include(${CMAKE_CURRENT_LIST_DIR}/isotrope-sparse.cmake)
  elseif(NOT isotrope_FIND_QUIETLY)
    message(STATUS "isotrope: MPI or Tpetra was not found, so there is only isotrope::dense")
  endif()
endif()

foreach(isotrope_component ${isotrope_FIND_COMPONENTS})
  if(TARGET isotrope::${isotrope_component})
    set(isotrope_${isotrope_component}_FOUND TRUE)
  elseif(isotrope_FIND_REQUIRED_${isotrope_component})
    set(isotrope_FOUND FALSE)
    string(CONCAT isotrope_NOT_FOUND_MESSAGE "There is no isotrope::${isotrope_component}. The components are dense "
                  "and isotrope, which needs MPI, Trilinos's Tpetra and a build with ISOTROPE_SPARSE.")
  endif()
endforeach()
unset(isotrope_component)
