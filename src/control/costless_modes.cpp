#include "control/costless_modes.hpp"

#include "control/regulator.hpp"
#include "core/random.hpp"
#include "core/structure.hpp"
#include "kernels/complex_form.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/periodic_schur.hpp"

namespace isotrope {
namespace {

/// What the products that form and transform the matrices leave of a zero.
constexpr double transformed_zero = 1e3 * epsilon;

/// The staircase of (A, Q): a unitary matrix that ends with the unobservable subspace, and its dimension.
template <class Scalar>
std::pair<Matrix<Scalar>, Index> observability_staircase(const Matrix<Scalar>& a, Matrix<Scalar> seen,
                                                         double size) {
  Matrix<Scalar> basis = Matrix<Scalar>::Identity(a.rows(), a.rows());
  Index rest = a.rows();
  for (Index rank = 1; rank > 0 && rest > 0; size = a.norm()) {
    const Qr<Scalar> qr(Matrix<Scalar>(basis.rightCols(rest)).adjoint() * seen, Pivoting::columns);
    rank = qr.rank(transformed_zero * size);
    qr.from_right(basis.rightCols(rest));
    seen = a.adjoint() * Matrix<Scalar>(basis.middleCols(a.rows() - rest, rank));
    rest -= rank;
  }
  return {std::move(basis), rest};
}

/// Whether a rounding error can move an eigenvalue of the triangular T to the point of the boundary that is
/// nearest to `pole`. A solve with T − zI then magnifies a random vector by the inverse of that error.
bool reaches_boundary(ComplexMatrix& t, Complex pole, Time time, double size) {
  constexpr double longest_move = 0.05;  // That of a Jordan block of order 10.
  const Complex point = time == Time::continuous ? Complex(0, pole.imag()) : std::polar(1.0, std::arg(pole));
  if (std::abs(pole - point) > longest_move * size) return false;
  const ComplexVector diagonal = t.diagonal();
  const auto is_singular_at = [&](Complex z) {
    t.diagonal().array() -= z;
    ComplexVector x = random_vector(t.rows(), 0).cast<Complex>();
    t.triangularView<Eigen::Upper>().solveInPlace(x);
    t.diagonal() = diagonal;
    return !(x.norm() * transformed_zero * size < 1);
  };
  // The midpoint too, as another eigenvalue may lie at the point itself.
  return pole == point || (is_singular_at(point) && is_singular_at((pole + point) / 2.0));
}

ComplexMatrix triangle_of(const Product<double>& form) {
  return complex_schur_form({form.factors}).factors[0].matrix;
}
ComplexMatrix triangle_of(const Product<Complex>& form) { return form.factors[0].matrix; }

}  // namespace

template <class Scalar>
WithoutCostlessModes<Scalar>::WithoutCostlessModes(const BalancedLq<Scalar>& p) {
  using Dense = Matrix<Scalar>;
  const bool crossed = !p.cross.isZero(0);
  if (crossed && is_singular(p.r)) return;
  // With u = v − R⁻¹Sᴴx the cost has no cross term.
  const Dense shift = crossed ? Lu<Scalar>(p.r).solve(p.cross.adjoint()) : Dense(p.cross.adjoint());
  const Lu<Scalar> e(p.e_times(Dense::Identity(p.a.rows(), p.a.rows())));
  const Dense a = e.solve(p.a - Dense(p.b * shift));
  const Dense q = p.q - Dense(p.cross * shift);
  auto [basis, unseen] = observability_staircase(a, q, p.q.norm());
  if (unseen == 0) return;

  // Those of the unseen modes that are unstable stay, since the feedback has to move them.
  Dense hidden = basis.rightCols(unseen);
  const Dense motion = hidden.adjoint() * Dense(a * hidden);
  Product<Scalar> form{{{motion}}};
  form.accumulate();
  reduce_to_hessenberg_triangular(form);
  std::vector<bool> removed;
  const ProductEigenvalues poles = periodic_schur(form);
  ComplexMatrix triangle = triangle_of(form);
  for (const auto& value : poles) {
    const Complex pole = value.value();
    const bool boundary = reaches_boundary(triangle, pole, p.time, a.norm());
    removed.push_back(boundary || (p.time == Time::continuous ? pole.real() < 0 : std::abs(pole) < 1));
    on_boundary = on_boundary || boundary;
  }
  on_boundary = on_boundary && reorder(form, removed);
  if (!on_boundary) return;
  basis.rightCols(unseen) = Dense(hidden * form.bases[0]).rowwise().reverse();
  const Dense kept = basis.leftCols(basis.cols() - std::ranges::count(removed, true));
  const auto projected = [&](const Dense& x) -> Dense { return kept.adjoint() * x; };
  problem = {projected(a * kept), projected(e.solve(p.b)), projected(q * kept), p.r,
             Dense::Zero(kept.cols(), p.b.cols())};
  impose_structure(problem.q, Structure::hermitian);
  lift = e.solve_adjoint(kept);
}

template struct WithoutCostlessModes<double>;
template struct WithoutCostlessModes<Complex>;

}  // namespace isotrope
