#include "isotrope/structured/pencils.hpp"

#include <gmock/gmock.h>

#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "isotrope/structured/hamiltonian.hpp"
#include "isotrope/structured/pencil_schur.hpp"
#include "kernels/factorizations.hpp"
#include "structured/even_pencil.hpp"
#include "support/matrices.hpp"

namespace isotrope::test {
namespace {

/// JAᴴJᵀ.
template <class Scalar>
Matrix<Scalar> j_adjoint(const Matrix<Scalar>& a) {
  return -times_j(j_times(a.adjoint()));
}

template <class Scalar>
double departure_from_orthonormal(const Matrix<Scalar>& q) {
  return (q.adjoint() * q - Matrix<Scalar>::Identity(q.cols(), q.cols())).norm();
}

template <class Scalar>
struct Pencil {
  Matrix<Scalar> z;
  Matrix<Scalar> h;

  static Pencil random(Index n, std::uint64_t seed) {
    const auto k = random_matrix<Scalar>(2 * n, 2 * n, 2 * seed);
    return {random_matrix<Scalar>(2 * n, 2 * n, 2 * seed + 1), j_times(k + k.adjoint())};
  }
  [[nodiscard]] Pencil scrambled(std::uint64_t seed) const {
    const auto q = Qr<Scalar>(random_matrix<Scalar>(z.rows(), z.rows(), seed)).q(z.rows());
    return {z * q, j_adjoint(q) * h * q};
  }
  [[nodiscard]] Matrix<Scalar> s() const { return j_adjoint(z) * z; }
  [[nodiscard]] Spectrum eigenvalues(bool factored, const SpectrumOptions& options = {}) const {
    return factored ? shh_factored_eigenvalues(z, h, options) : shh_eigenvalues(s(), h, options);
  }
  [[nodiscard]] Subspace<Scalar> subspace(bool factored) const {
    return factored ? shh_factored_subspace(z, h) : shh_subspace(s(), h);
  }
};

/// By the unstructured QZ iteration.
std::vector<Complex> reference(const ComplexMatrix& a, const ComplexMatrix& e) {
  Product<Complex> product{{{a, +1}, {e, -1}}};
  reduce_to_hessenberg_triangular(product);
  std::vector<Complex> values;
  for (const auto& value : periodic_eigenvalues(product)) values.push_back(value.value());
  return values;
}

void expect_exact_pairs(const std::vector<Complex>& values) {
  std::vector<Complex> mirrored;
  for (const Complex value : values) mirrored.push_back(-std::conj(value));
  EXPECT_EQ(spectrum_error(mirrored, values), 0);
}

template <class Scalar>
void expect_stable_subspace(const Pencil<Scalar>& pencil, bool factored, std::vector<Complex> values,
                            double tolerance) {
  std::erase_if(values, [](Complex value) { return value.real() >= 0; });
  const auto subspace = pencil.subspace(factored);
  const Index p = std::ssize(values);
  ASSERT_EQ(subspace.basis.cols(), p);
  EXPECT_TRUE(subspace.converged);
  if (p == 0) return;
  EXPECT_LE(departure_from_orthonormal(subspace.basis), 1e-13);
  const Matrix<Scalar> hx = pencil.h * subspace.basis;
  const Matrix<Scalar> sx = pencil.s() * subspace.basis;
  const Matrix<Scalar> left = Qr<Scalar>(sx).q(p);
  EXPECT_LE((hx - left * (left.adjoint() * hx)).norm(), tolerance * pencil.h.norm());
  EXPECT_LE(subspace.residual, 1e-13);
  EXPECT_LE(spectrum_error(reference(left.adjoint() * hx, left.adjoint() * sx), values), 1e3 * tolerance);
  if (!factored) return;
  const Matrix<Scalar> zx = pencil.z * subspace.basis;
  EXPECT_LE((zx - subspace.companion * (subspace.companion.adjoint() * zx)).norm(), 1e-13 * pencil.z.norm());
}

template <class Scalar>
class Pencils : public testing::Test {};
using Scalars = testing::Types<double, Complex>;
TYPED_TEST_SUITE(Pencils, Scalars, );

TYPED_TEST(Pencils, EigenpairsAndSubspacesAgreeWithQz) {
  for (const Index n : {0, 1, 2, 3, 7, 30}) {
    for (const bool factored : {false, true}) {
      SCOPED_TRACE(testing::Message() << n << (factored ? " factored" : ""));
      const auto pencil = Pencil<TypeParam>::random(n, n + 1);
      const Spectrum spectrum = pencil.eigenvalues(factored, {.vectors = true});
      EXPECT_LE(spectrum_error(spectrum.values, reference(pencil.h, pencil.s())), 1e-10);
      expect_exact_pairs(spectrum.values);
      ASSERT_EQ(std::ssize(spectrum.residuals), 2 * n);
      EXPECT_THAT(spectrum.residuals, testing::Each(testing::Le(1e-13)));
      expect_stable_subspace(pencil, factored, spectrum.values, 1e-12);
    }
  }
}

TYPED_TEST(Pencils, ADefiniteEnergyPutsAllEigenvaluesExactlyOnTheAxis) {
  auto pencil = Pencil<TypeParam>::random(6, 1);
  pencil.h = j_times(pencil.h.adjoint() * pencil.h);
  for (const bool factored : {false, true}) {
    const Spectrum spectrum = pencil.eigenvalues(factored);
    ASSERT_EQ(spectrum.values.size(), 12);
    for (const Complex value : spectrum.values) EXPECT_EQ(value.real(), 0);
    EXPECT_EQ(pencil.subspace(factored).basis.cols(), 0);
  }
}

TYPED_TEST(Pencils, CountsInfiniteEigenvaluesOfAnyIndex) {
  // S = diag(E, Eᴴ) and H = [A G; 0 −Aᴴ], where E has a nilpotent block of order `index`.
  for (const Index index : {1, 2, 3}) {
    const Index n = 2 + index;
    Pencil<TypeParam> pencil{Matrix<TypeParam>::Identity(2 * n, 2 * n),
                             Pencil<TypeParam>::random(n, index).h};
    pencil.z.topLeftCorner(index, index).setZero();
    pencil.z.diagonal(1).head(index - 1).setOnes();
    Vector<TypeParam> a = Vector<TypeParam>::Ones(n);
    a.tail(2) << 0.5, -2;
    pencil.h.leftCols(n).setZero();
    pencil.h.bottomRightCorner(n, n).setZero();
    pencil.h.diagonal() << a, -a;
    for (const bool factored : {false, true}) {
      const auto hidden = pencil.scrambled(index);
      const Spectrum spectrum = hidden.eigenvalues(factored);
      EXPECT_EQ(spectrum.infinite, 2 * index);
      EXPECT_LE(spectrum_error(spectrum.values, {0.5, -0.5, 2, -2}), 1e-11);
      expect_stable_subspace(hidden, factored, spectrum.values, 1e-11);
    }
  }
}

TYPED_TEST(Pencils, SwapsAreStableForCloseAndForGradedEigenvalues) {
  for (const RealVector& diagonal : {RealVector{{1, 1 + 1e-10, -1, 1}}, RealVector{{1e-4, -1, 1e4, 1e-2}}}) {
    Pencil<TypeParam> pencil{Matrix<TypeParam>::Identity(8, 8), Matrix<TypeParam>::Zero(8, 8)};
    pencil.h.diagonal() << diagonal, -diagonal;
    pencil.h.topRightCorner(4, 4) = Pencil<TypeParam>::random(4, 1).h.topRightCorner(4, 4) * 1e-4;
    for (const bool factored : {false, true}) {
      for (const auto& example : {pencil, pencil.scrambled(2)}) {
        const auto subspace = example.subspace(factored);
        EXPECT_EQ(subspace.basis.cols(), 4);
        EXPECT_LE(subspace.residual, 1e-14);
      }
    }
  }
}

TYPED_TEST(Pencils, TheFactoredFormKeepsEigenvaluesThatSWouldLose) {
  auto pencil = Pencil<TypeParam>::random(2, 1);
  pencil.z.setIdentity();
  pencil.z(1, 1) = pencil.z(3, 3) = 1e-9;
  pencil.h.setZero();
  pencil.h.diagonal() << 1, 1, -1, -1;
  EXPECT_LE(spectrum_error(pencil.scrambled(3).eigenvalues(true).values, {1, -1, 1e18, -1e18}), 1e-5);
}

TYPED_TEST(Pencils, RefusesBadInputAndSingularPencils) {
  auto pencil = Pencil<TypeParam>::random(3, 1);
  EXPECT_THROW(shh_eigenvalues(pencil.z, pencil.h), InputError);
  EXPECT_THROW(shh_eigenvalues(pencil.s(), pencil.s()), InputError);
  EXPECT_THROW(shh_factored_subspace(pencil.z.topRows(4), pencil.h), InputError);
  pencil.z.col(0).setZero();
  pencil.h.col(0).setZero();
  pencil.h.row(3).setZero();
  for (const bool factored : {false, true})
    EXPECT_THROW((void)pencil.scrambled(1).eigenvalues(factored), SolveError);
}

TEST(PencilsOfMatrices, ComplexHamiltonianMatrices) {
  for (const Index n : {0, 1, 2, 15}) {
    const ComplexMatrix h = Pencil<Complex>::random(n, 5).h;
    const Spectrum spectrum = hamiltonian_eigenvalues(h, {.vectors = true});
    EXPECT_LE(spectrum_error(spectrum.values, reference(h, ComplexMatrix::Identity(2 * n, 2 * n))), 1e-12);
    expect_exact_pairs(spectrum.values);
    EXPECT_THAT(spectrum.residuals, testing::Each(testing::Le(1e-14)));
    const ComplexMatrix x = hamiltonian_subspace(h).basis;
    EXPECT_EQ(x.cols(),
              std::ranges::count_if(spectrum.values, [](Complex value) { return value.real() < 0; }));
    EXPECT_LE((h * x - x * (x.adjoint() * h * x)).norm(), 1e-13 * h.norm());
  }
}

template <class Scalar>
void expect_form_of(const PencilSchur<Scalar>& form, const Pencil<Scalar>& pencil) {
  const Index n = pencil.h.rows() / 2;
  const bool factored = form.u.size() > 0;
  const Matrix<Scalar>& first = factored ? form.z : form.s;
  EXPECT_LE(form.residual, 1e-13);
  EXPECT_LE(departure_from_orthonormal(form.q), 1e-13);
  EXPECT_LE((j_adjoint(form.q) * pencil.h * form.q - form.h).norm(), 1e-13 * pencil.h.norm());
  EXPECT_TRUE(first.leftCols(n).isUpperTriangular(0) && first.bottomRightCorner(n, n).isLowerTriangular(0));
  EXPECT_TRUE(form.h.bottomLeftCorner(2 * n - 1, n).isUpperTriangular(0));
  const Matrix<Scalar> expected =
      factored ? Matrix<Scalar>(form.u.adjoint() * pencil.z) : j_adjoint(form.q) * pencil.s();
  EXPECT_LE((expected * form.q - first).norm(), 1e-13 * first.norm());
  EXPECT_LE(departure_from_orthonormal(form.u) + (j_times(form.u) - times_j(form.u)).norm(), 1e-13);
}

TEST(PencilsSchurForm, TheExtendedFormStartsWithTheStableEigenvalues) {
  const auto pencil = Pencil<Complex>::random(6, 2);
  const Complex i(0, 1);
  const Pencil<Complex> extended{real_embedding(pencil.z), -i * real_embedding(i * pencil.h)};
  for (const auto& form :
       {shh_extended_schur(pencil.s(), pencil.h), shh_factored_extended_schur(pencil.z, pencil.h)}) {
    expect_form_of(form, extended);
    const ComplexMatrix s = form.s.size() > 0 ? form.s : j_adjoint(form.z) * form.z;
    EXPECT_GT(form.stable, 0);
    for (Index j = 0; j < 12; ++j) EXPECT_EQ((form.h(j, j) / s(j, j)).real() < -1e-10, j < form.stable);
  }
}

TEST(PencilsSchurForm, RealSkewPencilsHaveARealOne) {
  for (const Index n : {1, 2, 9}) {
    const Pencil<double> pencil{Pencil<double>::random(n, 1).z, Pencil<double>::random(n, 2).s()};
    expect_form_of(skew_pencil_schur(pencil.s(), pencil.h), pencil);
    expect_form_of(skew_pencil_factored_schur(pencil.z, pencil.h), pencil);
  }
}

}  // namespace
}  // namespace isotrope::test
