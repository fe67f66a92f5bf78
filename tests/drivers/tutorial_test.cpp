#include "support/program.hpp"

namespace isotrope::test {
namespace {

/// Saves each fenced block under the name that ends the line before it, as in "Save it as `a.geo`:". The
/// blocks marked `sh` are returned as one script.
std::string unpack(const std::string& page, const Folder& folder) {
  std::ifstream in(page);
  std::string script;
  for (std::string line, before; std::getline(in, line); before = line.empty() ? before : line) {
    if (!line.starts_with("```")) continue;
    const bool commands = line == "```sh";
    std::string block;
    while (std::getline(in, line) && line != "```") block += line + '\n';
    if (commands) script += block;
    if (commands || !before.ends_with("`:")) continue;
    before.resize(before.size() - 2);
    folder.write(before.substr(before.rfind('`') + 1), block);
  }
  return script;
}

/// The second cell of the row that starts with `hz`.
double vertical_rate(const std::string& table, int hz) {
  const std::string start = fmt::format("\n{},", hz);
  return std::stod(table.substr(table.find(start)).substr(start.size()));
}

/// Runs a page's commands in the folder, after `setup`, with the output in the file `log`.
bool follow(const std::string& page, const Folder& folder, const std::string& setup = "") {
  folder.write("commands", setup + unpack(ISOTROPE_SOURCE "/docs/" + page, folder));
  const std::string command =
      fmt::format("cd '{}' && PATH='{}':$PATH sh -e commands >log 2>&1", folder.path().string(),
                  std::filesystem::path(ISOTROPE_PROGRAM).parent_path().string());
  return std::system(command.c_str()) == 0;
}

TEST(Tutorial, ATrackStudyGivesWhatItSays) {
  if (std::system("command -v gmsh >/dev/null") != 0) GTEST_SKIP() << "needs gmsh";
  const Folder folder;
  ASSERT_TRUE(follow("tutorial.md", folder)) << folder.read("log");
  const std::string bands = folder.read("out/third-octaves.csv");
  EXPECT_NEAR(vertical_rate(bands, 160), 10, 2);
  EXPECT_LT(vertical_rate(bands, 500), 6);
  EXPECT_LT(vertical_rate(bands, 800), 1);
  for (const char* text : {"id=\"vertical-decay-rate\"", "measured: Vertical decay rate", "pad, 300 MN/m"}) {
    EXPECT_NE(folder.read("study/report.html").find(text), std::string::npos) << text;
  }
  const std::string fitted = folder.read("fit/fitted-values.csv");
  const std::size_t start = fitted.find(',', fitted.find("support.stiffness.y"));
  EXPECT_GT(std::stod(fitted.substr(fitted.find(',', start + 1) + 1)), 150e6);
}

TEST(Tutorial, AnExportedBarHasItsSpeedOfSound) {
  if (std::system("command -v gmsh >/dev/null && command -v ccx >/dev/null") != 0)
    GTEST_SKIP() << "needs gmsh and ccx";
  const Folder folder;
  ASSERT_TRUE(
      follow("tutorial-export.md", folder, "isotrope() { command isotrope \"$@\" --json-file last.json; }\n"))
      << folder.read("log");
  const auto waves = nlohmann::json::parse(folder.read("last.json"))["points"][0]["waves"];
  const auto along =
      std::ranges::find_if(waves, [](const auto& wave) { return wave["name"] == "longitudinal"; });
  ASSERT_NE(along, waves.end());
  EXPECT_NEAR((*along)["group_velocity"].get<double>(), 5172, 5);
}

#ifdef ISOTROPE_INTERPRETER
TEST(Tutorial, ARotorIsStableFromPythonAndFromCpp) {
  const Folder folder;
  const std::string setup = fmt::format(R"(cmake --install '{0}' --prefix prefix --component Unspecified
export CMAKE_PREFIX_PATH="$PWD/prefix" PYTHONPATH='{0}/python'
python3() {{ '{1}' -B "$@"; }}
)",
                                        ISOTROPE_BUILD, ISOTROPE_INTERPRETER);
  ASSERT_TRUE(follow("tutorial-eigenproblem.md", folder, setup)) << folder.read("log");
  for (const char* text :
       {"80 values, largest real part 0.0\n", "converged True [2.51 ", "(0,1)\n", "(0,4)\n"})
    EXPECT_THAT(folder.read("log"), testing::HasSubstr(text));
}
#endif

}  // namespace
}  // namespace isotrope::test
