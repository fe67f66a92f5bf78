/// What a batch system does to a run: full disks, limits on memory, and runs side by side.
#include "isotrope/io/matrices.hpp"
#include "support/program.hpp"

namespace isotrope::test {
namespace {

class Batch : public testing::Test, public Program {
 protected:
  Batch() {
    write_matrix(path() / "H", RealMatrix{{0, 1}, {4, 0}});
    write_matrix(path() / "one", RealMatrix{{1}});
  }
};

TEST_F(Batch, AFileThatCannotBeWrittenDoesNotCostThePrintedResults) {
  for (const auto& [command, field] : {std::pair("eig hamiltonian H --vectors", "eigenvalues"),
                                       {"eig hamiltonian H --json-file", "eigenvalues"},
                                       {"subspace hamiltonian H -o", "eigenvalues"},
                                       {"care one one one one -o", "poles"}}) {
    const Finished done = run(command + std::string(" /dev/full --json"));
    EXPECT_EQ(done.status, 1) << command;
    EXPECT_THAT(done.err, testing::HasSubstr("/dev/full"));
    EXPECT_FALSE(nlohmann::json::parse(done.out)[field].empty()) << command;
  }
}

TEST_F(Batch, OutputsAreCheckedBeforeTheInputIsRead) {
  refuses("eig hamiltonian absent --vectors no/X", "no/X");
  refuses("eig palindromic absent absent --pairs 1 --json-file no/X", "no/X", 2, 2);
  refuses("schur absent -o H/form", "H/form");
  refuses("schur absent -o form", "absent");
  EXPECT_FALSE(exists(path() / "form"));
}

TEST_F(Batch, TheJsonGoesToAFileAsWell) {
  const auto printed = json("schur H -o new/form --json-file new/form/result.json");
  EXPECT_EQ(nlohmann::json::parse(read("new/form/result.json")), printed);
}

TEST_F(Batch, AFullLogDoesNotCostTheResults) {
  const Finished done =
      run("eig hamiltonian H --vectors /dev/full --json", 1, R"(sh -c '"$@" 2>/dev/full' sh)");
  EXPECT_EQ(done.status, 1);
  EXPECT_EQ(nlohmann::json::parse(done.out)["eigenvalues"].size(), 2);
}

#ifndef __SANITIZE_ADDRESS__
TEST_F(Batch, EveryLimitOnTheAddressSpaceEndsTheRun) {
  write_matrix(path() / "A", RealMatrix(RealVector::LinSpaced(150, 1, 2).asDiagonal()));
  constexpr int not_loaded = 127;
  int refusals = 0;
  for (const int threads : {1, 2}) {
    Finished done{.status = 1};
    for (int mebibytes = 210; done.status != 0 && mebibytes < 2000; mebibytes += 40) {
      done = run("eig palindromic A A --pairs 1 --near 0.5,0.8 --max-restarts 1 --method sa1", 1,
                 fmt::format("ulimit -v {}; OPENBLAS_NUM_THREADS={} timeout 60", 1024 * mebibytes, threads));
      if (done.status == 0 || (done.status == not_loaded && refusals == 0)) continue;
      EXPECT_EQ(done.status, 1) << mebibytes << " MiB: " << done.err;
      EXPECT_THAT(done.err, testing::HasSubstr("out of memory"));
      ++refusals;
    }
    EXPECT_EQ(done.status, 0);
  }
  EXPECT_GT(refusals, 0);
}
#endif

/// Runs side by side would remove it under each other.
TEST_F(Batch, ARunAloneNeedsNoTemporaryFolder) {
  const Finished done = run("eig hamiltonian H", 1, "TMPDIR=/dev/null/none");
  EXPECT_EQ(done.status, 0);
  EXPECT_EQ(done.err, "");
}

}  // namespace
}  // namespace isotrope::test
