#include "core/limits.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/control_group.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {

double memory_limit(int processes) {
  const auto limit_of = [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 ? static_cast<double>(limit.rlim_cur) : HUGE_VAL;
  };
  const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  // Linux does not enforce RLIMIT_RSS, but Slurm states a job's memory there, and may enforce it by polling.
  const double shared = std::min({physical, control_group_limit(), limit_of(RLIMIT_RSS)});
  return std::min(shared / processes, limit_of(RLIMIT_AS));
}

void require_memory(double bytes, std::string_view what) {
  constexpr double gibibyte = 0x1p30;
  constexpr double always_available = 0x1p24;  // Spares small problems the system calls.
  if (bytes > always_available && bytes > memory_limit()) {
    throw InputError(fmt::format("{} needs about {:.3g} GiB of memory, and {:.3g} GiB are available", what,
                                 bytes / gibibyte, memory_limit() / gibibyte));
  }
}

}  // namespace isotrope
