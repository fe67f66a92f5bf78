# A project of its own, which uses Isotrope as yours would. Each example checks its result, and runs as a test:
#   cmake -S . -B build && cmake --build build && ctest --test-dir build
cmake_minimum_required(VERSION 3.25)
project(isotrope_examples LANGUAGES CXX)
enable_testing()

if(NOT TARGET isotrope::dense)
  find_package(isotrope 0.1 REQUIRED)
endif()

function(example name library)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE ${library})
  add_test(NAME examples.${name} COMMAND ${launcher} $<TARGET_FILE:example_${name}> ${ARGN})
endfunction()

example(dense isotrope::dense)
example(riccati isotrope::dense)
example(rlc_ladder isotrope::dense)

if(TARGET isotrope::isotrope)
  example(cell isotrope::isotrope)
  example(matrix_free isotrope::isotrope)

  find_package(MPI REQUIRED COMPONENTS CXX)
  set(launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2)
  example(tpetra isotrope::isotrope)
  example(sweep isotrope::isotrope track.toml)
  # Open MPI asks for these as root, and on a single core.
  set_tests_properties(examples.tpetra examples.sweep PROPERTIES PROCESSORS 2 ENVIRONMENT
    "OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1;OMPI_MCA_rmaps_base_oversubscribe=1;OPENBLAS_NUM_THREADS=1")

  # The sweep's case uses the mesh that the program copies out.
  configure_file(track.toml track.toml COPYONLY)
  add_test(NAME examples.mesh COMMAND isotrope::program example .)
  set_tests_properties(examples.mesh PROPERTIES FIXTURES_SETUP mesh)
  set_tests_properties(examples.sweep PROPERTIES FIXTURES_REQUIRED mesh)
endif()
