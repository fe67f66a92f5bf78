# The libraries with their headers and CMake package, the manual and the examples' sources. The program and its
# pages install themselves.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/isotrope)

install(TARGETS isotrope_dense EXPORT isotrope-dense FILE_SET HEADERS)
install(EXPORT isotrope-dense NAMESPACE isotrope:: DESTINATION ${package_folder})
if(ISOTROPE_SPARSE)
  install(TARGETS isotrope EXPORT isotrope-sparse FILE_SET HEADERS)
  install(EXPORT isotrope-sparse NAMESPACE isotrope:: DESTINATION ${package_folder})
  install(FILES cmake/trilinos.cmake DESTINATION ${package_folder})
endif()

write_basic_package_version_file(isotrope-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/isotrope-config.cmake ${PROJECT_BINARY_DIR}/isotrope-config-version.cmake
        DESTINATION ${package_folder})

set(doc_folder ${CMAKE_INSTALL_DATAROOTDIR}/doc/isotrope)
install(FILES LICENSE docs/licence.md DESTINATION ${doc_folder})
install(CODE "set(source [[${PROJECT_SOURCE_DIR}]])
              set(folder [[${doc_folder}]])
              include([[${CMAKE_CURRENT_LIST_DIR}/manual.cmake]])" COMPONENT manual)
install(DIRECTORY drivers/examples DESTINATION ${CMAKE_INSTALL_DATADIR}/isotrope PATTERN build* EXCLUDE)
