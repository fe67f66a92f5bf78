# The package `isotrope`, in python/ of the build folder: the extension `_core`, and the Python files around it.
# The system's interpreter is the default, since it is the one that finds the distribution's NumPy.
if(NOT DEFINED Python_EXECUTABLE AND NOT DEFINED Python_ROOT_DIR AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The interpreter that the module is built for")
endif()
find_package(Python 3.10 COMPONENTS Interpreter Development.Module GLOBAL)
set(PYBIND11_NOPYTHON ON)
find_package(pybind11 2.10 CONFIG QUIET)
if(NOT Python_FOUND OR NOT pybind11_FOUND)
  message(FATAL_ERROR "Python's headers or pybind11 were not found. Install them (python3-dev and pybind11-dev), "
                      "or set ISOTROPE_PYTHON=OFF.")
endif()
set(ISOTROPE_PYTHON_DIR lib/python3/dist-packages CACHE STRING "Where the package is installed, under the prefix")

isotrope_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
Python_add_library(isotrope_python MODULE WITH_SOABI ${sources})
isotrope_configure(isotrope_python PUBLIC_API)
# It only converts, so optimising it further would add nothing but build time.
target_compile_options(isotrope_python PRIVATE -O1)
target_compile_definitions(isotrope_python PRIVATE ISOTROPE_VERSION="${PROJECT_VERSION}")
target_link_libraries(isotrope_python PRIVATE isotrope::isotrope pybind11::headers)

# The libraries lie beside the extension in a wheel, and in their own folder otherwise.
set(package ${PROJECT_BINARY_DIR}/python/isotrope)
cmake_path(ABSOLUTE_PATH ISOTROPE_PYTHON_DIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE site)
file(RELATIVE_PATH to_libraries ${site}/isotrope ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(isotrope_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY $<1:${package}>
                      CXX_VISIBILITY_PRESET hidden INSTALL_RPATH "$ORIGIN;$ORIGIN/${to_libraries}"
                      INSTALL_RPATH_USE_LINK_PATH ON)

file(GLOB scripts CONFIGURE_DEPENDS isotrope/*.py isotrope/*.pyi isotrope/py.typed)
file(GLOB cases CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/meshes/*.*)
function(link_into folder)
  file(MAKE_DIRECTORY ${folder})
  foreach(file ${ARGN})
    cmake_path(GET file FILENAME name)
    file(CREATE_LINK ${file} ${folder}/${name} SYMBOLIC)
  endforeach()
endfunction()
link_into(${package} ${scripts})
link_into(${package}/meshes ${cases})

set(destination ${ISOTROPE_PYTHON_DIR}/isotrope)
install(TARGETS isotrope_python DESTINATION ${destination} COMPONENT python)
install(FILES ${scripts} DESTINATION ${destination} COMPONENT python)
install(FILES ${cases} DESTINATION ${destination}/meshes COMPONENT python)
# For setup.py. A wheel holds no links, so each library goes under the name by which it is loaded.
foreach(library isotrope isotrope_dense)
  install(PROGRAMS $<TARGET_FILE:${library}> RENAME $<TARGET_SONAME_FILE_NAME:${library}>
          DESTINATION ${destination} COMPONENT wheel EXCLUDE_FROM_ALL)
endforeach()
