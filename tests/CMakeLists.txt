# One executable for each layer, bin/test_LAYER, from the files in tests/LAYER.
find_package(GTest REQUIRED)
set(ISOTROPE_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH
    "Public test problems. The tests that read them skip when the folder is absent.")

set(environment OPENBLAS_NUM_THREADS=1 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1
    OMPI_MCA_ess_singleton_isolated=1)

function(isotrope_test layer)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "LINK;RANKS")
  isotrope_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/${layer})
  add_executable(test_${layer} ${sources})
  isotrope_configure(test_${layer} UNIT ${layer})
  target_include_directories(test_${layer} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(test_${layer} PRIVATE ISOTROPE_DATA="${ISOTROPE_DATA}"
                             ISOTROPE_SOURCE="${PROJECT_SOURCE_DIR}")
  # The work is done in the libraries, and unoptimised tests build three times as fast.
  target_compile_options(test_${layer} PRIVATE -O0)
  target_link_libraries(test_${layer} PRIVATE ${test_LINK} GTest::gmock)
  foreach(ranks 1 ${test_RANKS})
    set(launcher)
    if(ranks GREATER 1)
      set(launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks})
    endif()
    add_test(NAME ${layer}.ranks${ranks} COMMAND ${launcher} $<TARGET_FILE:test_${layer}> --gtest_brief=1)
    set_tests_properties(${layer}.ranks${ranks} PROPERTIES ENVIRONMENT "${environment}" PROCESSORS ${ranks})
  endforeach()
endfunction()

foreach(layer core kernels structured control)
  isotrope_test(${layer} LINK isotrope_dense_internal GTest::gtest_main)
endforeach()

if(ISOTROPE_SPARSE)
  add_library(mpi_test_main OBJECT support/mpi_main.cpp)
  isotrope_configure(mpi_test_main)
  target_link_libraries(mpi_test_main PUBLIC isotrope_internal GTest::gtest nlohmann_json::nlohmann_json)
  foreach(layer sparse krylov bloch reduction waves fem track io report study)
    isotrope_test(${layer} LINK mpi_test_main RANKS 2 3)
  endforeach()
  # These tests write MATLAB files of their own.
  target_link_libraries(test_io PRIVATE ${MATIO_LIBRARY})

  isotrope_test(drivers LINK isotrope_internal GTest::gtest_main nlohmann_json::nlohmann_json)
  add_dependencies(test_drivers isotrope_program isotrope_pages_written)
  target_compile_definitions(test_drivers PRIVATE ISOTROPE_PROGRAM="$<TARGET_FILE:isotrope_program>"
                             ISOTROPE_MPIEXEC="${MPIEXEC_EXECUTABLE}" ISOTROPE_PAGES="${PROJECT_BINARY_DIR}/pages"
                             ISOTROPE_NM="${CMAKE_NM}" ISOTROPE_LIBRARIES="$<TARGET_FILE_DIR:isotrope>")

  if(ISOTROPE_PYTHON)
    target_compile_definitions(test_drivers PRIVATE ISOTROPE_INTERPRETER="$<TARGET_FILE:Python::Interpreter>"
                               ISOTROPE_BUILD="${PROJECT_BINARY_DIR}")
    add_test(NAME python COMMAND Python::Interpreter -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python)
    set_tests_properties(python PROPERTIES ENVIRONMENT "${environment};PYTHONPATH=${PROJECT_BINARY_DIR}/python")
  endif()
endif()
