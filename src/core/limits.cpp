#include "core/limits.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/control_group.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {

double memory_limit() {
  double limit = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY) {
    limit = std::min(limit, static_cast<double>(space.rlim_cur));
  }
  return std::min(limit, control_group_limit());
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
