# Each NAME.cpp becomes bin/benchmark_NAME.
find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source ${sources})
  cmake_path(GET source STEM name)
  add_executable(benchmark_${name} ${source})
  isotrope_configure(benchmark_${name})
  target_include_directories(benchmark_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(benchmark_${name} PRIVATE isotrope_internal benchmark::benchmark)
endforeach()

add_library(rank_counter MODULE counter/rank_counter.cpp)
isotrope_configure(rank_counter)
target_link_libraries(rank_counter PRIVATE MPI::MPI_CXX)
set_target_properties(rank_counter PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin
                      CXX_VISIBILITY_PRESET default)
