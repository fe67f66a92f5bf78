# Runs at the time of installing, so that only an installation needs MkDocs and Doxygen. Puts the manual of the tree
# `source` into `folder`: as a site, or as Markdown where those two are missing.
cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
find_program(mkdocs mkdocs)
find_program(doxygen doxygen)
if(mkdocs AND doxygen)
  execute_process(COMMAND "${source}/tools/manual.py" "$ENV{DESTDIR}${folder}/html" COMMAND_ERROR_IS_FATAL ANY)
else()
  message(STATUS "MkDocs or Doxygen is missing, so the manual is installed as Markdown")
  file(INSTALL "${source}/README.md" "${source}/docs" DESTINATION "${folder}")
endif()
