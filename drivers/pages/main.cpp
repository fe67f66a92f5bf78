/// isotrope_pages FOLDER, which the build runs.
#include <fmt/core.h>

#include "isotrope/io/files.hpp"
#include "pages.hpp"

int main(int count, char** words) try {
  using namespace isotrope;
  using namespace isotrope::program;
  if (count != 2) throw InputError("usage: isotrope_pages FOLDER");
  const std::filesystem::path folder = words[1];
  JsonOutput json;
  const std::vector<Topic> all = topics(json);
  make_folder(folder);
  write_file(folder / "isotrope.1", manual_page(all));
  write_file(folder / "isotrope.bash", bash_completion(all));
  write_file(folder / "_isotrope", zsh_completion(all));
  write_file(folder / "isotrope.fish", fish_completion(all));
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
