#include <gmock/gmock.h>

#include "core/blocks.hpp"
#include "core/counting.hpp"
#include "reduction/greedy.hpp"
#include "reduction/reduced_model.hpp"
#include "support/cells.hpp"
#include "support/stated_memory.hpp"

namespace isotrope::test {
namespace {

/// The bar with a basis that has grown twice by the residuals of random displacements.
class GrownBasis : public testing::Test {
 protected:
  void SetUp() override {
    int factorizations = 0;
    reduced = ReducedModel::make(model, 3000, SparseSolver::automatic, RealMatrix(layout().size(), 0), 4,
                                 factorizations);
    ASSERT_NE(reduced, nullptr);
    reduced->solve(model, std::array{2000.0}, [&](Index, const auto& cell_at) {
      const ReducedCell cell = cell_at(model.weights(2000));
      Trial trial{.fields = random_fields(cell)};
      const ResidualNorms limits{infinity, cell.size().interior < 8 ? 1e-9 : infinity, infinity};
      for (const Residual& residual : cell.residuals(trial.fields))
        trial.excess.emplace_back(residual, limits, limits);
      return trial;
    });
    ASSERT_GE(basis().size().interior, 8);
  }

  static Fields random_fields(const ReducedCell& cell) {
    const ComplexMatrix amounts = ComplexMatrix::Zero(probe_count, 3);
    return {cell.complete(random_matrix<Complex>(2 * cell.size().face, 3, 1), amounts), amounts,
            ComplexVector::Ones(3), ComplexVector::Constant(3, 0.5), counting<Index>(3)};
  }
  [[nodiscard]] const Basis& basis() const { return reduced->basis(); }
  [[nodiscard]] const Layout& layout() const { return model.bloch().layout(); }
  [[nodiscard]] ComplexVector split_weights() const {
    return basis().terms().change().lazyProduct(model.weights(2000));
  }
  [[nodiscard]] ComplexMatrix z_times(const ComplexMatrix& u) const {
    SparseMatrix z = model.bloch().terms().make_sum(true);
    model.bloch().terms().add_up(model.weights(2000), z);
    return z.times<Complex>(u);
  }

