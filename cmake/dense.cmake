# isotrope::dense: the layers that need neither MPI nor Trilinos.
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt 9 REQUIRED)
find_package(LAPACK REQUIRED)
find_library(LAPACKE_LIBRARY lapacke REQUIRED)
find_path(LAPACKE_INCLUDE_DIR lapacke.h REQUIRED)
add_library(isotrope_lapack INTERFACE IMPORTED)
target_include_directories(isotrope_lapack INTERFACE ${LAPACKE_INCLUDE_DIR})
target_link_libraries(isotrope_lapack INTERFACE ${LAPACKE_LIBRARY} LAPACK::LAPACK)

isotrope_library(isotrope_dense dense core kernels structured control)
# Eigen picks its allocator by the instruction set. A fixed alignment lets a caller who compiles with
# other flags free the matrices that the library returns.
target_compile_definitions(isotrope_dense PUBLIC EIGEN_MAX_ALIGN_BYTES=64)
target_link_libraries(isotrope_dense PUBLIC Eigen3::Eigen)
isotrope_hide_internals(isotrope_dense)
