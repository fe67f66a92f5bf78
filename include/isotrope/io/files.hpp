/// Files that are written whole or not at all. A path that cannot be written is an InputError, and a failure
/// on the way, such as a full disk, is a SolveError. No call communicates.
#pragma once

#include <filesystem>
#include <string_view>

#include "isotrope/core/errors.hpp"

namespace isotrope {

/// If it fails, an earlier file of that name stays as it was.
void write_file(const std::filesystem::path& path, std::string_view content);

/// Throws now what `write_file` would throw for the path after a long solve. It changes nothing.
void require_writable(const std::filesystem::path& path);

/// With its parents, if they are missing.
void make_folder(const std::filesystem::path& path);

}  // namespace isotrope
