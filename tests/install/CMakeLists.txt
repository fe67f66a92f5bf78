# A user's project that takes Isotrope from a git URL, and builds the examples. tests/install/run drives it.
cmake_minimum_required(VERSION 3.25)
project(user LANGUAGES CXX)
enable_testing()

include(FetchContent)
FetchContent_Declare(isotrope GIT_REPOSITORY ${URL} GIT_TAG main)
FetchContent_MakeAvailable(isotrope)
add_subdirectory(${isotrope_SOURCE_DIR}/drivers/examples examples)
