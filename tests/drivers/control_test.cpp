#include <filesystem>

#include "io/matrices/matrix_file.hpp"
#include "support/program.hpp"
#include "support/riccati_residuals.hpp"

namespace isotrope::test {
namespace {

class ControlCommands : public testing::Test {
 protected:
  ControlCommands() {
    write("zero", RealMatrix{{0}});
    write("one", RealMatrix{{1}});
    write("minus", RealMatrix{{-1}});
  }
  void write(const std::string& name, const RealMatrix& matrix) const {
    write_matrix(program.path() / name, matrix);
  }
  [[nodiscard]] RealMatrix read(const std::string& name) const {
    return read_dense(program.path() / name).real;
  }

  Program program;
};

TEST_F(ControlCommands, RiccatiEquationsReportResidualPolesAndCondition) {
  const auto result = program.json("care zero one one one -o X --feedback F");
  EXPECT_NEAR(read("X")(0), 1, 1e-15);
  EXPECT_NEAR(read("F")(0), 1, 1e-15);
  EXPECT_NEAR(complexes(result["poles"]).at(0).real(), -1, 1e-15);
  EXPECT_LE(result["residual"], 1e-15);
  EXPECT_NEAR(result["condition"], 2, 1e-12);
  EXPECT_TRUE(program.json("dare one one zero one --cross zero -o X")["limiting"]);
  program.refuses("lqr one zero one one -o F", "not stabilisable", 1);
  program.refuses("lqr one one one minus -o F", "R is minus");
}

TEST_F(ControlCommands, APeakAtInfinityIsNull) {
  EXPECT_TRUE(program.json("hinf-norm minus one minus one")["peak"].is_null());
  program.refuses("hinf-norm one one one one", "unstable", 1);
}

TEST_F(ControlCommands, ADesignWritesItsController) {
  write("B", RealMatrix{{1, 0, 1}});
  write("C", RealMatrix{{1}, {0}, {1}});
  write("D", RealMatrix{{0, 0, 0}, {0, 0, 1}, {0, 1, 0}});
  const std::string command = "hinf-design zero B C D --controls 1 --measurements 1 -o K --gamma ";
  EXPECT_EQ(program.json(command + "2")["gamma"], 2);
  EXPECT_NEAR(read("K/B.mtx")(0) * read("K/C.mtx")(0), -2, 1e-14);
  program.refuses(command + "1.4", "too small", 1);
}

TEST_F(ControlCommands, PencilsGiveEigenvaluesVectorsAndSubspaces) {
  write("I", RealMatrix::Identity(2, 2));
  write("H", RealMatrix{{1, 3}, {1, -1}});
  write("B", RealMatrix{{0, 2}, {-2, 0}});
  for (const std::string problem : {"shh I H", "shh-factored I H", "lossless B I I"}) {
    for (const Complex value : complexes(program.json("eig " + problem + " --vectors X")["eigenvalues"]))
      EXPECT_NEAR(std::abs(value), 2, 1e-14);
    EXPECT_EQ(read_dense(program.path() / "X").cols(), 2);
  }
  EXPECT_EQ(program.json("subspace shh I H -o X")["dimension"], 1);
  EXPECT_NEAR(read("X").sum(), 0, 1e-15);
  program.refuses("eig shh H H", "not skew-Hamiltonian");
  program.refuses("eig lossless B H I", "not symmetric");
}

TEST(RiccatiBenchmarks, AllOfCarexAndDarexAreSolved) {
  if (!std::filesystem::exists(ISOTROPE_DATA "/carex")) GTEST_SKIP() << "no data in " ISOTROPE_DATA;
  for (const bool discrete : {false, true}) {
    for (const auto& folder :
         std::filesystem::directory_iterator(discrete ? ISOTROPE_DATA "/darex" : ISOTROPE_DATA "/carex")) {
      SCOPED_TRACE(folder.path());
      const auto read = [&](const char* name) { return read_dense(folder.path() / name).real; };
      const LqProblem<double> problem{read("A.mtx"), read("B.mtx"), read("Q.mtx"), read("R.mtx"),
                                      discrete ? read("S.mtx") : RealMatrix()};
      const auto solution = discrete ? dare(problem) : care(problem);
      EXPECT_TRUE(solution.converged);
      EXPECT_LE(riccati_residual(problem, solution.x, discrete), 1e-14);
      for (const Complex pole : solution.poles) EXPECT_LE(discrete ? std::abs(pole) - 1 : pole.real(), 1e-6);
    }
  }
}

}  // namespace
}  // namespace isotrope::test
