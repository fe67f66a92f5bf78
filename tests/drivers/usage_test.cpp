#include "support/program.hpp"

namespace isotrope::test {
namespace {

TEST(Usage, HelpAndVersionGoToStandardOutput) {
  const Program program;
  EXPECT_THAT(program.run("--help").out, testing::HasSubstr("Usage"));
  EXPECT_THAT(program.run("--version").out, testing::StartsWith("isotrope 0."));
  for (const char* library : {"MPI", "Trilinos", "UMFPACK", "MUMPS", "METIS", "LAPACK", "Eigen"}) {
    EXPECT_THAT(program.run("--version").out,
                testing::ContainsRegex(fmt::format("\n  {} +[^\n]*[0-9]\\.[0-9]", library)));
  }
  EXPECT_THAT(program.run("sweep --help").out,
              testing::AllOf(testing::HasSubstr("--output DIR"), testing::HasSubstr("By default 3")));
}

TEST(Usage, AnExampleIsCopiedOutWholeAndOverwritesNothing) {
  const Program program;
  for (const std::string name : {"60e1", "embedded"}) {
    EXPECT_EQ(program.json("example 'new/a b' --case " + name, 2)["case"], "new/a b/" + name + ".toml");
    EXPECT_GT(program.json("info 'new/a b/" + name + ".toml'")["unknowns"], 9000);
  }
  EXPECT_THAT(program.run("example 'new/a b'").out, testing::HasSubstr("isotrope sweep 'new/a b/60e1.toml'"));
  program.write("60e1.msh", "mine");
  program.refuses("example .", "60e1.msh exists");
  EXPECT_EQ(program.read("60e1.msh"), "mine");
  EXPECT_FALSE(std::filesystem::exists(program.path() / "60e1.toml"));
  program.refuses("example 60e1.msh", "cannot make the folder");
}

TEST(Usage, BashCompletesSubcommandsOptionsAndChoices) {
  const Program program;
  const auto completed = [&](const std::string& words) {
    program.write("script", fmt::format(R"(. '{}/isotrope.bash'
COMP_WORDS=(isotrope {})
COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
_isotrope isotrope "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
echo -n "${{COMPREPLY[*]}}")",
                                        ISOTROPE_PAGES, words));
    EXPECT_EQ(std::system(fmt::format("cd '{}' && bash script >words", program.path().string()).c_str()), 0);
    return program.read("words");
  };
  EXPECT_EQ(completed("s"), "schur subspace sweep");
  EXPECT_EQ(completed("eig shh"), "shh shh-factored");
  EXPECT_EQ(completed("eig palindromic A0 A1 --n"), "--no-balance --near --no-refine");
  EXPECT_EQ(completed("sweep case --solver ''"), "auto umfpack mumps");
  EXPECT_EQ(completed("sweep ''"), "") << "the shell then offers files";
}

TEST(Usage, AnUnknownSubcommandGetsOneMessageOnAnyNumberOfRanks) {
  for (const int ranks : {1, 3}) Program().refuses("swep case.toml", "swep", 2, ranks);
}

}  // namespace
}  // namespace isotrope::test
