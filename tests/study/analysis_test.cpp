#include "isotrope/study/analysis.hpp"

#include <gmock/gmock.h>

#include "support/sparse.hpp"
#include "support/springs.hpp"

namespace isotrope::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Analysis, SweepsACellInMemoryAloneAndInGroupsOfAnySize) {
  const Springs springs;
  EXPECT_LE(springs.error(Analysis(springs.cell()).sweep({50, 120})), 1e-9);
  // The matrices of rank 0 are enough.
  CellMatrices matrices = springs.matrices();
  if (!world().is_root()) matrices.stiffness = matrices.mass = matrices.structural_damping = {};
  Analysis analysis(Cell(matrices), MPI_COMM_WORLD);
  for (int size = 0; size <= world().size(); ++size) {
    const Sweep sweep = analysis.sweep(frequencies(30), {.run = {.group_size = size}});
    EXPECT_EQ(sweep.points.at(29).waves.size(), 3);
    EXPECT_LE(springs.error(sweep), 1e-9) << size;
  }
}

TEST(Analysis, AllRanksGetTheShapesUnlessTheyAreLeftOnTheRoot) {
  Analysis analysis(Springs{.k = 1e5, .lines = 80}.cell(), MPI_COMM_WORLD);
  const Wave shared = analysis.sweep({50, 55}, {.pairs = 2}).points.at(1).waves.at(1);
  const Wave own =
      analysis.sweep({50, 55}, {.pairs = 2, .shapes_on_all_ranks = false}).points.at(1).waves.at(1);
  EXPECT_EQ(shared.shape.size(), 80);
  EXPECT_EQ(own.shape.size(), world().is_root() ? 80 : 0);
  EXPECT_GT(own.branch, 0);
  EXPECT_EQ(world().max(own.branch), own.branch);
}

TEST(Analysis, KeepsItsBasesWhileTheyCoverTheCalls) {
  const Springs springs{.k = 1e5, .lines = 80};  // A smaller cell would be solved in full.
  Analysis analysis(springs.cell(), MPI_COMM_WORLD);
  const ResponseOptions on_line_1{.force = Receiver{.row = 81}};
  EXPECT_GT(analysis.sweep({50, 120}, {.pairs = 2}).factorizations, 0);
  EXPECT_GT(analysis.response({50, 120}, on_line_1).factorizations, 0);
  const Sweep again = analysis.sweep({80}, {.pairs = 2});
  EXPECT_EQ(again.factorizations, 0);
  EXPECT_EQ(again.read_seconds, 0);
  const Response response = analysis.response({80}, on_line_1);
  EXPECT_EQ(response.factorizations, 0);
  EXPECT_LE(std::max(springs.error(again), springs.error(response, 1)), 1e-7);

  EXPECT_GT(analysis.sweep({130}, {.pairs = 2}).factorizations, 0) << "above the basis";
  EXPECT_EQ(analysis.sweep({140}, {.pairs = 2}).factorizations, 0) << "which then leaves room";
  EXPECT_EQ(analysis.sweep({80}, {.pairs = 3}).points.at(0).waves.size(), 3);
  EXPECT_LE(springs.error(analysis.response({80}, {.force = Receiver{.row = 82}}), 2), 1e-7);
  EXPECT_EQ(analysis.response({80}, {.receivers = {{.row = 2}}, .force = Receiver{.row = 82}})
                .points.at(0)
                .transfer.size(),
            1);
  for (const int pairs : {1, 2})
    EXPECT_EQ(
        analysis.sweep({80}, {.method = SweepMethod::gtshira, .pairs = pairs}).points.at(0).waves.size(),
        pairs);

  const Springs stiffer{.k = 3e6};
  analysis.set_cell(stiffer.cell());
  EXPECT_LE(stiffer.error(analysis.sweep({80}, {.pairs = 3})), 1e-9);
}

