/// The libraries that Isotrope stands on.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace isotrope {

/// Each one's name and version: that of the loaded library where it can tell, and else that of its headers.
std::vector<std::pair<std::string, std::string>> libraries_in_use();

}  // namespace isotrope