  Model model{bar_cell(world(), 0.01), world()};
  std::unique_ptr<ReducedModel> reduced;
};

TEST_F(GrownBasis, ItsProjectionIsThatOfTheCellsOwnMatrices) {
  const Index size = basis().size().total();
  const ComplexMatrix v = basis().vectors().times(RealMatrix::Identity(size, size));
  const ComplexMatrix direct = summed<Complex>(world(), v.transpose() * z_times(v));
  EXPECT_LE((basis().projection().terms.weighted(split_weights()) - direct).norm(), 1e-11 * direct.norm());
}

TEST_F(GrownBasis, ItsSketchesGiveTheNormsOfTheResiduals) {
  const ReducedCell cell(basis().projection(), split_weights());
  const Fields fields = random_fields(cell);
  const ComplexMatrix u = complex_columns(basis().vectors().times(real_columns(fields.coordinates)));
  const ComplexMatrix forces = z_times(u);
  const ComplexMatrix scaled = reduced->sizes().cwiseSqrt().cwiseInverse().asDiagonal() * forces;
  const BlochOperator& bloch = model.bloch();
  for (Index j = 0; const Residual& residual : cell.residuals(fields)) {
    const auto expect_near = [&](double estimate, const ComplexMatrix& exact) {
      EXPECT_NEAR(std::log2(estimate / column_norms(world(), exact)(j)), 0, 1);
    };
    expect_near(residual.interior.plain, bloch.interior_of(forces));
    expect_near(residual.interior.scaled, bloch.interior_of(scaled));
    expect_near(residual.face.plain, bloch.left_of(forces) + 0.5 * bloch.right_of(forces));
    expect_near(residual.face.scaled, bloch.left_of(scaled) + 0.5 * bloch.right_of(scaled));
    expect_near(residual.length, u.topRows(bloch.folded().size()));
    ++j;
  }
}

TEST_F(GrownBasis, AWindowGivesItsSnapshotsBack) {
  const ReducedCell cell(basis().projection(), split_weights());
  const ComplexMatrix none = ComplexMatrix::Zero(probe_count, 2);
  const ComplexMatrix shapes = random_matrix<Complex>(basis().size().face, 2, 2);
  Trial snapshot{.size = basis().size(),
                 .fields = {cell.complete(stacked<Complex>(shapes, 0.5 * shapes), none)}};
  snapshot.excess.assign(2, Excess({.interior = {.energy = 1}}, {1, 1, 1e-10}, {1, 1, 1}));
  const Window window(basis().projection(), {&snapshot}, Compressed::all);
  ASSERT_EQ(window.projection().size.face, 4);

  const Index size = window.projection().size.total();
  Trial all{.kept = ComplexMatrix::Identity(size, size)};
  window.expand(all);
  const ComplexMatrix faces = (all.kept.adjoint() * snapshot.fields.coordinates).topRows(8);
  const ComplexMatrix again =
      all.kept * ReducedCell(window.projection(), split_weights()).complete(faces, none);
  EXPECT_LE((again - snapshot.fields.coordinates).norm(), 1e-10 * again.norm());
}

TEST(ReducedModel, AFactorThatIsLargeForTheMemoryIsRoundedAndItsBasisAsGood) {
  const Model model(rail_cell(rectangle(0.15, 0.15, 2, 2), steel_bar(0.6, 60, 1), world()), world());
  const BlochOperator& bloch = model.bloch();
  std::unique_ptr<ReducedModel> reduced;
  for (double bytes = 2e7; !reduced || !reduced->basis().statics().rounded(); bytes /= 1.5) {
    const StatedMemory stated(bytes);
    int factorizations = 0;
    reduced = ReducedModel::make(model, 3000, SparseSolver::automatic, RealMatrix(bloch.layout().size(), 0),
                                 4, factorizations);
    ASSERT_NE(reduced, nullptr);
    ASSERT_EQ(factorizations, 1);
  }
  const Basis& basis = reduced->basis();
  const RealMatrix v =
      basis.vectors().times(RealMatrix::Identity(basis.size().total(), basis.size().total()));
  const RealMatrix forces = basis.terms()[0].times_in_full(v);
  EXPECT_LE(column_norms(world(), bloch.interior_of(forces)).norm(),
            1e-10 * column_norms(world(), forces).norm());
  EXPECT_TRUE(
      summed<double>(world(), v.transpose() * forces)
          .isApprox(basis.projection().terms.times(0, RealMatrix::Identity(v.cols(), v.cols())), 1e-9));
}

TEST(SplitTerms, ProportionalDampingKeepsOnlyItsRest) {
  const RealMatrix band = random_band<double>(60, 4, 1);
  const RealMatrix k = band + band.transpose();
  RealMatrix loss = 0.01 * k;
  loss(7, 7) += 3;
  const std::vector<RealMatrix> given = {RealMatrix::Identity(60, 60), k, loss};
  std::vector<Entries> entries;
  for (const RealMatrix& term : given) entries.push_back(entries_of(term));
  const Layout layout(world(), {60});
  const Terms terms(entries, counting<Row>(60), layout);
  const RealVector weights{{5, 2, 0}};
  SparseMatrix definite = terms.make_sum(false);
  terms.add_up(weights, definite);

  const SplitTerms split(terms, definite, weights, RealVector{{0, 2, 0}});
  ASSERT_EQ(split.count(), 3);
  EXPECT_EQ(world().sum(split[2].rows().size()), 1);
  for (Index j = 0; j < 3; ++j) {
    RealMatrix sum = RealMatrix::Zero(layout.size(), 60);
    for (Index i = 0; i < 3; ++i) sum += split.change()(i, j) * split[i].times_in_full(layout.identity());
    EXPECT_LE((whole(layout, sum) - given[j]).norm(), 1e-14 * k.norm());
  }
}

TEST(BasisVectors, GiveEachTermItsRowsWhereMaterialsShareTheBay) {
  constexpr Index order = 120;
  const RealMatrix band = random_band<double>(order, 2, 1);
  std::vector<Entries> entries;
  // All rows, two parts that overlap, a few rows, and all but one.
  for (const auto& [first, count] : {std::pair(0, 120), {0, 70}, {60, 60}, {57, 6}, {1, 119}}) {
    RealMatrix term = RealMatrix::Zero(order, order);
    term.block(first, first, count, count) = (band + band.transpose()).block(first, first, count, count);
    entries.push_back(entries_of(term));
  }
  const Layout layout(world(), {order});
  const Terms terms(entries, counting<Row>(order), layout);
  SparseMatrix definite = terms.make_sum(false);
  terms.add_up(RealVector::Ones(5), definite);
  const SplitTerms split(terms, definite, RealVector::Ones(5), RealVector::Unit(5, 0));
  ASSERT_EQ(split.count(), 5);

  const RealMatrix v = layout.random<double>(13, 2);
  BasisVectors vectors(split, layout.size());
  vectors.append(v.leftCols(4), 2);
  vectors.append(v.rightCols(9), 0);
  const RealMatrix c = random_matrix<double>(13, 3, 3);
  const RealMatrix expected = v * c;
  const RealMatrix f = layout.random<double>(2, 4);
  EXPECT_TRUE(vectors.times(c).isApprox(expected));
  EXPECT_TRUE(vectors.interior_times(c.bottomRows(9)).isApprox(v.rightCols(9) * c.bottomRows(9)));
  EXPECT_TRUE(vectors.interior_transposed_times(f).isApprox(v.rightCols(9).transpose() * f));
  for (Index k = 1; k < split.count(); ++k) {
    const std::vector<Row>& rows = split[k].rows();
    const RealMatrix own = v(rows, Eigen::all);
    RealMatrix u = RealMatrix::Zero(layout.size(), 3);
    vectors.set_times_for(k, c, u);
    EXPECT_LE((u - expected)(rows, Eigen::all).norm(), 1e-12) << k;
    EXPECT_LE(
        (vectors.transposed_times_for(k, f(rows, Eigen::all)) - own.transpose() * f(rows, Eigen::all)).norm(),
        1e-12)
        << k;
    EXPECT_EQ(vectors.some_rows(rows), own) << k;
  }
}

TEST(SymmetricFactors, SolveAMatrixThatNeedsPivotsOfOrderTwo) {
  for (const Index n : {0, 2, 7, 150}) {
    const ComplexMatrix half = random_matrix<Complex>(n, n, 3);
    ComplexMatrix a = half + half.transpose();
    a.diagonal().setZero();
    const ComplexMatrix b = random_matrix<Complex>(n, 3, 4);
    const SymmetricFactors factors(a);
    EXPECT_LE((a * factors.backward(factors.diagonal(factors.forward(b))) - b).norm(), 1e-11 * b.norm());
  }
}

TEST(ProjectedTerms, GrowthLeavesEveryPartOfTheMatricesAsIfTheyHadComeAtOnce) {
  const BasisSize size{200, 190};
  const RealMatrix half = random_matrix<double>(size.total(), size.total(), 1);
  const std::array<RealMatrix, 2> whole = {half + half.transpose(), half * half.transpose()};
  const ComplexVector weights{{Complex(2, -1), Complex(0.5, 3)}};
  const ComplexMatrix expected = weights(0) * whole[0] + weights(1) * whole[1];
  for (const auto shape : {ProjectedTerms::Shape::rectangular, ProjectedTerms::Shape::symmetric}) {
    ProjectedTerms terms(shape);
    for (BasisSize before;
         const BasisSize& after :
         {BasisSize{3, 0}, {3, 9}, {40, 9}, {141, 140}, {170, 140}, {170, 140}, {170, 165}, size}) {
      const auto rows = (shape == ProjectedTerms::Shape::symmetric ? after : size).positions_in(size);
      std::vector<Index> columns = before.positions_after(after);
      for (Index& j : columns) j = after.positions_in(size)[j];
      terms.append(after, {whole[0](rows, columns), whole[1](rows, columns)});
      before = after;
    }
    EXPECT_TRUE(terms.weighted(weights).isApprox(expected, 1e-14));
    ComplexMatrix part(200, 290);
    terms.weigh(weights, 380, 187, part);
    EXPECT_TRUE(part.isApprox(expected.block(380, 187, 200, 290), 1e-14));
    part.setConstant(size.total(), size.total(), 7);
    terms.weigh(weights, 0, 0, part, true);
    EXPECT_TRUE(mirrored(part).isApprox(expected, 1e-14));
    const RealMatrix x = random_matrix<double>(170, 5, 2);
    EXPECT_TRUE(terms.times(1, x, 60).isApprox(whole[1].middleCols(60, 170) * x, 1e-13));
    RealMatrix copy(size.total(), 170);
    terms.copy(0, 60, copy);
    EXPECT_EQ(copy, whole[0].middleCols(60, 170));
  }
}

/// Of a random symmetric matrix and three loads, or its part in the coordinates of an `earlier` size.
Projection random_projection(const BasisSize& size, const BasisSize& earlier) {
  const RealMatrix half = random_matrix<double>(size.total(), size.total(), 5);
  const std::vector<Index> own = earlier.positions_in(size);
  Projection projection{.size = earlier, .loads = random_matrix<double>(size.total(), 3, 6)(own, Eigen::all)};
  projection.terms.append(
      earlier, {(half + half.transpose())(own, own), RealMatrix::Identity(earlier.total(), earlier.total())});
  projection.force_sketches.append(earlier, std::vector<RealMatrix>(2, RealMatrix::Zero(1, earlier.total())));
  return projection;
}

TEST(ReducedCell, GoesOnFromTheEliminationOfASmallerBasis) {
  const BasisSize size{9, 70};
  const Projection whole = random_projection(size, size);
  const ComplexMatrix faces = random_matrix<Complex>(18, 2, 7);
  const ComplexMatrix amounts = random_matrix<Complex>(3, 2, 8);
  for (const BasisSize& before : {BasisSize{9, 70}, {4, 70}, {9, 31}, {2, 50}, {3, 0}}) {
    const Projection part = random_projection(size, before);
    // One of the real shifts makes the earlier interior singular, so that its factors must not be used.
    const RealMatrix inner =
        part.terms.weighted(ComplexVector{{1, 0}}).real().bottomRightCorner(before.interior, before.interior);
    const double resonance = before.interior == 31 ? Svd<double>(inner).values(0) : 1;
    for (const Complex shift : {Complex(0, 1), Complex(resonance, 1e-13), Complex(-resonance, 1e-13)}) {
      const ComplexVector weights{{1, shift}};
      const ReducedCell fresh(whole, weights);
      const ReducedCell grown(whole, weights, ReducedCell(part, weights).elimination().get());
      EXPECT_LE((grown.stiffness() - fresh.stiffness()).norm(), 1e-11 * fresh.stiffness().norm());
      EXPECT_LE((grown.loads() - fresh.loads()).norm(), 1e-11 * fresh.loads().norm());
      const ComplexMatrix expected = fresh.complete(faces, amounts);
      EXPECT_LE((grown.complete(faces, amounts) - expected).norm(), 1e-11 * expected.norm());
    }
  }
}

TEST(StaticCell, EachFactorisationLeavesNoForceInsideAConstraintMode) {
  const Model model(bar_cell(world(), 0, false), world());
  const BlochOperator& bloch = model.bloch();
  SparseMatrix k = bloch.terms().make_sum(false);
  bloch.terms().add_up(model.stiffness_weights(1), k);
  const CompactMatrix compact(k.pattern(), k.real());
  for (const auto& [solver, storage] : {std::pair(SparseSolver::automatic, FactorStorage::exact),
                                        std::pair(SparseSolver::automatic, FactorStorage::rounded),
                                        std::pair(SparseSolver::mumps, FactorStorage::exact)}) {
    StaticCell statics(bloch, k, compact, solver, storage);
    ASSERT_TRUE(statics.definite());
    EXPECT_EQ(statics.rounded(), storage == FactorStorage::rounded);
    const Index face = bloch.face().order();
    const RealMatrix u = statics.constraint_modes(statics.shapes_from(bloch.face().identity()));
    const RealMatrix forces = k.times<double>(u);
    EXPECT_LE(column_norms(world(), bloch.interior_of(forces)).norm(),
              1e-12 * column_norms(world(), forces).norm());
    const RealMatrix energy = summed<double>(world(), u.transpose() * forces);
    EXPECT_TRUE((energy.topLeftCorner(face, face) + energy.bottomRightCorner(face, face)).isIdentity(1e-10));
  }
}

}  // namespace
}  // namespace isotrope::test
