#include "bloch/sparse_pairs.hpp"

#include <filesystem>
#include <fstream>
#include <numbers>

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <gtest/gtest.h>

#include "bloch/bloch_pairs.hpp"
#include "io/matrices/matrix_file.hpp"
#include "isotrope/krylov/tpetra.hpp"
#include "krylov/unstructured.hpp"
#include "support/quadratics.hpp"
#include "support/sparse.hpp"

namespace isotrope::test {
namespace {

/// A banded A0, and an A1 with a few full rows.
std::pair<ComplexMatrix, ComplexMatrix> banded_problem(Index n) {
  const ComplexMatrix b = random_band<Complex>(n, 2, 1);
  ComplexMatrix a1 = ComplexMatrix::Zero(n, n);
  a1.middleRows(3, 12) = random_matrix<Complex>(12, n, 2);
  return {b + b.transpose(), a1};
}

TEST(SparsePairs, NormsAndProductsAreThoseOfA0AndA1) {
  auto [a0, a1] = banded_problem(20);
  a0 /= a0.cwiseAbs().maxCoeff();
  a1(3, 0) = 1.9;
  a1 = a1.unaryExpr([](Complex z) { return std::abs(z) > 1.9 ? z / 2.0 : z; });
  const SparsePalindromic input(entries_of(a0), entries_of(a1), world(), 0);
  const BlochOperator& bloch = input.bloch;
  BlochQuadratic problem(bloch, SparseSolver::automatic);
  problem.set_weights(parts_weights());
  EXPECT_NEAR(problem.norms().a0, a0.norm(), 1e-12);
  EXPECT_NEAR(problem.norms().a1, a1.norm(), 1e-12);
  const std::vector<Row> number(bloch.number().begin(), bloch.number().begin() + 20);
  const auto original = [&](const ComplexMatrix& x) -> ComplexMatrix {
    return whole(bloch.folded(), x)(number, Eigen::all);
  };
  const ComplexMatrix x = bloch.folded().random<Complex>(2, 1);
  EXPECT_TRUE(original(problem.a0(x)).isApprox(a0 * original(x), 1e-14));
  EXPECT_TRUE(original(problem.a1(x)).isApprox(a1 * original(x), 1e-14));
  EXPECT_TRUE(original(problem.a1_transposed(x)).isApprox(a1.transpose() * original(x), 1e-14));
}

/// On a map that deals the rows in turn, and counts from 1.
Teuchos::RCP<Tpetra::CrsMatrix<double>> tpetra_of(const RealMatrix& a) {
  std::vector<long long> rows;
  for (Index i = world().rank(); i < a.rows(); i += world().size()) rows.push_back(i + 1);
  const auto map = Teuchos::rcp(
      new Tpetra::Map<>(a.rows(), rows, 1, Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_WORLD))));
  auto matrix = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, a.cols()));
  for (const long long row : rows) {
    for (long long column = 1; column <= a.cols(); ++column) {
      if (const double value = a(row - 1, column - 1); value != 0)
        matrix->insertGlobalValues(row, 1, &value, &column);
    }
  }
  matrix->fillComplete();
  return matrix;
}

TEST(SparsePairs, RowAndColumnMapsMayHaveIndexBasesOfTheirOwn) {
  const auto [band, unused] = banded_problem(50);
  const auto a0 = tpetra_of(band.real());
  const auto part = [&](long long first) {
    std::vector<long long> indices;
    for (long long k = world().rank(); k < 10; k += world().size()) indices.push_back(first + k);
    return Teuchos::rcp(new Tpetra::Map<>(10, indices, first, a0->getComm()));
  };
  Tpetra::CrsMatrix<double> a1(part(41), part(36), 1);
  RealMatrix dense = RealMatrix::Zero(50, 50);
  dense.block(40, 35, 10, 10).diagonal().setLinSpaced(1, 2);
  for (long long row = 41 + world().rank(), column = row - 5; row <= 50;
       row += world().size(), column = row - 5)
    a1.insertGlobalValues(row, 1, &dense(row - 1, column - 1), &column);
  a1.fillComplete(a0->getDomainMap(), a0->getRangeMap());
  EXPECT_EQ(summed<Complex>(world(), sparse_input({a1}).local()), dense.cast<Complex>());

  // Nor may a message of the caller's be taken for one of the solver's.
  const int next = (world().rank() + 1) % world().size();
  int message = 0;
  MPI_Request waiting = MPI_REQUEST_NULL;
  MPI_Irecv(&message, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &waiting);
  const auto found = palindromic_pairs({*a0}, {a1}, {.pairs = 1});
  const int sent = 42;
  MPI_Send(&sent, 1, MPI_INT, next, 0, MPI_COMM_WORLD);
  MPI_Wait(&waiting, MPI_STATUS_IGNORE);
  EXPECT_EQ(message, sent);
  EXPECT_LE(spectrum_error(both_members(found),
                           both_members(palindromic_pairs({*a0}, {*tpetra_of(dense)}, {.pairs = 1}))),
            1e-10);
}

