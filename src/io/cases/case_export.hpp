/// A rail's UnitCell as the files of a [cell] case.
#pragma once

#include <filesystem>

#include "io/cases/case_file.hpp"

namespace isotrope {

/// `text` and `overrides` are what the case was parsed from, and all of the cell's entries are on this rank.
/// With `hz`, the written case has only that frequency. Returns the files, of which the case is the last.
std::vector<std::filesystem::path> write_cell_case(const std::filesystem::path& folder, const UnitCell& cell,
                                                   const Case& description, const std::string& text,
                                                   const std::vector<Override>& overrides,
                                                   std::optional<double> hz);

}  // namespace isotrope
