/// The libraries that Isotrope stands on.
#include <array>

#include <Eigen/Core>
#include <Trilinos_version.h>
#include <dlfcn.h>
#include <fmt/core.h>
#include <matio.h>
#include <metis.h>
#include <mpi.h>
#include <nlohmann/json.hpp>
#include <toml++/toml.h>
#include <xxhash.h>
#include <zlib.h>
#include <zmumps_c.h>
#if ISOTROPE_UMFPACK
#include <umfpack.h>
#endif

#include "core/lapack.hpp"
#include "isotrope/study/info.hpp"

namespace isotrope {
namespace {

std::string dotted(int first, int second, int third) { return fmt::format("{}.{}.{}", first, second, third); }

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string all = text.data();
  return all.substr(0, all.find_first_of(",\n"));
}

std::string umfpack_release() {
#if ISOTROPE_UMFPACK
  return dotted(UMFPACK_MAIN_VERSION, UMFPACK_SUB_VERSION, UMFPACK_SUBSUB_VERSION);
#else
  return "not linked";
#endif
}

/// Which BLAS is loaded is the system's choice, and only some can tell.
std::string blas_version() {
  const auto configuration = reinterpret_cast<const char* (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_config"));
  if (configuration != nullptr) return configuration();
  Dl_info library{};
  return dladdr(dlsym(RTLD_DEFAULT, "dgemm_"), &library) != 0 ? library.dli_fname : "unknown";
}

}  // namespace

std::vector<std::pair<std::string, std::string>> libraries_in_use() {
  std::array<int, 3> lapack_release{};
  LAPACKE_ilaver(&lapack_release[0], &lapack_release[1], &lapack_release[2]);
  std::array<int, 3> matio{};
  Mat_GetLibraryVersion(&matio[0], &matio[1], &matio[2]);
  return {{"MPI", mpi_version()},
          {"Trilinos", TRILINOS_VERSION_STRING},
          {"UMFPACK", umfpack_release()},
          {"MUMPS", MUMPS_VERSION},
          {"METIS", dotted(METIS_VER_MAJOR, METIS_VER_MINOR, METIS_VER_SUBMINOR)},
          {"BLAS", blas_version()},
          {"LAPACK", std::apply(dotted, lapack_release)},
          {"Eigen", dotted(EIGEN_WORLD_VERSION, EIGEN_MAJOR_VERSION, EIGEN_MINOR_VERSION)},
          {"fmt", dotted(FMT_VERSION / 10000, FMT_VERSION / 100 % 100, FMT_VERSION % 100)},
          {"matio", std::apply(dotted, matio)},
          {"zlib", zlibVersion()},
          {"xxHash", dotted(XXH_VERSION_MAJOR, XXH_VERSION_MINOR, XXH_VERSION_RELEASE)},
          {"toml++", dotted(TOML_LIB_MAJOR, TOML_LIB_MINOR, TOML_LIB_PATCH)},
          {"nlohmann-json",
           dotted(NLOHMANN_JSON_VERSION_MAJOR, NLOHMANN_JSON_VERSION_MINOR, NLOHMANN_JSON_VERSION_PATCH)}};
}

}  // namespace isotrope
