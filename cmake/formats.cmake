# The libraries behind the file readers, and the hashes of what they read.
find_package(tomlplusplus 3.3 REQUIRED)
find_package(ZLIB REQUIRED)
target_link_libraries(isotrope PRIVATE tomlplusplus::tomlplusplus ZLIB::ZLIB)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_path(MATIO_INCLUDE_DIR matio.h REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)
target_include_directories(isotrope SYSTEM PRIVATE ${MATIO_INCLUDE_DIR} ${XXHASH_INCLUDE_DIR})
target_link_libraries(isotrope PRIVATE ${MATIO_LIBRARY})
# matio's own HDF5, which in Debian is the serial one.
find_path(MATIO_HDF5_INCLUDE_DIR hdf5.h PATH_SUFFIXES hdf5/serial REQUIRED)
find_library(MATIO_HDF5_LIBRARY NAMES hdf5_serial hdf5 REQUIRED)
# Debian's CMake package of libzip demands its command-line tools too.
find_path(ZIP_INCLUDE_DIR zip.h REQUIRED)
find_library(ZIP_LIBRARY zip REQUIRED)
target_include_directories(isotrope SYSTEM PRIVATE ${MATIO_HDF5_INCLUDE_DIR} ${ZIP_INCLUDE_DIR})
target_link_libraries(isotrope PRIVATE ${MATIO_HDF5_LIBRARY} ${ZIP_LIBRARY})
