find_package(CLI11 2.1 REQUIRED)

# The subcommands stand apart from main, since drivers/pages describes them too.
set(front ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp ${CMAKE_CURRENT_SOURCE_DIR}/parse.cpp)
isotrope_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
list(REMOVE_ITEM sources ${front})
add_library(isotrope_commands OBJECT ${sources})
add_executable(isotrope_program ${front})
add_executable(isotrope::program ALIAS isotrope_program)
foreach(target isotrope_commands isotrope_program)
  isotrope_configure(${target} PUBLIC_API)
  # The program only parses and prints. Optimising CLI11 and the JSON writer would double its build time.
  target_compile_options(${target} PRIVATE -O1)
endforeach()
target_include_directories(isotrope_commands PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(isotrope_commands PUBLIC ISOTROPE_VERSION="${PROJECT_VERSION}")
target_link_libraries(isotrope_commands PUBLIC isotrope::isotrope nlohmann_json::nlohmann_json)
target_link_libraries(isotrope_program PRIVATE isotrope_commands CLI11::CLI11)

# The libraries and the cases are found from the program's own place, so an installed tree may be moved.
file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH to_data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
set_target_properties(isotrope_program PROPERTIES OUTPUT_NAME isotrope EXPORT_NAME program
                      INSTALL_RPATH $ORIGIN/${to_libraries} INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_definitions(isotrope_commands PRIVATE ISOTROPE_INSTALLED_CASES="${to_data}/isotrope/meshes"
                           ISOTROPE_BUILT_CASES="../meshes")
file(GLOB cases CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/meshes/*.*)
foreach(case ${cases})
  cmake_path(GET case FILENAME name)
  configure_file(${case} ${PROJECT_BINARY_DIR}/meshes/${name} COPYONLY)
endforeach()

install(TARGETS isotrope_program EXPORT isotrope-sparse)
install(FILES ${cases} DESTINATION ${CMAKE_INSTALL_DATADIR}/isotrope/meshes)