TEST(Analysis, GivesBandEdgesModeShapesAndAReport) {
  const Springs springs{.lines = 1};
  Analysis analysis(springs.cell(), MPI_COMM_WORLD);
  // ω² = 4k·sin²(θ/2) for the phase θ from mass to mass, which is π/4 at the first edge.
  const double edge = std::sqrt(springs.k) * std::sin(std::numbers::pi / 8) / std::numbers::pi;
  EXPECT_THAT(analysis.band_edges(10, 150).out_of_phase_hz,
              testing::ElementsAre(testing::DoubleNear(edge, 1e-7), testing::DoubleNear(edge, 1e-7)));

  const ModeShapes shapes = analysis.mode_shapes(90);
  ASSERT_EQ(shapes.waves.size(), 1);
  ASSERT_EQ(shapes.displacements.rows(), world().is_root() ? 5 : 0);
  for (Index row = 1; row < shapes.displacements.rows(); ++row)
    EXPECT_LE(std::abs(shapes.displacements(row) / shapes.displacements(row - 1) - springs.step(90, 0)),
              1e-9);

  const Sweep sweep = analysis.sweep({100, 300, 400, 500});
  ASSERT_EQ(sweep.stop_bands.size(), 1);
  EXPECT_EQ(sweep.stop_bands[0].high_hz, 500);
  EXPECT_THAT(analysis.report({.sweeps = {{sweep}}}, {.title = "Springs"}),
              testing::AllOf(HasSubstr("<h1>Springs"), HasSubstr("Stop bands: all waves")));
}

TEST(Analysis, ProgressCancelsAllRanksAtAnyCallAndTheNextRunWorks) {
  const Springs springs;
  Analysis analysis(springs.cell(), MPI_COMM_WORLD);
  for (const int group_size : {1, world().size()}) {
    for (const Index last : {0, 1, 40}) {
      const auto progress = [&](Index done, Index) {
        if (done >= last) throw std::out_of_range("enough");
      };
      const RunOptions run{.group_size = group_size, .progress = progress};
      EXPECT_THAT([&] { analysis.sweep(frequencies(40), {.run = run}); }, ThrowsMessage<Cancelled>("enough"));
      try {
        analysis.response(frequencies(40), {.run = run, .force = Receiver{.row = 4}});
        ADD_FAILURE();
      } catch (const Cancelled& cancelled) {
        EXPECT_EQ(dynamic_cast<const std::nested_exception*>(&cancelled) != nullptr, world().is_root());
      }
    }
  }
  EXPECT_ANY_THROW(analysis.sweep({50}, {.run = {.progress = [](Index, Index) { throw 0; }}}));
  EXPECT_LE(springs.error(analysis.sweep({50})), 1e-9);
}

TEST(Analysis, BadInputIsNamedOnEveryRank) {
  const auto refused = [](const auto& change, const std::string& naming) {
    CellMatrices matrices = Springs().matrices();
    change(matrices);
    EXPECT_THAT([&] { Analysis(Cell(matrices), MPI_COMM_WORLD).sweep({50}); },
                ThrowsMessage<InputError>(HasSubstr(naming)));
  };
  refused([](CellMatrices& cell) { cell.period = 0; }, "period");
  refused([](CellMatrices& cell) { cell.left.pop_back(); }, "as many rows");
  refused([](CellMatrices& cell) { cell.right[1] = 0; }, "right: row 0 is in left");
  refused([](CellMatrices& cell) { cell.right[1] = 15; }, "right: row 15 is outside");
  refused([](CellMatrices& cell) { cell.mass = {}; }, "needs a stiffness and a mass");
  refused([](CellMatrices& cell) { cell.mass = Springs{.lines = 2}.matrices().mass; },
          "mass: the matrix is 10 × 10");
  refused([](CellMatrices& cell) { cell.mass = Complex(0, 1) * cell.mass.local(); },
          "mass: the matrix is complex");
  refused([](CellMatrices& cell) { cell.viscous_damping = random_band<double>(15, 1, 1).sparseView(); },
          "viscous_damping is not symmetric");

  Analysis analysis(Springs().cell(), MPI_COMM_WORLD);
  const auto naming = [](const char* words) { return ThrowsMessage<InputError>(HasSubstr(words)); };
  EXPECT_THAT([&] { analysis.sweep({}); }, naming("no frequencies"));
  EXPECT_THAT([&] { analysis.sweep({50, std::nan("")}); }, naming("must be positive"));
  EXPECT_THAT([&] { analysis.response({50}); }, naming("`force`"));
  EXPECT_THAT([&] { analysis.response({50}, {.force = Receiver{.row = 15}}); }, naming("row 15"));
  EXPECT_THAT([&] { analysis.band_edges(2, 1); }, naming("ascend"));
  EXPECT_THAT([&] { (void)analysis.cell().with({"cell.period", 2}); }, naming("no keys"));
  if (world().size() == 1) return;
  EXPECT_THAT([&] { analysis.sweep({50.0 + world().rank()}); }, naming("different frequencies"));
}

}  // namespace
}  // namespace isotrope::test
