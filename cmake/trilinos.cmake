# What the public headers of isotrope::isotrope need. The installed package reads this file too.
set(MPI_CXX_SKIP_MPICXX ON CACHE BOOL "Leave out the C++ bindings that MPI 3 removed")
find_package(MPI QUIET COMPONENTS CXX)
if(MPI_CXX_FOUND)
  find_package(Tpetra QUIET)
endif()
if(MPI_CXX_FOUND AND Tpetra_FOUND AND NOT TARGET isotrope_tpetra)
  # Debian's Tpetra has no target that carries its headers.
  add_library(isotrope_tpetra INTERFACE IMPORTED)
  target_include_directories(isotrope_tpetra INTERFACE ${Tpetra_INCLUDE_DIRS})
  target_link_libraries(isotrope_tpetra INTERFACE ${Tpetra_LIBRARIES} MPI::MPI_CXX)
endif()
