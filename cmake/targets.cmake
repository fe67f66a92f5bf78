# The settings that all of the project's own targets share. With PUBLIC_API, the target sees only what any caller of
# the libraries does. With UNIT, all its files are in that one unit, whatever their folders.
function(isotrope_configure target)
  cmake_parse_arguments(PARSE_ARGV 1 with PUBLIC_API UNIT "")
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
                                             VISIBILITY_INLINES_HIDDEN ON)
  if(NOT with_PUBLIC_API)
    target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src)
    target_compile_definitions(${target} PRIVATE EIGEN_USE_BLAS)
    target_link_options(${target} PRIVATE LINKER:--wrap=zgemv_)  # See src/core/padded_gemv.cpp.
  endif()
  # Fortran's rules keep complex division safe from overflow, and drop a test for NaN from each product.
  # GCC takes the files of a unity build for headers, and would warn of their file-local types.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                         "$<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules;-Wno-subobject-linkage>"
                         $<$<BOOL:${ISOTROPE_WERROR}>:-Werror>)
  # A project that sets no build type would otherwise get solvers without optimisation.
  target_compile_options(${target} PRIVATE "$<$<CONFIG:>:-O2;-DNDEBUG>")
  target_link_libraries(${target} PRIVATE fmt::fmt isotrope_lapack)
  # Most of the compiler's time goes into the same Eigen templates in every file. With ISOTROPE_UNITY each
  # folder is one translation unit, so file-local names must differ within a folder.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${ISOTROPE_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(files ${target} SOURCES)
  foreach(file ${files})
    cmake_path(GET file PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    if(with_UNIT)
      set(group ${with_UNIT})
    endif()
    if(NOT group IN_LIST ISOTROPE_SEPARATE)
      set_source_files_properties(${file} PROPERTIES UNITY_GROUP "${group}")
    endif()
  endforeach()
endfunction()

# Sets `result` to the source files in the given folders.
function(isotrope_sources result)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${patterns})
  set(${result} ${files} PARENT_SCOPE)
endfunction()

# A library of some layers, with their public headers and one that includes them all.
#
# It is shared, and calls its own functions. From a static one, the linker would take the caller's copies of
# Eigen's templates instead, which are compiled without BLAS and perhaps for other registers.
function(isotrope_library target name)
  list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/src/ OUTPUT_VARIABLE folders)
  isotrope_sources(sources ${folders})
  add_library(${target} SHARED ${sources})
  add_library(isotrope::${name} ALIAS ${target})
  isotrope_configure(${target})
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  target_link_options(${target} PRIVATE LINKER:-Bsymbolic-functions)
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} VERSION ${PROJECT_VERSION}
                        SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
                        INSTALL_RPATH $ORIGIN INSTALL_RPATH_USE_LINK_PATH ON VERIFY_INTERFACE_HEADER_SETS ON)

  list(TRANSFORM ARGN REPLACE .+ ${PROJECT_SOURCE_DIR}/include/isotrope/\\0/*.hpp OUTPUT_VARIABLE patterns)
  file(GLOB headers CONFIGURE_DEPENDS ${patterns})
  target_sources(${target} PUBLIC FILE_SET HEADERS BASE_DIRS ${PROJECT_SOURCE_DIR}/include
                 FILES ${headers} ${PROJECT_SOURCE_DIR}/include/isotrope/${name}.hpp)
endfunction()

# Hides all that the library's public headers do not declare. The tests and benchmarks of internals link
# TARGET_internal instead, which is linked from the same objects and hides nothing. Both also get the objects of the
# libraries in ARGN, whose internals they call. Call this when the library has all its dependencies.
function(isotrope_hide_internals target)
  list(TRANSFORM ARGN REPLACE .+ $<TARGET_OBJECTS:\\0> OUTPUT_VARIABLE lower_objects)
  get_target_property(dependencies ${target} LINK_LIBRARIES)
  get_target_property(options ${target} LINK_OPTIONS)
  add_library(${target}_internal SHARED EXCLUDE_FROM_ALL $<TARGET_OBJECTS:${target}> ${lower_objects})
  set_target_properties(${target}_internal PROPERTIES LINKER_LANGUAGE CXX LINK_OPTIONS "${options}")
  target_link_libraries(${target}_internal PRIVATE ${dependencies} INTERFACE ${target})

  set(script ${PROJECT_BINARY_DIR}/${target}.exports)
  set(writer ${PROJECT_SOURCE_DIR}/cmake/exports.cmake)
  get_target_property(headers ${target} HEADER_SET)
  add_custom_command(TARGET ${target} PRE_LINK VERBATIM
                     COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} "-DOBJECTS=$<TARGET_OBJECTS:${target}>"
                             "-DHEADERS=${headers}" -DPUBLIC=${PROJECT_SOURCE_DIR}/include/isotrope
                             -DSCRIPT=${script} -P ${writer})
  set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS ${writer} ${headers})
  target_link_options(${target} PRIVATE LINKER:--version-script=${script} LINKER:--gc-sections)
  target_sources(${target} PRIVATE ${lower_objects})
endfunction()
