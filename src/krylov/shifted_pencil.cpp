#include "krylov/shifted_pencil.hpp"

#include "core/blocks.hpp"
#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {

ShiftedPencil::ShiftedPencil(Quadratic& problem, KrylovMethod method)
    : problem_(problem), method_(method), n_(problem.layout().size()), d_(problem.row_sizes()) {
  if (problem.layout().comm().any((d_.array() == 0).any())) {
    throw SolveError("the problem is singular: a row and its column are 0 in both A0 and A1");
  }
  // Powers of 2 scale without rounding.
  for (double& size : d_) size = std::ldexp(1.0, -std::ilogb(size) / 2);
}

bool ShiftedPencil::shift_to(Complex lambda) {
  shift_ = lambda;
  if (!problem_.factorize(lambda)) return false;
  // A random solve grows by about ‖P⁻¹‖.
  constexpr double largest_growth = 0.05 / epsilon;
  const Layout& layout = problem_.layout();
  const double growth = column_norms(layout.comm(), scaled_solve(layout.random<Complex>(1, 0), false))(0);
  return growth * std::abs(lambda) < largest_growth;
}

ComplexMatrix ShiftedPencil::scaled(ComplexMatrix (Quadratic::*times)(ConstComplexView) const,
                                    ConstComplexView x) const {
  return d_.asDiagonal() * (problem_.*times)(ComplexMatrix(d_.asDiagonal() * x));
}

ComplexMatrix ShiftedPencil::scaled_solve(ConstComplexView b, bool transposed) const {
  const RealVector inverse = d_.cwiseInverse();
  return inverse.asDiagonal() * problem_.solve(inverse.asDiagonal() * b, transposed);
}

/// K̂ = λ0·diag(A1, A1ᵀ), as (2.4) implies. (4.2a) has the blocks swapped.
ComplexMatrix ShiftedPencil::k_times(const ComplexMatrix& z) const {
  return shift_ * stacked<Complex>(scaled(&Quadratic::a1, z.topRows(n_)),
                                   scaled(&Quadratic::a1_transposed, z.bottomRows(n_)));
}

/// N1 = [A1, −λ0; −A0 − λ0A1ᵀ, −I]. The lower half of the solution comes from its first row, which needs no
/// product with A0.
ComplexMatrix ShiftedPencil::n1_solve(const ComplexMatrix& b) const {
  const ComplexMatrix x = scaled_solve(b.topRows(n_) - shift_ * b.bottomRows(n_), false);
  return stacked<Complex>(x, (scaled(&Quadratic::a1, x) - b.topRows(n_)) / shift_);
}

/// N2⁻¹ = J·N1⁻ᵀ·Jᵀ.
ComplexMatrix ShiftedPencil::n2_solve(const ComplexMatrix& b) const {
  const auto b1 = b.topRows(n_);
  const ComplexMatrix x = scaled_solve(
      -b.bottomRows(n_) - scaled(&Quadratic::a0, b1) - shift_ * scaled(&Quadratic::a1, b1), true);
  return stacked<Complex>(-b1 - shift_ * x, -x);
}

SkewHamiltonianPencil<Complex> ShiftedPencil::pencil() const {
  if (method_ == KrylovMethod::tshira) {
    return {problem_.layout(), [this](const ComplexMatrix& u) { return n1_solve(k_times(n2_solve(u))); }};
  }
  return {problem_.layout(), [this](const ComplexMatrix& z) { return k_times(z); },
          [this](const ComplexMatrix& y) { return n2_solve(n1_solve(y)); }};
}

/// Theorem 2.2 backwards: −Jz = (−λx, x) gives x alone, with λ0 in place of the unknown λ.
ComplexVector ShiftedPencil::start_from(const ComplexVector& x) const {
  const ComplexMatrix own = d_.cwiseInverse().asDiagonal() * x;
  const ComplexMatrix image = k_times(j_times(stacked<Complex>(-shift_ * own, own)));
  return method_ == KrylovMethod::tshira ? n1_solve(image) : image;
}

void ShiftedPencil::extract(const ComplexMatrix& vector, ReciprocalPair& pair) const {
  const ComplexMatrix z = -j_times(method_ == KrylovMethod::tshira ? n2_solve(vector) : vector);
  pair.vector = d_.asDiagonal() * (pair.value * z.topRows(n_) + z.bottomRows(n_));
  pair.reciprocal_vector = d_.asDiagonal() * (z.topRows(n_) + pair.value * z.bottomRows(n_));
}

}  // namespace isotrope
