#include "sparse/digest.hpp"

#include <gtest/gtest.h>

#include "support/sparse.hpp"

namespace isotrope::test {
namespace {

TEST(Digest, SeesOneBitBesideAPenaltyButNotHowTheRanksShareAMatrix) {
  ComplexMatrix a = random_band<Complex>(9, 2, 1);
  a(4, 4) = 1e30;
  const Digest shared = Digest().add(entries_of(a), world());
  EXPECT_TRUE(same_on_all_ranks(shared, world()));
  EXPECT_EQ(shared, Digest().add(entries_of(a, Comm()), Comm()));
  EXPECT_NE(shared, Digest().add(entries_of(a.transpose()), world()));
  a(1, 2).imag(std::nextafter(a(1, 2).imag(), 9.0));
  EXPECT_NE(shared, Digest().add(entries_of(a), world()));
}

TEST(Digest, KnowsWhereOneValueEndsAndTheNextBegins) {
  EXPECT_NE(Digest().add("ab").add("c"), Digest().add("a").add("bc"));
  EXPECT_NE(Digest().add(1).add(2), Digest().add(2).add(1));
  EXPECT_EQ(same_on_all_ranks(Digest().add(world().rank()), world()), world().size() == 1);
}

}  // namespace
}  // namespace isotrope::test
