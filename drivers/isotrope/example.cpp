/// isotrope example.
#include <filesystem>
#include <fstream>
#include <sstream>

#include <fmt/core.h>

#include "command.hpp"
#include "isotrope/core/errors.hpp"
#include "isotrope/io/files.hpp"

namespace isotrope::program {
namespace {

/// Empty if the file cannot be read.
std::string bytes_of(const std::filesystem::path& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

/// Found from the program itself, so that an installed tree may be moved.
std::filesystem::path installed_cases() {
  std::error_code error;
  const auto program = std::filesystem::read_symlink("/proc/self/exe", error);
  for (const char* way : {ISOTROPE_INSTALLED_CASES, ISOTROPE_BUILT_CASES}) {
    if (const auto folder = program.parent_path() / way; is_directory(folder, error))
      return folder.lexically_normal();
  }
  throw SolveError(
      fmt::format("the example cases are not installed in {}",
                  (program.parent_path() / ISOTROPE_INSTALLED_CASES).lexically_normal().string()));
}

class Example final : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {{"DIR", &folder_, "The folder to copy it to. It is made if it is missing"},
            {"--case",
             &name_,
             "A 60E1 rail on sleepers and ballast, the same with dampers, on slab, cast in elastomer, or "
             "both rails in bricks",
             {"60e1", "dampers", "slab", "embedded", "two-rails"}}};
  }

  Outcome run(Context& context) override {
    const std::filesystem::path folder = folder_;
    const auto files = context.reading([&] { return read_files(); });
    for (const auto& [name, content] : files) {
      if (std::error_code ignored; exists(folder / name, ignored) && bytes_of(folder / name) != content)
        throw InputError(fmt::format("{} exists and differs from the example's: choose another folder",
                                     (folder / name).string()));
    }
    make_folder(folder);
    Outcome outcome;
    for (const auto& [name, content] : files) {
      write_file(folder / name, content);
      outcome.json["files"].push_back((folder / name).string());
      outcome.text += fmt::format("Writing {}\n", (folder / name).string());
    }
    outcome.json["case"] = (folder / files.front().first).string();
    outcome.text += fmt::format("Next: isotrope sweep {} -o {}\n", shell_word(folder / files.front().first),
                                shell_word(folder / "out"));
    return outcome;
  }

 private:
  /// The case, its mesh, and what Gmsh makes the mesh from.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> read_files() const {
    const std::filesystem::path cases = installed_cases();
    std::vector<std::pair<std::string, std::string>> files;
    const std::string mesh = name_ == "dampers" || name_ == "slab" ? "60e1" : name_;
    for (const std::string& name :
         {name_ + ".toml", mesh + ".msh", mesh + ".geo", std::string("60e1-profile.geo")}) {
      files.emplace_back(name, bytes_of(cases / name));
      if (files.back().second.empty())
        throw SolveError(fmt::format("{} is missing or empty", (cases / name).string()));
    }
    return files;
  }

  static std::string shell_word(const std::string& path) {
    if (path.find_first_of(" \t\n!\"#$&'()*;<>?[\\]`{|}~") == std::string::npos) return path;
    std::string quoted = "'";
    for (const char c : path) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
    return quoted + "'";
  }

  std::string folder_;
  std::string name_ = "60e1";
};

const Registration<Example> example_command("example", "Copy a track model that is ready to run");

}  // namespace
}  // namespace isotrope::program
