/// The short ways that only large orders take, and their return to the long ones.
#include <gtest/gtest.h>

#include "isotrope/structured/hamiltonian.hpp"
#include "kernels/real_schur.hpp"
#include "structured/real_subspace.hpp"
#include "support/hamiltonians.hpp"

namespace isotrope::test {
namespace {

TEST(LargeHamiltonian, HasVectorsWithSmallResidualsAlsoForSmallAndRepeatedEigenvalues) {
  constexpr Index n = 55;
  RealVector centres = RealVector::LinSpaced(n, 1, 9);
  centres.head(5) << 1e-3, 2e-3, 0.5, 0.5, 0.5;
  const RealVector units =
      RealVector::LinSpaced(2 * n, -1, 1).unaryExpr([](double x) { return x < 0 ? 8 : 0.125; });
  const RealMatrix uneven = units.asDiagonal() * random_hamiltonian(n, 2) * units.cwiseInverse().asDiagonal();
  for (const RealMatrix& h :
       {random_hamiltonian(n, 1), uneven, with_spectrum_of(centres.asDiagonal(), 0, 3)}) {
    const Spectrum found = hamiltonian_eigenvalues(h, {.vectors = true});
    EXPECT_LE(spectrum_error(found.values, hamiltonian_eigenvalues(h).values), 1e-10);
    const ComplexMatrix residuals =
        real_times(h, found.vectors) -
        found.vectors * ComplexVector::Map(found.values.data(), 2 * n).asDiagonal();
    EXPECT_LE(residuals.colwise().norm().maxCoeff(), 2 * n * epsilon * h.norm());
    const RealVector sizes = Svd<Complex>(found.vectors, SingularVectors::none).values;
    EXPECT_GT(sizes.minCoeff(), 1e-5 * sizes.maxCoeff());
    EXPECT_NEAR(sizes.squaredNorm(), 2 * n, 1e-10);
  }
}

/// X spans a deflating subspace of the given dimension, with stable eigenvalues.
void expect_stable_deflating(const RealMatrix& s, const RealMatrix& h, const RealMatrix& x, Index dimension) {
  ASSERT_EQ(x.cols(), dimension);
  EXPECT_LE((x.transpose() * x - RealMatrix::Identity(dimension, dimension)).norm(), 1e-13);
  const RealMatrix y = Qr<double>(s * x).q(dimension);
  const RealMatrix image = h * x;
  EXPECT_LE((image - y * (y.transpose() * image)).norm(), 1e-11 * h.norm());
  const RealMatrix small = Lu<double>(y.transpose() * s * x).solve(y.transpose() * image);
  EXPECT_LT(RealSchur(small).t.diagonal().maxCoeff(), 0);
}

TEST(LargeRealPencil, HasItsStableSubspaceWithoutSwapsBetweenTheHalves) {
  for (const Index n : {1, 2, 7, 50}) {
    SCOPED_TRACE(n);
    RealMatrix s = RealMatrix::Zero(2 * n, 2 * n);
    s.topLeftCorner(n, n) = random_matrix<double>(n, n, 5);
    s.bottomRightCorner(n, n) = s.topLeftCorner(n, n).transpose();
    const RealMatrix h = regulator_hamiltonian(n, 6);
    const EvenPencil<double> pencil(SkewPart::plain, s, h);
    expect_stable_deflating(s, h, real_stable_basis(pencil, extended_form(pencil, nullptr)), n);
    expect_stable_deflating(s, h, shh_subspace(s, h).basis, n);
  }
}

TEST(LargeRealPencil, GoesBackToTheSwapsForEigenvaluesOnOrNearTheAxis) {
  const RealMatrix s = RealMatrix::Identity(100, 100);
  RealMatrix f = RealVector::LinSpaced(50, -1, -9).asDiagonal();
  f.topLeftCorner(2, 2) << -1e-5, 1, -1, -1e-5;
  const RealMatrix near = with_spectrum_of(f, 1, 1);
  const Subspace<double> found = shh_subspace(s, near);
  expect_stable_deflating(s, near, found.basis, 50);
  const EvenPencil<double> pencil(SkewPart::plain, s, near);
  const RealMatrix without_swaps = real_stable_basis(pencil, extended_form(pencil, nullptr));
  EXPECT_GT(subspace_residual(pencil, without_swaps), 100 * epsilon) << "so the swaps have to take over";
  EXPECT_NE(found.basis, without_swaps);
  const RealMatrix on = with_imaginary(49, {2}, 1);
  expect_stable_deflating(s, on, shh_subspace(s, on).basis, 49);
}

}  // namespace
}  // namespace isotrope::test
