#include <gtest/gtest.h>

#include "io/matrices/matrix_file.hpp"
#include "support/hamiltonians.hpp"
#include "support/program.hpp"

namespace isotrope::test {
namespace {

TEST(HamiltonianCommands, SolveMatricesAndPencils) {
  const Program program;
  write_matrix(program.path() / "H.mtx", with_imaginary(1, {2}, 1));
  write_matrix(program.path() / "I.mtx", RealMatrix(RealMatrix::Identity(4, 4)));
  write_matrix(program.path() / "S.mtx", RealMatrix(RealVector{{2, 4, 0.5, 0.25}}.asDiagonal()));
  const std::vector<Complex> expected = {1, -1, {0, 2}, {0, -2}};
  for (const std::string problem : {"hamiltonian H.mtx", "hamiltonian-pencil H.mtx I.mtx"}) {
    const auto json = program.json("eig " + problem + " --vectors X.mtx");
    EXPECT_LE(spectrum_error(complexes(json["eigenvalues"]), expected), 1e-14);
    EXPECT_EQ(json["residuals"].size(), 4);
    EXPECT_EQ(read_dense(program.path() / "X.mtx").cols(), 4);
  }
  EXPECT_LE(
      spectrum_error(complexes(program.json("eig symplectic S.mtx I.mtx")["eigenvalues"]), {2, 4, 0.5, 0.25}),
      1e-14);
}

TEST(HamiltonianCommands, WriteTheSchurFormAndTheSubspace) {
  const Program program;
  const RealMatrix h = with_imaginary(3, {2}, 1);
  write_matrix(program.path() / "H.mtx", h);
  EXPECT_EQ(program.json("schur H.mtx -o form --mode restart --min-block 2")["unresolved"], 2);
  const RealMatrix q = read_dense(program.path() / "form/Q.mtx").real;
  EXPECT_LE((h * q - q * read_dense(program.path() / "form/T.mtx").real).norm(), 1e-13);

  write_matrix(program.path() / "C.mtx", ComplexMatrix(h + Complex(0, 1) * RealMatrix::Identity(8, 8)));
  for (const std::string file : {"H.mtx", "C.mtx"}) {
    EXPECT_EQ(program.json("subspace hamiltonian " + file + " -o X.mtx")["dimension"], 3);
    EXPECT_EQ(read_dense(program.path() / "X.mtx").cols(), 3);
  }
}

TEST(EigCommands, EstimateErrorsAndReportOptionsWithoutEffect) {
  const Program program;
  write_matrix(program.path() / "J.mtx", unit_j(2));
  write_matrix(program.path() / "I.mtx", RealMatrix(RealMatrix::Identity(4, 4)));
  for (const std::string problem : {"hamiltonian J.mtx", "shh I.mtx J.mtx", "lossless J.mtx I.mtx I.mtx",
                                    "product J.mtx", "gyroscopic I.mtx J.mtx I.mtx",
                                    "gyroscopic I.mtx J.mtx I.mtx --pairs 1", "palindromic I.mtx I.mtx"}) {
    const auto json = program.json("eig " + problem + " --error-estimates --no-balance");
    ASSERT_EQ(json["error_estimates"].size(), json["eigenvalues"].size()) << problem;
    EXPECT_LE(json["error_estimates"][0].get<double>(), 1e-13) << problem;
    EXPECT_FALSE(json.contains("warnings")) << problem;
  }
  EXPECT_EQ(program.json("eig gyroscopic I.mtx J.mtx I.mtx --no-refine")["warnings"][0],
            "--no-refine has no effect without --pairs");
}

TEST(HamiltonianCommands, NameTheFileAndTheOptionThatAllowsMore) {
  const Program program;
  RealMatrix h = unit_j(2);
  h(0, 3) = 1e-6;
  write_matrix(program.path() / "few.mtx", h);
  program.refuses("eig hamiltonian few.mtx", "--structure-tolerance allows more (H is few.mtx)");
  program.refuses("schur few.mtx -o form", "row 1, column 4");
  EXPECT_FALSE(std::filesystem::exists(program.path() / "form"));
  EXPECT_EQ(program.json("eig hamiltonian few.mtx --structure-tolerance 1e-5")["eigenvalues"].size(), 4);
}

TEST(EigCommands, GiveAFewPairsOfAHamiltonianMatrixOrPencilWithTheSearchsOptions) {
  const Program program;
  write_matrix(program.path() / "H.mtx", with_imaginary(9, {0.5}, 1));
  write_matrix(program.path() / "I.mtx", RealMatrix(RealMatrix::Identity(20, 20)));
  const auto json = program.json("eig hamiltonian H.mtx --pairs 2 --vectors X.mtx");
  EXPECT_EQ(json["method"], "shira");
  EXPECT_LE(spectrum_error(complexes(json["eigenvalues"]), {1, -1, {0, 0.5}, {0, -0.5}}), 1e-12);
  const auto again =
      program.json("eig shh I.mtx H.mtx --pairs 1 --near 4.1 --start X.mtx --tolerance 1e-9 --monitor", 2);
  EXPECT_LE(spectrum_error(complexes(again["eigenvalues"]), {4, -4}), 1e-9);
  EXPECT_THAT(program.read("stderr"), testing::HasSubstr("Ritz values converged"));
  EXPECT_EQ(program.json("eig hamiltonian H.mtx --monitor")["warnings"][0],
            "--monitor has no effect without --pairs");
  program.refuses("eig hamiltonian I.mtx --pairs 1", "I.mtx is not Hamiltonian");
  program.refuses("eig shh I.mtx H.mtx --near 1", "--near needs --pairs");
}

TEST(EigCommands, SolveAHermitianPalindromicProblem) {
  const Program program;
  write_matrix(program.path() / "A0.mtx", ComplexMatrix{{0, Complex(0, 2.5)}, {Complex(0, -2.5), 0}});
  write_matrix(program.path() / "I.mtx", RealMatrix(RealMatrix::Identity(2, 2)));
  EXPECT_LE(spectrum_error(complexes(program.json("eig hermitian-palindromic A0.mtx I.mtx")["eigenvalues"]),
                           {0.5, 2, -0.5, -2}),
            1e-14);
}

}  // namespace
}  // namespace isotrope::test
