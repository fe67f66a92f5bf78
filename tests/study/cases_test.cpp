#include "isotrope/io/cases.hpp"

#include <fstream>
#include <numbers>
#include <sstream>

#include "isotrope/study/cell.hpp"
#include "support/inputs.hpp"

namespace isotrope::test {
namespace {

/// Unit masses between springs of stiffness k, two to a bay. From mass to mass a wave changes by the z with
/// z + 1/z = 2 − ω²/k.
class Cases : public Inputs {
 protected:
  Cases() {
    write("K.mtx", "%%MatrixMarket matrix array real symmetric\n3 3\n1e6\n-1e6\n0\n2e6\n-1e6\n1e6\n");
    write("M.mtx", "%%MatrixMarket matrix array real symmetric\n3 3\n0.5\n0\n0\n1\n0\n0.5\n");
    write("left.txt", "1\n");
    write("right.txt", "3\n");
  }

  static Complex step(double hz) {
    const Complex half = 1.0 - std::pow(2 * std::numbers::pi * hz, 2) / stiffness / 2.0;
    const Complex z = half + std::sqrt(half * half - 1.0);
    return std::abs(z) < 1 ? z : 1.0 / z;
  }

  static constexpr Complex stiffness{1e6, 2e4};
  const std::filesystem::path file = write("case.toml", R"([cell]
period = 1
stiffness = "K.mtx"
mass = "M.mtx"
loss_factor = 0.02
left = "left.txt"
right = "right.txt"
[sweep]
hz = [50, 200, 400]
[response]
row = 1
)");
};

TEST_F(Cases, EveryRankGetsTheWavesByEveryMethod) {
  for (const SweepMethod method : {SweepMethod::automatic, SweepMethod::gtshira, SweepMethod::sa2}) {
    const Sweep result = sweep(file, MPI_COMM_WORLD, {.method = method});
    EXPECT_TRUE(result.converged);
    ASSERT_EQ(result.points.size(), 3);
    for (const SweepPoint& point : result.points)
      EXPECT_LE(std::abs(point.waves.at(0).lambda - std::pow(step(point.hz), 2)), 1e-12);
  }
}

TEST_F(Cases, AResumedSweepComputesNothingAgain) {
  Index done = 0;
  const SweepOptions options{.checkpoint = path() / "stored",
                             .resume = true,
                             .run = {.progress = [&](Index count, Index) { done = count; }}};
  EXPECT_GT(sweep(file, MPI_COMM_WORLD, options).factorizations, 0);
  EXPECT_EQ(done, world.is_root() ? 3 : 0);
  EXPECT_EQ(sweep(file, MPI_COMM_WORLD, options).factorizations, 0);
}

TEST_F(Cases, TheResponseAndTheBandEdgesHaveTheirClosedForms) {
  const Response result = response(file, MPI_COMM_WORLD, {.receivers = {{.row = 1, .bay = 2}}});
  ASSERT_EQ(result.points.size(), 3);
  for (const ResponsePoint& point : result.points) {
    const Complex z = step(point.hz);
    EXPECT_LE(std::abs(point.receptance * stiffness * (1.0 / z - z) - 1.0), 1e-7);
    EXPECT_LE(std::abs(point.transfer.at(0) / point.receptance - std::pow(z, 5)), 1e-7);
  }
  const BandEdges edges = band_edges(file, MPI_COMM_WORLD);
  const auto at = [](double omega) { return testing::DoubleNear(omega / 2 / std::numbers::pi, 1e-8); };
  EXPECT_THAT(edges.in_phase_hz, testing::ElementsAre(at(2e3)));
  EXPECT_THAT(edges.out_of_phase_hz, testing::ElementsAre(at(std::sqrt(2e6)), at(std::sqrt(2e6))));
}

TEST_F(Cases, AFaultIsThrownOnEveryRank) {
  EXPECT_THAT(message([&] { sweep(path() / "none.toml", MPI_COMM_WORLD); }), testing::HasSubstr("none.toml"));
  EXPECT_THAT(message([&] { response(file, MPI_COMM_WORLD, {.receivers = {{.direction = Direction::x}}}); }),
              testing::HasSubstr("no coordinates"));
}

TEST_F(Cases, ACaseThatIsWrittenKeepsItsTitle) {
  std::ostringstream text;
  text << "title = \"Site A\"\n" << std::ifstream(file).rdbuf();
  const auto copy = write("copy.toml", "");
  Cell::parse(text.str(), file).with({"cell.loss_factor", 0.1}).write(copy);
  std::ostringstream written;
  written << std::ifstream(copy).rdbuf();
  EXPECT_NE(written.str().find("\ntitle = \"Site A\"\n"), std::string::npos) << written.str();
}

}  // namespace
}  // namespace isotrope::test
