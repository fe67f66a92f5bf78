#include "kernels/symplectic_urv.hpp"

#include <gtest/gtest.h>

#include "support/hamiltonians.hpp"

namespace isotrope {
namespace {

void expect_triangular_square(const RealMatrix& h) {
  const Index n = h.rows() / 2;
  const SymplecticUrv urv = symplectic_urv(h, true);
  RealMatrix v(2 * n, n);
  v << urv.v.real(), urv.v.imag();
  const RealMatrix product = urv.squares.factors[0].matrix * urv.squares.factors[1].matrix;
  const double bound = 10 * static_cast<double>(n) * epsilon;
  EXPECT_LE((urv.v.adjoint() * urv.v - ComplexMatrix::Identity(n, n)).norm(), bound);
  EXPECT_LE((h * (h * v) - v * product).norm(), bound * h.squaredNorm());
  EXPECT_EQ(symplectic_urv(h, false).squares.factors[0].matrix, urv.squares.factors[0].matrix);
}

TEST(SymplecticUrv, MakesTheSquareBlockTriangular) {
  for (const Index n : {0, 1, 2, 3, 4, 25, 128, 129, 144, 145})
    expect_triangular_square(test::random_hamiltonian(n, n));
}

TEST(SymplecticUrv, BearsZeroAndTinyRows) {
  expect_triangular_square(RealMatrix::Zero(8, 8));
  for (const Index n : {20, 130}) {
    expect_triangular_square(unit_j(n));
    expect_triangular_square(unit_j(n) + 1e-170 * test::random_hamiltonian(n, 1));
  }
}

}  // namespace
}  // namespace isotrope
