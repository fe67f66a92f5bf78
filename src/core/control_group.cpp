#include "core/control_group.hpp"

#include <algorithm>
#include <fstream>
#include <limits>

#include <fmt/core.h>

namespace isotrope {

double control_group_limit(const std::string& root) {
  double limit = std::numeric_limits<double>::infinity();
  std::ifstream groups(root + "/proc/self/cgroup");
  // Each line is number:controllers:path. Version 2 names no controllers, and version 1 may mount several
  // together.
  for (std::string number, controllers, path;
       getline(groups, number, ':') && getline(groups, controllers, ':') && getline(groups, path);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",memory,") == std::string::npos) continue;
    const char* file = controllers.empty() ? "memory.max" : "memory.limit_in_bytes";
    // A scheduler limits the job, of which this task is a part. A container sees its own group as the top.
    for (path += '/'; path.find('/') != std::string::npos;) {
      path.resize(path.rfind('/'));
      std::ifstream in(fmt::format("{}/sys/fs/cgroup/{}{}/{}", root, controllers, path, file));
      if (double bytes = 0; in >> bytes) limit = std::min(limit, bytes);
    }
  }
  return limit;
}

}  // namespace isotrope
