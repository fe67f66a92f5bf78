#include <gtest/gtest.h>

#include "core/counting.hpp"
#include "kernels/factorizations.hpp"
#include "sparse/factorization.hpp"
#include "sparse/ordering.hpp"
#include "support/sparse.hpp"

namespace isotrope::test {
namespace {

/// Springs of random stiffness between the neighbours of a grid, and weak ones to the ground.
RealMatrix spring_grid(Index across, Index along) {
  const Index n = across * across * along;
  const RealMatrix springs = random_matrix<double>(n, 3, 1).array().abs() + 0.1;
  RealMatrix a = 0.05 * RealMatrix::Identity(n, n);
  for (Index i = 0; i < n; ++i) {
    for (Index axis = 0, step = 1; axis < 3; ++axis, step *= across) {
      const Index j = i + step;
      if (j >= n || (axis < 2 && i / step % across == across - 1)) continue;
      a(i, i) += springs(i, axis);
      a(j, j) += springs(i, axis);
      a(i, j) = a(j, i) = -springs(i, axis);
    }
  }
  return a;
}

/// The last `kept` rows stay where they are.
RealMatrix dissected(const RealMatrix& a, Row kept, Orderer orderer = Orderer::automatic) {
  const auto n = static_cast<Row>(a.rows());
  std::vector<Row> vertex = counting<Row>(n - kept);
  vertex.resize(n, -1);
  std::vector<Row> position = nested_dissection({entries_of(a)}, vertex, n - kept, world(), orderer);
  for (Row i = n - kept; i < n; ++i) position.push_back(i);
  EXPECT_TRUE(std::ranges::is_permutation(position, counting<Row>(n)));
  RealMatrix result(n, n);
  result(position, position) = a;
  return result;
}

struct Factored {
  Layout layout;
  std::unique_ptr<Factorization<double>> factors;
  bool definite;

  explicit Factored(const RealMatrix& a, Row kept = 0, FactorStorage storage = FactorStorage::exact)
      : layout(world(), {static_cast<Row>(a.rows())}) {
    const Entries lower = entries_of(RealMatrix(a.triangularView<Eigen::Lower>()));
    factors =
        make_cholesky({layout, SystemKind::definite, lower.row, lower.column, {}, kept, false, storage});
    definite = factors->factorize(lower.real);
  }

  /// Relative to the dense solution.
  [[nodiscard]] double error(const RealMatrix& a, Index columns) const {
    const RealMatrix b = layout.random<double>(columns, 2);
    const RealMatrix x = whole(layout, factors->solve(b, false));
    const RealMatrix expected = Lu<double>(a).solve(whole(layout, b).topRows(a.rows()));
    EXPECT_TRUE(x.bottomRows(x.rows() - a.rows()).isZero(0));
    return (x.topRows(a.rows()) - expected).norm() / expected.norm();
  }
};

TEST(Cholesky, SolvesOneOrManySystemsInAnyOrderOfElimination) {
  const RealMatrix grid = spring_grid(7, 12);
  const RealMatrix half = random_matrix<double>(450, 450, 3);
  const RealMatrix full = half.transpose() * half + 450 * RealMatrix::Identity(450, 450);
  const RealMatrix diagonal = RealVector::LinSpaced(40, 1, 2).asDiagonal();
  for (const RealMatrix& a : {dissected(grid, 0), dissected(grid, 0, Orderer::pt_scotch), grid, full,
                              dissected(diagonal, 0), spring_grid(1, 1), dissected(spring_grid(1, 2), 0)}) {
    const Factored factored(a);
    ASSERT_TRUE(factored.definite);
    for (const Index columns : {1, 5, 150}) EXPECT_LE(factored.error(a, columns), 1e-13) << a.rows();
  }
}

TEST(Cholesky, KeptRowsLeaveTheirSchurComplementAndExtendWithoutForce) {
  for (const Row kept : {1, 49, 300}) {
    const RealMatrix a = dissected(spring_grid(7, 12), kept);
    const Index inner = a.rows() - kept;
    const Factored factored(a, kept);
    ASSERT_TRUE(factored.definite);
    EXPECT_LE(factored.error(a.topLeftCorner(inner, inner), 3), 1e-13);

    const RealMatrix modes = -Lu<double>(a.topLeftCorner(inner, inner)).solve(a.topRightCorner(inner, kept));
    const RealMatrix expected = a.bottomRightCorner(kept, kept) + a.bottomLeftCorner(kept, inner) * modes;
    EXPECT_TRUE(whole_symmetric(factored.factors->take_schur_complement(), kept).isApprox(expected, 1e-13));

    RealMatrix u = factored.layout.identity().rightCols(kept);
    ASSERT_TRUE(factored.factors->extend(u));
    EXPECT_TRUE(whole(factored.layout, u).topRows(inner).isApprox(modes, 1e-13));
    EXPECT_TRUE(whole(factored.layout, u).bottomRows(kept).isIdentity(0));
  }
}

TEST(Cholesky, ARoundedFactorKeepsFiveDigits) {
  const RealMatrix a = dissected(spring_grid(7, 12), 0);
  const Factored factored(a, 0, FactorStorage::rounded);
  ASSERT_TRUE(factored.definite && factored.factors->rounded());
  for (const Index columns : {1, 20}) EXPECT_LE(factored.error(a, columns), 1e-5);
  EXPECT_FALSE(Factored(a, 0, FactorStorage::rounded_if_large).factors->rounded());
}

TEST(Cholesky, AllRanksLearnOfABadPivotWhereverItIs) {
  const RealMatrix a = dissected(spring_grid(5, 12), 0);
  for (const Index i : {0, 140, 250, 299}) {
    for (const double bad : {-1.0, infinity, std::nan("")}) {
      RealMatrix spoiled = a;
      spoiled(i, i) = bad;
      EXPECT_FALSE(Factored(spoiled).definite) << i << ' ' << bad;
    }
  }
}

TEST(Ordering, EachOrdererFindsANearlyFlatSeparatorOfABar) {
  for (const Orderer orderer : {Orderer::metis, Orderer::pt_scotch}) {
    const RealMatrix a = dissected(spring_grid(5, 40), 0, orderer);
    // The fewest last rows without which the others fall into two large parts.
    Index separator = a.rows();
    for (Index cut = a.rows() / 4; cut < 3 * a.rows() / 4; ++cut) {
      Index end = cut;
      while (end < a.rows() && a.row(end).head(cut).isZero(0)) ++end;
      separator = std::min(separator, a.rows() - end);
    }
    EXPECT_LE(separator, 30);
  }
}

}  // namespace
}  // namespace isotrope::test
