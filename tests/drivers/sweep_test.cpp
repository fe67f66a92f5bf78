#include <filesystem>

#include "io/matrices/matrix_file.hpp"
#include "support/matrices.hpp"
#include "support/program.hpp"

namespace isotrope::test {
namespace {

using testing::HasSubstr;

/// The example's section in a few linear slices: quick, and with all that a [rail] has.
class Track : public Program {
 public:
  explicit Track(const std::string& young = "210e9") { rewrite(young); }

  void rewrite(const std::string& young) const {
    write("case.toml", fmt::format(R"([rail]
section = "{}/meshes/60e1.msh"
unit = "mm"
period = 0.6
slices = 8
order = 1
young = {}
poisson = 0.3
density = 7850
loss_factor = 0.01
[[support]]
length = 0.15
stiffness = [40e6, 120e6, 40e6]
loss_factor = 0.2
[sweep]
start_hz = 100
stop_hz = 4000
points = 14
pairs = 5
[response]
at = [0, 0.172, 0]
direction = "y"
)",
                                   ISOTROPE_SOURCE, young));
  }
};

std::vector<Complex> all_waves(const nlohmann::json& result) {
  nlohmann::json values;
  for (const auto& point : result["points"]) {
    for (const auto& wave : point["waves"]) values.push_back(wave["lambda"]);
  }
  return complexes(values);
}

TEST(SweepCommand, ResultsDoNotDependOnRanksGroupsMethodOrTransport) {
  const Track track;
  const auto expected = all_waves(track.json("sweep case.toml --method gtshira --solver umfpack"));
  ASSERT_EQ(expected.size(), 70U);
  const auto check = [&](const std::string& options, int ranks, const std::string& setting = "") {
    const Finished done = track.run("sweep case.toml --json " + options, ranks, setting);
    ASSERT_EQ(done.status, 0) << done.err;
    EXPECT_LE(spectrum_error(all_waves(nlohmann::json::parse(done.out)), expected, 1e-3), 1e-7)
        << options << ranks;
  };
  const std::string tcp = "OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo";
  check("", 1);
  check("", 2, tcp);
  check("--group-size 2", 4);
  check("--method tshira --group-size 1", 4, tcp);
  check("--method gtshira --group-size 3", 3);
}

TEST(SweepCommand, ResumesWhatIsMissingOrDamagedOnOtherRanks) {
  const Track track;
  const auto whole = track.json("sweep case.toml --method gtshira -o out");
  const std::string table = track.read("out/waves.csv");
  EXPECT_EQ(std::ranges::count(table, '\n'), 71);
  EXPECT_THAT(track.read("out/report.html"), HasSubstr("<svg"));
  for (const auto& entry : std::filesystem::directory_iterator(track.path() / "out/checkpoint/1")) {
    if (entry.path().string().ends_with("00003.cbor")) remove(entry);
    if (entry.path().string().ends_with("00009.cbor")) resize_file(entry, 99);
  }
  const auto resumed = track.json("sweep case.toml --method gtshira -o out --resume --group-size 2", 2);
  EXPECT_EQ(resumed["factorizations"], 2);
  EXPECT_EQ(resumed["points"][0], whole["points"][0]);
  EXPECT_LE(spectrum_error(all_waves(resumed), all_waves(whole), 1e-3), 1e-8);

  track.refuses("sweep case.toml -o out --resume --pairs 4", "cannot resume");
  track.rewrite("210.001e9");
  track.refuses("sweep case.toml -o out --resume", "cannot resume", 2, 2);
  EXPECT_EQ(track.json("sweep case.toml -o out")["factorizations"], 1);
  EXPECT_EQ(track.json("sweep case.toml -o out --resume")["factorizations"], 0);
}

/// The sample was written by the first release, and every later one must take it up whole.
TEST(SweepCommand, ResumesACheckpointOfVersion1) {
  const Program program;
  const std::string samples = ISOTROPE_SOURCE "/tests/io/samples/";
  std::filesystem::copy(samples + "version1", program.path() / "out",
                        std::filesystem::copy_options::recursive);
  const auto resumed = program.json("sweep " + samples + "cell.toml -o out --resume");
  EXPECT_EQ(resumed["factorizations"], 0);
  EXPECT_LE(spectrum_error(all_waves(resumed), all_waves(program.json("sweep " + samples + "cell.toml"))),
            1e-12);
}

TEST(SweepCommand, AFullDiskCostsNeitherTheResultsNorTheEarlierFiles) {
  const Track track;
  ASSERT_EQ(track.run("sweep case.toml -o out").status, 0);
  const std::string table = track.read("out/waves.csv");
  const Finished done = track.run("sweep case.toml -o out", 1, "ulimit -f 8;");
  EXPECT_EQ(done.status, 1);
  EXPECT_THAT(done.err, HasSubstr("waves.csv"));
  EXPECT_THAT(done.out, HasSubstr("The solver converged at 14 of 14 frequencies"));
  EXPECT_EQ(track.read("out/waves.csv"), table);
  EXPECT_EQ(track.json("sweep case.toml -o out --resume")["factorizations"], 0);
}

TEST(SweepCommand, AStudySharesOneBasisAndGivesWhatSingleRunsGive) {
  const Track track("150e9");
  const auto study = track.json("sweep case.toml --vary rail.young=210e9,150e9 -o out");
  EXPECT_EQ(study["factorizations"], 1);
  EXPECT_EQ(study["points"][14]["parameter"]["value"], 150e9);
  const auto both = all_waves(study);
  EXPECT_LE(spectrum_error({both.begin() + 70, both.end()}, all_waves(track.json("sweep case.toml")), 1e-3),
            1e-7);
  EXPECT_EQ(track.json("sweep case.toml --vary rail.poisson=0.2,0.3")["factorizations"], 2);
  EXPECT_EQ(all_waves(track.json("sweep case.toml --vary sweep.pairs=1,3")).size(), 14 * (1 + 3));
}

TEST(SweepCommand, WritesModeShapes) {
  const Track track;
  ASSERT_EQ(track.run("sweep case.toml -o out --shapes 900 --bays 2", 2).status, 0);
  EXPECT_THAT(track.read("out/shapes/900Hz-wave5.vtu"), HasSubstr("imaginary"));
}

TEST(SweepCommand, BadUsageGetsOneMessage) {
  const Track track;
  track.refuses("sweep absent.toml", "absent.toml", 2, 3);
  track.refuses("sweep case.toml --resume", "needs -o");
  track.refuses("sweep case.toml --vary rail.yong=1", "did you mean \"young\"");
  track.refuses("sweep case.toml --vary rail.young=1e9,x", "'x' is not a number");
  track.refuses("sweep case.toml --group-size 2", "group size");
  track.refuses("sweep case.toml --pairs 0", "pairs");
  track.refuses("response case.toml --at 0,1,0", "far from any node");
  track.refuses("response case.toml --at 0,0,0,w", "not x, y or z");
}

TEST(ResponseCommand, IsReciprocalAndPassive) {
  const Track track;
  const auto result = track.json(
      "response case.toml --at 0,0.172,0 --at 0,0.172,1.2 --at=0,0.172,-1.2 -o out --no-third-octaves");
  for (const auto& point : result["points"]) {
    const auto transfer = complexes(point["transfer"]);
    EXPECT_EQ(point["transfer"][0], point["receptance"]);
    EXPECT_LE(std::abs(transfer[1] / transfer[2] - 1.0), 1e-4);
    EXPECT_LT(transfer[0].imag(), 0) << "a passive track takes energy";
  }
  EXPECT_THAT(track.read("out/report.html"), testing::AllOf(HasSubstr("eceptance"), HasSubstr("avenumber")));
  const auto on_two = track.json("response case.toml --no-third-octaves", 2);
  EXPECT_NEAR(on_two["points"][3]["decay_rate_db_per_m"].get<double>() /
                  result["points"][3]["decay_rate_db_per_m"].get<double>(),
              1, 1e-4);
}

TEST(ResponseCommand, ResumesAndSharesAFolderWithASweep) {
  const Track track;
  const auto waves = track.json("sweep case.toml -o out --pairs 6");
  const std::string table = track.read("out/waves.csv");
  EXPECT_EQ(std::ranges::count(track.read("out/stop-bands.csv"), '\n'), 1 + waves["stop_bands"].size());
  EXPECT_THAT(waves["stop_bands"].dump(), HasSubstr("vertical bending"));
  const auto first = track.json("response case.toml -o out --no-third-octaves");
  EXPECT_EQ(track.read("out/waves.csv"), table);
  const auto resumed = track.json("response case.toml -o out --resume --no-third-octaves", 2);
  EXPECT_EQ(resumed["factorizations"], 0);
  EXPECT_EQ(resumed["points"], first["points"]);
  const std::string report = track.read("out/report.html");
  EXPECT_EQ(track.json("sweep case.toml -o out --pairs 6 --resume")["factorizations"], 0);
  EXPECT_TRUE(track.read("out/report.html") == report);
}

TEST(BandsCommand, GivesTheSameEdgesOnTwoRanks) {
  const Track track;
  const auto edges = track.json("bands case.toml")["out_of_phase_hz"].get<std::vector<double>>();
  ASSERT_FALSE(edges.empty());
  EXPECT_THAT(track.json("bands case.toml", 2)["out_of_phase_hz"].get<std::vector<double>>(),
              testing::Pointwise(testing::DoubleNear(1e-5), edges));
}

TEST(EigPalindromicCommand, AllMethodsAgreeAndBadInputIsNamed) {
  const Program program;
  const ComplexMatrix b = random_matrix<Complex>(40, 40, 1);
  write_matrix(program.path() / "A0.mtx", ComplexMatrix(b + b.transpose()));
  write_matrix(program.path() / "A1.mtx", random_matrix<Complex>(40, 40, 2));
  write_matrix(program.path() / "small.mtx", random_matrix<Complex>(4, 4, 2));
  const std::string command = "eig palindromic A0.mtx A1.mtx ";
  auto expected = complexes(program.json(command)["eigenvalues"]);
  ASSERT_EQ(expected.size(), 80U);
  expected.resize(4);
  for (const auto& [method, ranks] : {std::pair("gtshira", 3), {"tshira", 1}, {"sa2", 2}}) {
    const auto result = program.json(command + "--pairs 2 --vectors X.mtx --method " + method, ranks);
    EXPECT_LE(spectrum_error(complexes(result["eigenvalues"]), expected), 1e-10) << method;
    EXPECT_THAT(program.read("X.mtx"), HasSubstr("\n40 4\n"));
  }
  program.refuses("eig palindromic A1.mtx A1.mtx --pairs 2", "A1.mtx is not symmetric", 2, 2);
  program.refuses("eig palindromic A0.mtx small.mtx --pairs 2", "small.mtx");
  program.refuses(command + "--near 1,1", "--pairs");
  program.refuses(command + "--pairs 2 --near 0,0", "shift");
}

}  // namespace
}  // namespace isotrope::test
