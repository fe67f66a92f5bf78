#include <gmock/gmock.h>

#include "isotrope/io/matrices.hpp"
#include "isotrope/krylov/sparse.hpp"
#include "support/folder.hpp"
#include "support/quadratics.hpp"
#include "support/sparse.hpp"

namespace isotrope::test {
namespace {

class EigenInput : public testing::Test {
 protected:
  const ComplexMatrix band = random_band<Complex>(40, 2, 1);
  const ComplexMatrix a0 = band + band.transpose();
  const RealMatrix a1 = random_band<double>(40, 1, 2);
  const std::vector<Complex> expected =
      nearest(companion_spectrum(a1.transpose().cast<Complex>(), a0, a1.cast<Complex>()), 6, attenuation);
};

TEST_F(EigenInput, GivesThePairsAloneAndOnAllRanksWithTheVectorsOnTheFirst) {
  const Eigen::SparseMatrix<double, Eigen::RowMajor, long> by_rows = a1.sparseView();
  for (MPI_Comm comm : {MPI_COMM_SELF, MPI_COMM_WORLD}) {
    const bool root = Comm(comm).is_root();
    const SparsePairs found = palindromic_pairs(a0.sparseView(), root ? SparseInput(by_rows) : SparseInput(),
                                                {.pairs = 3}, {.comm = comm});
    EXPECT_TRUE(found.converged && !found.dense);
    EXPECT_LE(spectrum_error(both_members(found), expected), 1e-10);
    const ReciprocalPair& pair = found.pairs.at(0);
    EXPECT_EQ(pair.vector.size(), root ? 40 : 0);
    if (!root) continue;
    EXPECT_LE(((pair.value * (pair.value * a1.transpose() + a0) + a1) * pair.vector).norm(), 1e-11);
  }
}

TEST_F(EigenInput, MatricesThatDifferBetweenRanksAreRefused) {
  if (world().size() == 1) GTEST_SKIP();
  const RealMatrix own = a1 * (1 + 1e-15 * world().rank());
  EXPECT_THAT([&] { palindromic_pairs(a0.sparseView(), own.sparseView(), {}, {.comm = MPI_COMM_WORLD}); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("A1 on rank 1")));
}

TEST_F(EigenInput, AFileIsReadWholeOrInShares) {
  const Folder folder;
  const std::string file = folder.path() / "A0.mtx";
  write_matrix(file, a0);
  EXPECT_EQ(std::get<ComplexMatrix>(read_matrix(file)), a0);
  EXPECT_EQ(ComplexMatrix(read_sparse(file).local()), a0);
  const SparseInput shared = read_sparse(file, MPI_COMM_WORLD);
  EXPECT_EQ(summed<Complex>(world(), shared.local()), a0);
  EXPECT_THROW(unstructured_pairs(shared, a1.sparseView(), {}, {.dense = PalindromicMethod::sa1}),
               InputError);
  const Spectrum found = unstructured_pairs(shared, a1.sparseView(), {.pairs = 3}, {.comm = MPI_COMM_WORLD});
  EXPECT_LE(spectrum_error(found.values, expected), 1e-8);
  if (world().size() == 1) return;
  EXPECT_THROW(palindromic_pairs(shared, a1.sparseView()), InputError) << "a share is not the matrix";
}

}  // namespace
}  // namespace isotrope::test
