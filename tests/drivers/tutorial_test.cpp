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

TEST(Tutorial, ItsCommandsRunAndGiveWhatItSays) {
  if (std::system("command -v gmsh >/dev/null") != 0) GTEST_SKIP() << "needs gmsh";
  const Folder folder;
  folder.write("commands", unpack(ISOTROPE_SOURCE "/docs/tutorial.md", folder));
  const std::string command =
      fmt::format("cd '{}' && PATH='{}':$PATH sh -e commands >log 2>&1", folder.path().string(),
                  std::filesystem::path(ISOTROPE_PROGRAM).parent_path().string());
  ASSERT_EQ(std::system(command.c_str()), 0) << folder.read("log");
  const std::string bands = folder.read("out/third-octaves.csv");
  EXPECT_NEAR(vertical_rate(bands, 160), 10, 2);
  EXPECT_LT(vertical_rate(bands, 800), 1);
  for (const char* text : {"id=\"vertical-decay-rate\"", "measured: Vertical decay rate", "pad, 300 MN/m"}) {
    EXPECT_NE(folder.read("study/report.html").find(text), std::string::npos) << text;
  }
}

}  // namespace
}  // namespace isotrope::test
