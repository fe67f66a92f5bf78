/// Files of the result store, which end with a checksum of their content and of what they are for.
#pragma once

#include <filesystem>
#include <optional>

#include "sparse/digest.hpp"

namespace isotrope {

/// Of the store's files and keys. It must rise whenever a stored result would come out differently today.
inline constexpr int store_version = 2;

/// With the errors of `write_file`.
void write_sealed(const std::filesystem::path& path, const Digest& key, const std::string& content);

/// Nothing if the file is missing or damaged, or was written under another key or version.
std::optional<std::string> read_sealed(const std::filesystem::path& path, const Digest& key);

}  // namespace isotrope
