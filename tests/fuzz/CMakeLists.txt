# The parsers alone, built by Clang for libFuzzer under ASan and UBSan. tools/fuzz builds and runs this.
cmake_minimum_required(VERSION 3.25)
project(isotrope_fuzz LANGUAGES C CXX)

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt 9 REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)

set(root ${PROJECT_SOURCE_DIR}/../..)
set(sources io/text/* io/matrices/* io/meshes/* io/tables/* io/cases/* fem/* track/rail_* track/attachments
    track/mesh_shares track/seats track/sleeper track/train core/limits core/control_group core/suggestion
    sparse/comm sparse/threads sparse/prefault sparse/digest)
list(TRANSFORM sources REPLACE .+ ${root}/src/\\0.cpp)
file(GLOB sources CONFIGURE_DEPENDS ${sources})
list(FILTER sources EXCLUDE REGEX "matrix_summary|matrix_input|markup|wave_tables|train_tables|measured_verdicts|case_export|case_values|vtu")

# cmake/formats.cmake adds the file libraries to a target of this name.
add_executable(isotrope readers.cpp ${sources})
include(${root}/cmake/formats.cmake)
set_target_properties(isotrope PROPERTIES OUTPUT_NAME fuzz_readers CXX_STANDARD 20)
target_include_directories(isotrope PRIVATE ${root}/src ${root}/include ${root}/tests)
target_compile_definitions(isotrope PRIVATE _GLIBCXX_ASSERTIONS EIGEN_MAX_ALIGN_BYTES=64
                           ISOTROPE_SAMPLES="${root}/tests/io/samples")
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(isotrope PRIVATE -gline-tables-only ${sanitizers})
target_link_options(isotrope PRIVATE ${sanitizers})
target_link_libraries(isotrope PRIVATE MPI::MPI_CXX Eigen3::Eigen fmt::fmt ${METIS_LIBRARY})
