/// Rotations, reflectors and the dense factorisations.
#include "kernels/rotation.hpp"

#include <gtest/gtest.h>

#include "kernels/factorizations.hpp"
#include "support/matrices.hpp"

namespace isotrope {
namespace {

using test::random_matrix;

template <class Scalar>
class Elementary : public testing::Test {};
using BothScalars = testing::Types<double, Complex>;
TYPED_TEST_SUITE(Elementary, BothScalars);

TYPED_TEST(Elementary, ARotationIsUnitaryAndAnnihilatesAtAnyScale) {
  const auto x = random_matrix<TypeParam>(2, 1, 1);
  for (const double first : {0.0, 1e-320, 1e-200, 1.0, 1e300}) {
    for (const double second : {0.0, 1e-320, 1e-200, 1.0, 1e300}) {
      for (const bool upwards : {true, false}) {
        TypeParam a = first * x(0);
        TypeParam b = second * x(1);
        const auto g = upwards ? zeroing_second(a, b) : zeroing_first(a, b);
        g.apply(a, b);
        EXPECT_NEAR(g.c * g.c + squared_modulus(g.s), 1, 4 * epsilon);
        EXPECT_LE(std::abs(upwards ? b : a), 4 * epsilon * std::abs(upwards ? a : b) + 1e-322);
      }
    }
  }
}

TYPED_TEST(Elementary, ASequenceActsAsItsRotationsOneByOne) {
  for (const auto& [n, count] : {std::pair(2, 1), {3, 20}, {53, 40}, {53, 400}}) {
    const auto angles = random_matrix<TypeParam>(2, count, 2);
    Matrix<TypeParam> a = random_matrix<TypeParam>(n, n, 3);
    Matrix<TypeParam> expected = a;
    Rotations<TypeParam> rotations;
    for (Index k = 0; k < count; ++k) {
      const Index p = 7 * k % (n - 1);
      const auto g = zeroing_second(angles(0, k), angles(1, k));
      rotations.push_back({p, g});
      for (Index j = 0; j < n; ++j) g.apply(expected(p, j), expected(p + 1, j));
      for (Index i = 0; i < n; ++i) g.conjugated().apply(expected(i, p), expected(i, p + 1));
    }
    rotate_rows<TypeParam>(a, rotations);
    rotate_columns<TypeParam>(a, rotations);
    EXPECT_LE((a - expected).norm(), 20 * epsilon * a.norm());
  }
}

TYPED_TEST(Elementary, AReflectorMapsOntoTheFirstAxis) {
  for (const Index n : {1, 2, 9}) {
    const Vector<TypeParam> x = random_matrix<TypeParam>(n, 1, 4);
    const Reflector<TypeParam> h(x);
    EXPECT_LE((x - h.tau * h.v.dot(x) * h.v - h.beta * Vector<TypeParam>::Unit(n, 0)).norm(), 1e-14);
    EXPECT_NEAR(std::abs(h.beta), x.norm(), 1e-14);
  }
}

TYPED_TEST(Elementary, FactorisationsReproduceTheirMatrix) {
  using Dense = Matrix<TypeParam>;
  for (const Index n : {0, 1, 2, 9}) {
    const Dense tall = random_matrix<TypeParam>(n + 3, n, 5);
    const Qr<TypeParam> qr(tall, Pivoting::columns);
    EXPECT_LE((qr.q(n) * qr.r() - tall(Eigen::all, qr.permutation())).norm(), 1e-13);
    EXPECT_EQ(qr.rank(1e-10), n);
    const Svd<TypeParam> svd(tall);
    EXPECT_LE((Dense(svd.u * svd.values.asDiagonal()) * svd.v.adjoint() - tall).norm(), 1e-13);
    const Dense a = tall.topRows(n);
    const Lu<TypeParam> lu(a);
    EXPECT_LE((a * lu.solve(a) - a).norm() + (a.transpose() * lu.solve_transposed(a) - a).norm(), 1e-12);
    Dense r = a;
    const Dense z = triangularize_from_right(r);
    EXPECT_TRUE(r.isUpperTriangular(0));
    EXPECT_LE((a * z - r).norm(), 1e-13);
  }
}

}  // namespace
}  // namespace isotrope
