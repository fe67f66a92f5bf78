#include "io/text/included_files.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

namespace isotrope {

bool IncludedFiles::next(std::string_view comments) {
  while (!current().next(comments)) {
    if (open_.empty()) return false;
    open_.pop_back();
  }
  return true;
}

void IncludedFiles::include(std::string name) {
  constexpr std::size_t deepest = 16;
  constexpr int most = 1000;
  if (open_.size() == deepest || ++count_ > most) {
    current().fail(fmt::format(
        "there are more than {} included files, or they are more than {} deep: does one include itself?",
        most, deepest));
  }
  std::ranges::replace(name, '\\', '/');
  for (const TextReader* beside : {&deck_, &current()}) {
    const auto path = std::filesystem::path(beside->path()).parent_path() / name;
    if (std::error_code ignored; !is_regular_file(path, ignored)) continue;
    open_.push_back(std::make_unique<TextReader>(path));
    return;
  }
  current().fail(fmt::format("the included file {} is missing", excerpt(name)));
}

}  // namespace isotrope
