#include "isotrope/structured/hamiltonian_schur.hpp"

#include <numeric>

#include <gtest/gtest.h>

#include "isotrope/core/errors.hpp"
#include "isotrope/structured/hamiltonian.hpp"
#include "kernels/real_schur.hpp"
#include "structured/hamiltonian_blocks.hpp"
#include "support/hamiltonians.hpp"

namespace isotrope {
namespace {

using namespace test;

/// Checks all that the header promises.
HamiltonianSchur checked(const RealMatrix& h, const HamiltonianSchurOptions& options = {}) {
  HamiltonianSchur form = hamiltonian_schur(h, options);
  const Index n = h.rows() / 2;
  const Index done = n - form.unresolved / 2;
  const double bound = 30 * static_cast<double>(n + 2) * epsilon;
  EXPECT_TRUE(form.converged);
  EXPECT_LE((form.q.transpose() * form.q - RealMatrix::Identity(2 * n, 2 * n)).norm(), bound);
  EXPECT_EQ(j_times(form.q), times_j(form.q));
  EXPECT_LE((h * form.q - form.q * form.t).eval().stableNorm(), bound / 2 * h.stableNorm());
  EXPECT_LE(form.residual, bound);
  EXPECT_NO_THROW(require_structure(form.t, Structure::hamiltonian, "T", 0));
  EXPECT_EQ(std::ssize(form.values), done);
  for (Index j = 0; j < done; ++j) {
    const Index end = form.values[j].imag() > 0 ? j + 2 : j + 1;
    EXPECT_TRUE(form.t.col(j).tail(2 * n - end).isZero(0)) << j;
    EXPECT_TRUE(!options.sort || options.limiting || form.values[j].real() < 0);
  }
  return form;
}

TEST(HamiltonianSchur, IsFullWithoutImaginaryEigenvalues) {
  for (const Index n : {0, 1, 2, 3, 9, 40}) {
    for (const BlockMode mode : {BlockMode::restart, BlockMode::shrink}) {
      for (const Index min_block : {0, 1, 7, 1000}) {
        const auto form = checked(regulator_hamiltonian(n, n), {.min_block = min_block, .mode = mode});
        EXPECT_EQ(form.unresolved, 0);
        EXPECT_EQ(std::accumulate(form.blocks.begin(), form.blocks.end(), Index(0)), n);
      }
    }
  }
}

TEST(HamiltonianSchur, OneDecompositionServesManyBlocks) {
  const auto form = checked(regulator_hamiltonian(40, 1), {.min_block = 4, .mode = BlockMode::restart});
  EXPECT_GE(form.blocks.size(), 7);
  EXPECT_GE(std::ranges::min(form.blocks), 4);
  EXPECT_LE(form.decompositions, 2);
}

TEST(HamiltonianSchur, KeepsClustersTogether) {
  const RealVector centres = -RealVector::LinSpaced(4, 1, 4).replicate(8, 1);
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    const RealMatrix h = with_spectrum_of(clustered(centres, 1e-9, 1e-3, seed), 1, seed);
    EXPECT_EQ(square_blocks(h, 1).sizes, std::vector<Index>(4, 8));
    const auto form = checked(h, {.min_block = 1});
    EXPECT_EQ(form.unresolved, 0);
    const RealMatrix ill_conditioned = clustered(-RealVector::Ones(20), 1e-3, 0.3, seed);
    EXPECT_EQ(checked(with_spectrum_of(ill_conditioned, 1, seed)).unresolved, 0);
  }
}

TEST(HamiltonianSchur, LeavesExactlyTheImaginaryEigenvalues) {
  const std::vector<std::vector<double>> cases = {{1.5}, {1.5, 2.5}, {1, 1}, {1, -1}, {0}, {0, 0, 3}};
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    for (const auto& frequencies : cases) {
      const auto form = checked(with_imaginary(static_cast<Index>(2 * seed), frequencies, seed));
      EXPECT_EQ(form.unresolved, 2 * std::ssize(frequencies));
      EXPECT_EQ(form.imaginary, form.unresolved);
    }
    const auto form = checked(random_hamiltonian(30, seed));
    EXPECT_EQ(form.imaginary, form.unresolved);
  }
  EXPECT_EQ(checked(RealMatrix::Zero(6, 6)).unresolved, 6);
}

TEST(HamiltonianSchur, ResolvesEigenvaluesNearTheAxis) {
  for (const double damping : {1e-3, 1e-5}) {
    const RealMatrix f{{-damping, 1, 1}, {-1, -damping, 1}, {0, 0, -2}};
    const auto form = checked(with_spectrum_of(f, 1, 1));
    EXPECT_LE(spectrum_error(form.values, {{-damping, 1}, {-damping, -1}, -2}), 1e-13 / damping);
  }
}

TEST(HamiltonianSchur, FindsTheLimitAtDoubleImaginaryEigenvalues) {
  const RealMatrix f{{0, 1, 1}, {-1, 0, 1}, {0, 0, -2}};
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const RealMatrix h =
        scrambled(hamiltonian_of(f, -RealMatrix::Identity(3, 3), RealMatrix::Zero(3, 3)), seed);
    EXPECT_EQ(checked(h).unresolved, 4);
    const auto form = checked(h, {.limiting = true});
    EXPECT_EQ(form.imaginary, 4);
    EXPECT_LE(spectrum_error(form.values, {{0, 1}, {0, -1}, -2}), 1e-6);
  }
  EXPECT_EQ(checked(with_imaginary(2, {1}, 1), {.limiting = true}).unresolved, 2);
}

TEST(HamiltonianSchur, MovesUnstableEigenvaluesAcross) {
  const Index n = 90;
  const RealMatrix a = random_matrix<double>(n, n, 1) + 4 * RealMatrix::Identity(n, n);
  const RealMatrix h = hamiltonian_of(RealSchur(a).t, -RealMatrix::Identity(n, n), RealMatrix::Zero(n, n));
  const auto as_found = checked(h, {.sort = false});
  EXPECT_TRUE(std::ranges::any_of(as_found.values, [](Complex z) { return z.real() > 0; }));
  EXPECT_EQ(checked(h).unresolved, 0);
}

TEST(HamiltonianSchur, BearsAnyScale) {
  const RealMatrix h = regulator_hamiltonian(6, 1);
  for (const double scale : {1e-250, 1e250}) EXPECT_EQ(checked(scale * h).unresolved, 0);
  RealVector d(12);
  d << RealVector::Constant(6, 1e6), RealVector::Constant(6, 1e-6);
  const RealMatrix badly_scaled = d.cwiseInverse().asDiagonal() * h * d.asDiagonal();
  EXPECT_LE(spectrum_error(checked(badly_scaled).values, checked(h).values), 1e-13);
}

TEST(HamiltonianSubspace, IsInvariantIsotropicAndStable) {
  const RealMatrix h = with_imaginary(5, {2}, 1);
  const Subspace<double> stable = hamiltonian_subspace(h);
  const RealMatrix& x = stable.basis;
  const RealMatrix action = x.transpose() * h * x;
  EXPECT_TRUE(stable.converged);
  EXPECT_EQ(stable.warnings.size(), 1);
  EXPECT_LE((h * x - x * action).norm(), 1e-13);
  EXPECT_LE((x.transpose() * j_times(x)).norm(), 1e-14);
  EXPECT_LE(spectrum_error(diagonal_eigenvalues(RealSchur(action).t), {-1, -2, -3, -4, -5}), 1e-13);
  EXPECT_THROW(hamiltonian_subspace(random_matrix<double>(4, 4, 1)), InputError);
}

}  // namespace
}  // namespace isotrope
