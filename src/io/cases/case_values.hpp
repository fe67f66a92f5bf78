/// A case's own numbers by key, and its text with some of them changed. Nothing here communicates.
#pragma once

#include <filesystem>

#include "io/cases/case_file.hpp"

namespace isotrope {

/// The numbers that an override of `key` would replace: one for each table and direction that it names. A
/// number that the case leaves out, or gives as a table over frequency, counts as 0. Throws InputError for an
/// unknown key.
std::vector<double> values_at(const std::string& text, const std::string& path,
                              const std::vector<Override>& overrides, const std::string& key);

/// The TOML of the case at `path` with the overrides applied, and with its paths made relative to the folder
/// of `target`. Comments are not kept.
std::string rewritten_case(const std::string& text, const std::string& path,
                           const std::vector<Override>& overrides, const std::filesystem::path& target);

}  // namespace isotrope
