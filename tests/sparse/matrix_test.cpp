#include <gmock/gmock.h>

#include "core/counting.hpp"
#include "isotrope/core/errors.hpp"
#include "sparse/symmetry.hpp"
#include "sparse/terms.hpp"
#include "support/sparse.hpp"

namespace isotrope::test {
namespace {

TEST(Layout, EachRowHasOneOwner) {
  const Layout uneven = Layout::with_own_size(
      world(), world().rank() + 1 == world().size() ? 10 - world().rank() / 2 : world().rank());
  for (const Layout& layout : {Layout(world(), {7, 0, 1, 2}), uneven}) {
    EXPECT_EQ(world().sum(static_cast<double>(layout.size())), 10);
    for (Row row = 0; row < layout.order(); ++row) {
      const bool mine = layout.owner(row) == world().rank();
      EXPECT_EQ(layout.local(row) >= 0, mine);
      EXPECT_TRUE(!mine || layout.rows()[layout.local(row)] == row);
    }
  }
}

TEST(Layout, RandomVectorsDoNotDependOnTheRanks) {
  const Layout layout(world(), {5, 6});
  EXPECT_EQ(whole(layout, layout.random<Complex>(3, 1)), Layout(Comm(), {11}).random<Complex>(3, 1));
}

TEST(Terms, AWeightedSumMultipliesLikeTheDenseOne) {
  for (const Row n : {1, 2, 40}) {
    const Layout layout(world(), {n / 2, n - n / 2});
    const RealMatrix a = random_band<double>(n, 9, 1);
    RealMatrix corner = RealMatrix::Zero(n, n);
    corner(0, n - 1) = 3;
    const Terms terms({entries_of(a), entries_of(corner)}, counting<Row>(n), layout);
    const ComplexVector weights{{Complex(2, 1), Complex(-1, 5)}};
    SparseMatrix sum = terms.make_sum(true);
    terms.add_up(weights, sum);
    const ComplexMatrix expected = weights(0) * a + weights(1) * corner;
    for (const Index columns : {1, 3, 7, 30}) {
      const ComplexMatrix x = layout.random<Complex>(columns, 2);
      EXPECT_TRUE(whole(layout, sum.times<Complex>(x)).isApprox(expected * whole(layout, x), 1e-14));
      const RealMatrix y = x.real();
      EXPECT_TRUE(whole(layout, terms.term(0).times<double>(y)).isApprox(a * whole(layout, y), 1e-14));
    }
  }
}

TEST(Symmetry, ADefectIsReportedWithItsPlace) {
  RealMatrix a = RealMatrix::Ones(6, 6);
  a(4, 1) += 1e-15;
  EXPECT_TRUE(require_symmetric(entries_of(a), world(), 1e-12).symmetric);
  a(4, 1) = 2;
  EXPECT_THAT([&] { require_symmetric(entries_of(a), world(), 1e-12); },
              testing::ThrowsMessage<InputError>(testing::ContainsRegex("A is not symmetric.*5.*2")));
  a(4, 1) = std::nan("");
  EXPECT_THAT([&] { require_symmetric(entries_of(a), world(), 1e-12); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("row 5, column 2")));
}

}  // namespace
}  // namespace isotrope::test
