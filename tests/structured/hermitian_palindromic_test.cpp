#include "isotrope/structured/palindromic.hpp"
#include "kernels/factorizations.hpp"
#include "support/exact_problems.hpp"
#include "support/quadratics.hpp"

namespace isotrope::test {
namespace {

struct Lead {
  ComplexMatrix a0, a1;

  [[nodiscard]] Lead congruent(const ComplexMatrix& x) const {
    return {x.adjoint() * a0 * x, x.adjoint() * a1 * x};
  }
  [[nodiscard]] Lead mixed() const {
    return congruent(Qr<Complex>(random_matrix<Complex>(a0.rows(), a0.rows(), 7)).q(a0.rows()));
  }

  /// Checks all that holds for any result.
  [[nodiscard]] Spectrum solved() const {
    const Spectrum found = hermitian_palindromic_eigenvalues(a0, a1, {.vectors = true});
    EXPECT_TRUE(found.converged);
    EXPECT_EQ(std::ssize(found.values) + 2 * found.infinite, 2 * a0.rows());
    std::vector<Complex> partners;
    for (Index j = 0; const Complex z : found.values) {
      partners.push_back(1.0 / std::conj(z));
      const double size = (std::norm(z) + 1) * a1.norm() + std::abs(z) * a0.norm();
      EXPECT_LE((ComplexMatrix(z * z * a1.adjoint() + z * a0 + a1) * found.vectors.col(j)).norm() / size,
                1e-13);
      EXPECT_NEAR(found.vectors.col(j++).norm(), 1, 1e-14);
    }
    EXPECT_LE(spectrum_error(found.values, partners), 4 * epsilon);
    return found;
  }
};

Lead random_lead(Index n, Index rank, std::uint64_t seed) {
  const ComplexMatrix b = random_matrix<Complex>(n, n, seed);
  return {b + b.adjoint(),
          random_matrix<Complex>(n, rank, seed + 50) * random_matrix<Complex>(rank, n, seed + 99)};
}

/// Uncoupled chains with a unit hopping: λ + 1/λ = −energy.
Lead chains(const RealVector& energies) {
  return {ComplexMatrix(energies.cast<Complex>().asDiagonal()),
          ComplexMatrix::Identity(energies.size(), energies.size())};
}

Index count_on_circle(const std::vector<Complex>& values, double width) {
  return std::ranges::count_if(values, [&](Complex z) { return std::abs(std::abs(z) - 1) <= width; });
}

TEST(HermitianPalindromic, HasTheCompanionsEigenvaluesAndKeepsThoseOnTheCircleOnIt) {
  for (const auto& [n, rank] : {std::pair<Index, Index>(1, 1), {2, 2}, {7, 7}, {12, 5}, {16, 16}}) {
    for (std::uint64_t seed = 0; seed < 3; ++seed) {
      SCOPED_TRACE(testing::Message() << n << " " << rank << " " << seed);
      const Lead lead = random_lead(n, rank, seed);
      const auto expected =
          nearest(companion_spectrum(lead.a1.adjoint(), lead.a0, lead.a1), 2 * rank, attenuation);
      const Spectrum found = lead.solved();
      EXPECT_LE(spectrum_error(found.values, expected), 1e-10);
      EXPECT_EQ(count_on_circle(found.values, 2 * epsilon), count_on_circle(expected, 1e-8));
      EXPECT_THAT(found.warnings, testing::IsEmpty());
    }
  }
}

TEST(HermitianPalindromic, DegenerateModesStayOnTheCircleWithVectorsOfTheirOwn) {
  const Spectrum found = chains(RealVector{{1, 1, 1, -0.5, 3}}).mixed().solved();
  EXPECT_EQ(count_on_circle(found.values, 2 * epsilon), 8);
  std::vector<Index> triple;
  for (Index j = 0; j < 8; ++j)
    if (std::abs(found.values[j] - Complex(-0.5, std::sqrt(0.75))) < 1e-12) triple.push_back(j);
  ASSERT_EQ(triple.size(), 3U);
  EXPECT_GT(Svd<Complex>(found.vectors(Eigen::all, triple)).values(2), 1e-2);
}

TEST(HermitianPalindromic, ABandEdgeHasHalfItsDigitsAndAnEstimateThatSaysSo) {
  const Spectrum found = chains(RealVector{{2, -2, 0}}).mixed().solved();
  const std::vector<Complex> exact = {1, 1, -1, -1, {0, 1}, {0, -1}};
  EXPECT_LE(spectrum_error(found.values, exact), 1e-7);
  EstimateTally().add(found, exact);
}

TEST(HermitianPalindromic, AnEvanescentModeKeepsItsRelativeAccuracyInAnyUnits) {
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    for (const int span : {0, 12, 60}) {
      Draw draw(seed, span);
      Lead lead = random_lead(6, 6, seed);
      lead.a1.row(0) *= 0x1p-30;
      const Spectrum plain = lead.solved();
      const Spectrum found = lead.congruent(draw.units(6).cast<Complex>().asDiagonal()).solved();
      ASSERT_EQ(found.values.size(), 12U);
      EXPECT_LT(std::abs(found.values[10]), 1e-7);
      EXPECT_LE(spectrum_error(found.values, plain.values), 1e-10) << seed << " " << span;
      EXPECT_THAT(found.warnings, testing::IsEmpty());
    }
  }
}

TEST(HermitianPalindromic, CountsZerosThatNoEliminationRemoves) {
  // The second unknown has no stiffness of its own, and det P(λ) is −λ² times that of the third.
  const Lead lead{ComplexMatrix{{1, 1, 0}, {1, 0, 0}, {0, 0, 2.5}},
                  ComplexMatrix{{1, 0, 0}, {0, 0, 0}, {0, 0, 1}}};
  for (const Lead& same : {lead, lead.mixed()})
    EXPECT_LE(spectrum_error(same.solved().values, {-0.5, -2}), 1e-13);
}

TEST(HermitianPalindromic, RefusesOtherStructuresAndSingularProblems) {
  const Lead lead = random_lead(3, 3, 1);
  EXPECT_THAT([&] { hermitian_palindromic_eigenvalues(lead.a1, lead.a1); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("not Hermitian")));
  EXPECT_THAT([&] { palindromic_eigenvalues(lead.a0, lead.a1); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("hermitian-palindromic")));
  const Lead singular = lead.congruent(random_matrix<Complex>(3, 4, 2));
  EXPECT_THROW(hermitian_palindromic_eigenvalues(singular.a0, singular.a1), SolveError);
  EXPECT_TRUE(hermitian_palindromic_eigenvalues(ComplexMatrix(), ComplexMatrix()).values.empty());
}

}  // namespace
}  // namespace isotrope::test
