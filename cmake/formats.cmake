# The libraries behind the file readers, and the hashes of what they read.
find_package(tomlplusplus 3.3 REQUIRED)
find_package(ZLIB REQUIRED)
target_link_libraries(isotrope PRIVATE tomlplusplus::tomlplusplus ZLIB::ZLIB)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_path(MATIO_INCLUDE_DIR matio.h REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)
target_include_directories(isotrope SYSTEM PRIVATE ${MATIO_INCLUDE_DIR} ${XXHASH_INCLUDE_DIR})
target_link_libraries(isotrope PRIVATE ${MATIO_LIBRARY})
