/// The limit on memory that a scheduler or a container sets.
#pragma once

#include <string>

namespace isotrope {

/// In bytes, the least of this process's control groups and of their parents, in cgroup v1 or v2. Infinity if
/// there is none. `root` stands before /proc and /sys.
double control_group_limit(const std::string& root = "");

}  // namespace isotrope
