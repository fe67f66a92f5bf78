#include "sparse/factorization.hpp"

#include <gtest/gtest.h>

#include "kernels/factorizations.hpp"
#include "support/sparse.hpp"

namespace isotrope::test {
namespace {

template <class Scalar>
struct System {
  Sparsity sparsity;
  std::vector<Scalar> values;

  System(const Matrix<Scalar>& a, const Comm& comm, SystemKind symmetry)
      : sparsity{Layout(comm, {static_cast<Row>(a.rows())}), symmetry} {
    const Matrix<Scalar> listed =
        symmetry == SystemKind::general ? a : Matrix<Scalar>(a.template triangularView<Eigen::Lower>());
    const Entries entries = entries_of(listed, comm);
    sparsity.row = entries.row;
    sparsity.column = entries.column;
    for (std::size_t k = 0; k < entries.row.size(); ++k)
      values.push_back(a(entries.row[k], entries.column[k]));
  }
};

template <class Scalar>
Matrix<Scalar> symmetric_band(Index n) {
  const Matrix<Scalar> a = random_band<Scalar>(n, 3, 1);
  return a + a.transpose();
}

template <class Scalar>
void expect_solves(const Matrix<Scalar>& a, SystemKind symmetry, SparseSolver solver) {
  const System<Scalar> system(a, solver == SparseSolver::umfpack ? Comm() : world(), symmetry);
  const Layout& layout = system.sparsity.layout;
  const auto factors = make_factorization<Scalar>(system.sparsity, solver);
  for (const double scale : {1.0, 3.0}) {
    auto values = system.values;
    for (Scalar& value : values) value *= scale;
    ASSERT_TRUE(factors->factorize(values));
    const Matrix<Scalar> b = layout.random<Scalar>(3, 5);
    const Matrix<Scalar> x = scale * whole(layout, factors->solve(b, false));
    const Matrix<Scalar> y = scale * whole(layout, factors->solve(b, true));
    EXPECT_LE((a * x - whole(layout, b)).norm(), 50 * epsilon * a.norm() * x.norm());
    EXPECT_LE((a.transpose() * y - whole(layout, b)).norm(), 50 * epsilon * a.norm() * y.norm());
  }
}

TEST(Factorization, SolvesPlainAndTransposedSystemsAfterEachRefactorisation) {
  for (const auto solver : {SparseSolver::umfpack, SparseSolver::mumps}) {
    for (const Index n : {1, 2, 150}) {
      expect_solves(random_band<Complex>(n, 3, 1), SystemKind::general, solver);
      expect_solves(random_band<double>(n, 3, 1), SystemKind::general, solver);
      expect_solves(symmetric_band<Complex>(n), SystemKind::symmetric, solver);
      expect_solves<double>(symmetric_band<double>(n) + 30 * RealMatrix::Identity(n, n), SystemKind::definite,
                            solver);
    }
  }
}

TEST(Factorization, PivotsOffTheDiagonalKeepTransposedSolutionsInOrder) {
  ComplexMatrix a = random_band<Complex>(150, 4, 2);
  a.diagonal() *= 1e-9;
  expect_solves(a, SystemKind::general, SparseSolver::mumps);
}

TEST(Factorization, ASingularMatrixIsReported) {
  for (const auto solver : {SparseSolver::umfpack, SparseSolver::mumps}) {
    const System<double> system(RealMatrix::Ones(4, 4), solver == SparseSolver::umfpack ? Comm() : world(),
                                SystemKind::general);
    EXPECT_FALSE(make_factorization<double>(system.sparsity, solver)->factorize(system.values));
  }
}

TEST(Factorization, AnIndefiniteMatrixThatShouldBeDefiniteIsReported) {
  for (const auto solver : {SparseSolver::automatic, SparseSolver::mumps}) {
    RealMatrix a = symmetric_band<double>(60) + 30 * RealMatrix::Identity(60, 60);
    a(41, 41) = -30;
    const System<double> system(a, world(), SystemKind::definite);
    EXPECT_FALSE(make_factorization<double>(system.sparsity, solver)->factorize(system.values));
  }
}

TEST(Factorization, KeptRowsLeaveTheirSchurComplementAndCountAsFixed) {
  const ComplexMatrix a = symmetric_band<Complex>(60);
  System<Complex> system(a, world(), SystemKind::symmetric);
  system.sparsity.kept = 8;
  const auto factors = make_factorization<Complex>(system.sparsity, SparseSolver::automatic);
  ASSERT_TRUE(factors->factorize(system.values));
  const Lu<Complex> inner(a.topLeftCorner(52, 52));
  const ComplexMatrix expected =
      a.bottomRightCorner(8, 8) - a.bottomLeftCorner(8, 52) * inner.solve(a.topRightCorner(52, 8));
  EXPECT_TRUE(whole_symmetric(factors->take_schur_complement(), 8).isApprox(expected, 1e-11));
  const Layout& layout = system.sparsity.layout;
  const ComplexMatrix b = layout.random<Complex>(2, 1);
  const ComplexMatrix x = whole(layout, factors->solve(b, false));
  EXPECT_TRUE(x.topRows(52).isApprox(inner.solve(whole(layout, b).topRows(52)), 1e-11));
  EXPECT_TRUE(x.bottomRows(8).isZero(0));
}

TEST(Factorization, NegativePivotsCountTheNegativeEigenvalues) {
  // The second difference has the eigenvalues 2 − 2cos(kπ/101), of which 33 lie below 1.
  RealMatrix a = RealMatrix::Identity(100, 100);
  a.diagonal(1).setConstant(-1);
  a.diagonal(-1).setConstant(-1);
  System<double> system(a, world(), SystemKind::symmetric);
  system.sparsity.inertia = true;
  const auto factors = make_factorization<double>(system.sparsity, SparseSolver::automatic);
  ASSERT_TRUE(factors->factorize(system.values));
  EXPECT_EQ(factors->negative_pivots(), 33);
}

/// As when that rank runs out of memory, and the others go on to wait for it.
TEST(Factorization, OneRankCanDropItsFactorsWhileTheOthersKeepTheirs) {
  const System<double> system(symmetric_band<double>(30), world(), SystemKind::symmetric);
  auto factors = make_factorization<double>(system.sparsity, SparseSolver::mumps);
  ASSERT_TRUE(factors->factorize(system.values));
  if (world().rank() == world().size() - 1) factors.reset();
  EXPECT_EQ(world().sum(factors ? 0 : 1), 1);
}

}  // namespace
}  // namespace isotrope::test