TEST(SparsePairs, VectorsComeBackOnTheCallersTpetraMap) {
  auto [a0, a1] = banded_problem(50);
  a1 = a1.real().eval();
  const auto real = tpetra_of(a0.real());
  const auto imaginary = tpetra_of(a0.imag());
  const auto spectrum = palindromic_pairs({*real, imaginary.get()}, {*tpetra_of(a1.real())}, {.pairs = 3});
  ASSERT_TRUE(spectrum.converged);
  EXPECT_LE(spectrum_error(both_members(spectrum),
                           nearest(companion_spectrum(a1.transpose(), a0, a1), 6, attenuation)),
            1e-10);
  for (const auto& pair : spectrum.pairs) {
    ComplexMatrix x = ComplexMatrix::Zero(50, 1);
    for (Index i = 0; i < pair.vector.size(); ++i) x(world().rank() + i * world().size()) = pair.vector(i);
    const ComplexMatrix p = pair.value * pair.value * a1.transpose() + pair.value * a0 + a1;
    EXPECT_LE((p * summed<Complex>(world(), x)).norm(), 1e-14 * p.norm());
  }
}

TEST(SparsePairs, AnasaziAgreesWithoutTheStructure) {
  const auto [a0, a1] = banded_problem(60);
  const SparsePalindromic input(entries_of(a0), entries_of(a1), world(), 0);
  const BlochOperator& bloch = input.bloch;
  BlochQuadratic problem(bloch, SparseSolver::automatic);
  problem.set_weights(parts_weights());
  const Complex shift(0.5, 0.5);
  const auto expected = nearest(companion_spectrum(a1.transpose(), a0, a1), 4,
                                [&](Complex z) { return std::abs(z + 1.0 / z - shift - 1.0 / shift); });
  const Spectrum spectrum = unstructured_eigenvalues(problem, {.pairs = 2, .near = shift});
  EXPECT_TRUE(spectrum.converged);
  EXPECT_LE(spectrum_error(spectrum.values, expected), 1e-8);
}

/// A row of n unit springs with a loss, on a bed: u_j = zʲ with z + 1/z = d, so that λ = zⁿ. It is long
/// enough to be condensed. There are two such chains, with a resonator between their faces that only their
/// moving against each other excites. With d = 2cos(301π/n), the wave is at a band edge.
TEST(SparsePairs, ALongChainIsCondensedUnlessItsInteriorResonates) {
  constexpr Row n = 2400;
  const auto solve = [&](Complex d, double resonator = 1) {
    Entries a0{"A0", 2 * n + 1, 2 * n + 1, true, true};
    Entries a1{"A1", 2 * n + 1, 2 * n + 1};
    for (Row i = world().rank(); i < 2 * n; i += world().size()) {
      a0.add(i, i, d.real(), d.imag());
      if (i % n > 0) a0.add(i, i - 1, -1, 0);
      if (i % n > 0) continue;
      a1.add(i, i + n - 1, -1);
      a0.add(2 * n, i, i == 0 ? 1 : -1, 0);
      a0.add(2 * n, 2 * n, resonator / 2, 0);
    }
    const SparsePalindromic input(a0, a1, world(), 0);
    const BlochOperator& bloch = input.bloch;
    BlochPairs solver(bloch, {{.pairs = 1}});
    const Pairs pairs = solver.solve(parts_weights());
    EXPECT_TRUE(pairs.complete);
    EXPECT_LE(pairs.list.at(0).worst_residual(), 1e-14);
    return std::pair(pairs.list.at(0).value, solver.problem().factorizations());
  };
  const Complex z = std::polar(0.9995, 0.3);
  const auto [lambda, direct] = solve(z + 1.0 / z);
  EXPECT_LE(std::abs(lambda - std::pow(z, n)), 1e-10);
  EXPECT_EQ(direct, 0);
  const auto [resonant, in_full] = solve(z + 1.0 / z, 1e-14);
  EXPECT_LE(std::abs(resonant - std::pow(z, n)), 1e-10);
  EXPECT_GT(in_full, 0);
  EXPECT_LE(std::abs(solve(2 * std::cos(301 * std::numbers::pi / n)).first + 1.0), 1e-5);
}

TEST(SparsePairs, TheTrackOfSfeHasResidualsAtRoundingLevel) {
  const std::filesystem::path folder = std::filesystem::path(ISOTROPE_DATA) / "railtrack";
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << "no public test data";
  std::vector<Complex> reference;
  std::ifstream file(folder / "eigenvalues.txt");
  for (double re = 0, im = 0; file >> re >> im;) reference.emplace_back(re, im);
  const auto spectrum = palindromic_pairs(read_entries(folder / "A0.mtx", world()),
                                          read_entries(folder / "A1.mtx", world()), {}, world(), {});
  EXPECT_TRUE(spectrum.converged);
  EXPECT_LE(spectrum_error(both_members(spectrum), nearest(reference, 20, attenuation)), 1e-8);
  for (const auto& pair : spectrum.pairs) EXPECT_LE(std::max(pair.residual, pair.reciprocal_residual), 1e-14);
}

}  // namespace
}  // namespace isotrope::test
