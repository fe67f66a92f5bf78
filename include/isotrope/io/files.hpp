/// Files that are written whole or not at all. A path that cannot be written is an InputError, and a failure
/// on the way, such as a full disk, is a SolveError. No call communicates.
#pragma once

#include <filesystem>
#include <string_view>

#include "isotrope/core/errors.hpp"

namespace isotrope {

/// If it fails, an earlier file of that name stays as it was.
void write_file(const std::filesystem::path& path, std::string_view content);

/// Throws if `write_file` could not open the path, and changes nothing. Call it before a long solve.
void require_writable(const std::filesystem::path& path);

/// Makes the folder and any missing parents. A folder that exists is no error.
void make_folder(const std::filesystem::path& path);

}  // namespace isotrope
