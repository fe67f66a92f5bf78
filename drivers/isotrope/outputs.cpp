#include "outputs.hpp"

#include <algorithm>
#include <cstring>

#include <fmt/core.h>
#include <unistd.h>

#include "isotrope/io/files.hpp"

namespace isotrope::program {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> outputs_of(const std::vector<Argument>& arguments, Output kind) {
  std::vector<fs::path> paths;
  for (const Argument& argument : arguments) {
    if (argument.output != kind) continue;
    if (const std::string& path = *std::get<std::string*>(argument.target); !path.empty())
      paths.emplace_back(path);
  }
  return paths;
}

/// Returns the folders that will have to be made for it.
std::vector<fs::path> require_folder(const fs::path& folder) {
  std::vector<fs::path> missing;
  std::error_code ignored;
  fs::path nearest = fs::absolute(folder).lexically_normal();
  for (; !exists(nearest, ignored) && nearest.has_relative_path(); nearest = nearest.parent_path())
    missing.push_back(nearest);
  errno = ENOTDIR;
  if (is_directory(nearest, ignored) && access(nearest.c_str(), W_OK | X_OK) == 0) return missing;
  throw InputError(
      fmt::format("{}: cannot make the folder, or write in it: {}", folder.string(), std::strerror(errno)));
}

}  // namespace

void require_writable_outputs(const std::vector<Argument>& arguments) {
  std::vector<fs::path> missing;
  for (const fs::path& folder : outputs_of(arguments, Output::folder))
    std::ranges::copy(require_folder(folder), std::back_inserter(missing));
  for (const fs::path& file : outputs_of(arguments, Output::file)) {
    if (std::ranges::count(missing, fs::absolute(file).lexically_normal().parent_path()) == 0)
      require_writable(file);
  }
}

}  // namespace isotrope::program
