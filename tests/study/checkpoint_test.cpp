#include <gmock/gmock.h>

#include "io/text/output_file.hpp"
#include "study/folder_lock.hpp"
#include "support/folder.hpp"
#include "support/sparse.hpp"
#include "support/springs.hpp"

namespace isotrope::test {
namespace {

/// Only the root's folder is used.
class Store : public testing::Test, public Folder {
 protected:
  /// As a new job would. `taken_up` is then the number of frequencies that were stored.
  Sweep sweep(const Cell& model, SweepOptions options, Index stop_at = 1000) {
    return Analysis(model, MPI_COMM_WORLD).sweep(hz, watched(std::move(options), stop_at));
  }
  Response response(const Cell& model, ResponseOptions options, Index stop_at = 1000) {
    return Analysis(model, MPI_COMM_WORLD).response(hz, watched(std::move(options), stop_at));
  }

  template <class Options>
  Options watched(Options options, Index stop_at) {
    counts.clear();
    options.checkpoint = path();
    options.run.progress = [this, stop_at](Index done, Index) {
      counts.push_back(done);
      if (done >= stop_at) throw std::runtime_error("the time is up");
    };
    return options;
  }

  /// What the progress was told at its call of that number.
  [[nodiscard]] double done(std::size_t call) const {
    return world().sum(call < counts.size() ? counts[call] : 0);
  }

  static auto cannot_resume() {
    return testing::ThrowsMessage<InputError>(testing::HasSubstr("cannot resume"));
  }

  const Springs springs{};
  const Cell cell = springs.cell();
  std::vector<double> hz = frequencies(3);
  std::vector<Index> counts;
};

TEST_F(Store, ServesOnlyTheVeryModelAndMethodAndLosesNoOther) {
  const auto pinned = [&](double k) {
    CellMatrices matrices = Springs{.k = k}.matrices();
    Eigen::SparseMatrix<Complex> stiffness = matrices.stiffness.local();
    stiffness.coeffRef(7, 7) = 1e30;
    matrices.stiffness = stiffness;
    matrices.structural_damping = springs.matrices().structural_damping;
    return Cell(matrices);
  };
  CellMatrices viscous = springs.matrices();
  std::swap(viscous.viscous_damping, viscous.structural_damping);
  const Sweep first = sweep(cell, {.pairs = 2});
  sweep(pinned(1e6), {.pairs = 2});
  for (const Cell& other : {pinned(std::nextafter(1e6, 2e6)), Cell(viscous)})
    EXPECT_THAT([&] { sweep(other, {.pairs = 2, .resume = true}); }, cannot_resume());
  EXPECT_THAT([&] { sweep(cell, {.pairs = 1, .resume = true}); }, cannot_resume());
  sweep(cell, {.method = SweepMethod::sa1, .pairs = 2, .resume = true});
  EXPECT_EQ(done(0), 0);
  sweep(cell, {.pairs = 2, .resume = true, .run = {.solver = SparseSolver::mumps}});
  EXPECT_EQ(done(0), 0);
  response(cell, {.force = Receiver{.row = 4}, .resume = true});

  const Sweep resumed = sweep(cell, {.pairs = 2, .resume = true, .run = {.group_size = 1}});
  EXPECT_EQ(resumed.factorizations, 0);
  EXPECT_EQ(resumed.points.at(2).waves.at(1).lambda, first.points.at(2).waves.at(1).lambda);
  hz.back() += 1e-9;
  EXPECT_THAT([&] { sweep(cell, {.pairs = 2, .resume = true}); }, cannot_resume());
}

TEST_F(Store, AResponseResumesForItsOwnPlaces) {
  const Receiver force{.row = 4};
  response(cell, {.force = force});
  const Response resumed = response(cell, {.force = force, .resume = true});
  EXPECT_EQ(resumed.factorizations, 0);
  EXPECT_LE(springs.error(resumed, 1), 1e-7);
  EXPECT_THAT([&] { response(cell, {.force = Receiver{.row = 5}, .resume = true}); }, cannot_resume());
  EXPECT_THAT([&] { response(cell, {.receivers = {force}, .force = force, .resume = true}); },
              cannot_resume());
}

TEST_F(Store, AFileWithAFlippedBitOrUnderAnothersNameIsComputedAgain) {
  sweep(cell, {});
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(path())) {
    if (entry.path().extension() == ".cbor") files.push_back(entry);
  }
  ASSERT_EQ(world().sum(static_cast<double>(files.size())), 3);
  if (world().is_root()) {
    std::string bytes = content_of(files[0]);
    write_file(files[1], bytes);
    bytes[bytes.find("lambda") + 12] ^= 1;
    write_file(files[0], bytes);
  }
  EXPECT_LE(springs.error(sweep(cell, {.resume = true})), 1e-9);
  EXPECT_EQ(done(0), 1);
}

TEST_F(Store, OneRunAtATimeUsesAFolder) {
  std::optional<FolderLock> other(path());
  EXPECT_THAT([&] { sweep(cell, {}); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("another run")));
  other.reset();
  EXPECT_TRUE(sweep(cell, {}).converged);
}

TEST_F(Store, JobsThatEndBeforeTheyHaveABasisStillAdvance) {
  hz = frequencies(30);
  const auto check = [&](const auto& job) {
    EXPECT_THROW(job(0), Cancelled);
    // Each of these ends where it would begin the basis.
    for (const Index total : {1, 3, 7}) {
      EXPECT_THROW(job(total), Cancelled);
      EXPECT_EQ(done(0), total / 2);
      EXPECT_EQ(done(total - total / 2), total) << "one at a time";
    }
    EXPECT_THROW(job(16), Cancelled);
    EXPECT_LE(job(1000), 1e-7);
    EXPECT_EQ(done(1), 30) << "a start that has had a basis is not held against the next";
  };
  const RunOptions run{.group_size = world().size()};
  check([&](Index stop_at) { return springs.error(sweep(cell, {.resume = true, .run = run}, stop_at)); });
  check([&](Index stop_at) {
    return springs.error(response(cell, {.run = run, .force = Receiver{.row = 4}, .resume = true}, stop_at),
                         1);
  });
}

TEST_F(Store, Version1IsTakenUpButForDamageAndCrossChecks) {
  const std::string samples = ISOTROPE_SOURCE "/tests/io/samples/";
  std::filesystem::copy(samples + "version1/checkpoint/1", path());
  const Cell bar = Cell::read(samples + "cell.toml");
  hz = bar.hz();
  const Sweep whole = sweep(bar, {.resume = true});
  EXPECT_EQ(whole.factorizations, 0);
  EXPECT_THAT(whole.warnings, testing::ElementsAre(testing::HasSubstr("version 1")));
  EXPECT_THAT([&] { sweep(bar.with({"cell.loss_factor", 0.02}), {.resume = true}); }, cannot_resume());
  EXPECT_THROW(sweep(bar, {.method = SweepMethod::krylov_schur, .resume = true}, 0), Cancelled);
  EXPECT_EQ(done(0), 0);

  std::string bytes = read("point-00002.cbor");
  bytes[bytes.find("lambda") + 10] ^= 1;
  write("point-00002.cbor", bytes);
  const Sweep mended = sweep(bar, {.resume = true});
  EXPECT_EQ(done(0), 1);
  EXPECT_LE(std::abs(mended.points.at(1).waves.at(0).lambda - whole.points.at(1).waves.at(0).lambda), 1e-12);
}

}  // namespace
}  // namespace isotrope::test
