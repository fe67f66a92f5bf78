#include "reduction/static_cell.hpp"

#include <cblas.h>

#include "core/lapack.hpp"
#include "reduction/columns.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

RealMatrix triangular_solve(const RealMatrix& lower, CBLAS_TRANSPOSE operation, RealMatrix b) {
  const auto order = static_cast<int>(lower.rows());
  parallel_ranges(b.cols(), 8, [&](Index start, Index count) {
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, operation, CblasNonUnit, order, static_cast<int>(count),
                1, lower.data(), order, &b(0, start), order);
  });
  return b;
}

}  // namespace

StaticCell::StaticCell(const BlochOperator& bloch, SparseMatrix stiffness, SparseSolver solver)
    : bloch_(bloch), stiffness_(std::move(stiffness)) {
  const std::optional<RealMatrix> faces = face_stiffness(solver);
  if (!faces) return;
  const Row f = bloch.face().order();
  bloch.comm().agree([&] {
    if (!bloch.comm().is_root()) return;
    cholesky_ = faces->topLeftCorner(f, f) + faces->bottomRightCorner(f, f);
    definite_ = LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', f, cholesky_.data(), f) == 0;
    if (definite_) transmission_ = coordinates_of(coordinates_of(faces->topRightCorner(f, f)).transpose());
  });
  definite_ = bloch.comm().any(definite_);
  broadcast(bloch.comm(), cholesky_);
}

/// The Schur complement on both faces, on the root.
std::optional<RealMatrix> StaticCell::face_stiffness(SparseSolver solver) {
  if (bloch_.folded().order() == bloch_.face().order())
    return whole<double>(bloch_.layout(), stiffness_.times<double>(bloch_.layout().identity()));
  factors_.emplace(bloch_, BlochPart::condensed, SystemKind::definite, solver);
  if (!factors_->factorize(stiffness_) || (*factors_)->negative_pivots() > 0) return {};
  return (*factors_)->take_schur_complement();
}

RealMatrix StaticCell::interior_response(RealMatrix forces) {
  forces.bottomRows(2 * bloch_.face().size()).setZero();
  return factors_ ? (*factors_)->solve(std::move(forces), false) : forces;
}

RealMatrix StaticCell::on_either_face(const RealMatrix& shapes) const {
  RealMatrix u = tall_zeros(bloch_.layout().size(), 2 * shapes.cols());
  bloch_.left_of(u).leftCols(shapes.cols()) = shapes(bloch_.face().rows(), Eigen::all);
  bloch_.right_of(u).rightCols(shapes.cols()) = shapes(bloch_.face().rows(), Eigen::all);
  return u;
}

RealMatrix StaticCell::constraint_modes(const RealMatrix& shapes) {
  RealMatrix u = on_either_face(shapes);
  if (factors_ && !(*factors_)->extend(u)) u -= interior_response(stiffness_.times<double>(u));
  return u;
}

RealMatrix StaticCell::shapes_from(RealMatrix coordinates) const {
  return triangular_solve(cholesky_, CblasTrans, std::move(coordinates));
}

RealMatrix StaticCell::coordinates_of(RealMatrix forces) const {
  return triangular_solve(cholesky_, CblasNoTrans, std::move(forces));
}

}  // namespace isotrope
