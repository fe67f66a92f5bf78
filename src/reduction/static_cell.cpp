#include "reduction/static_cell.hpp"

#include "core/blocks.hpp"
#include "core/counting.hpp"
#include "kernels/factorizations.hpp"
#include "reduction/columns.hpp"

namespace isotrope {
namespace {

/// This rank's rows of what `work` makes on the root of a few whole vectors.
RealMatrix on_root(const Layout& layout, const RealMatrix& part, const auto& work) {
  RealMatrix all = whole(layout, part);
  layout.comm().agree([&] {
    if (layout.comm().is_root()) all = work(std::move(all));
  });
  broadcast(layout.comm(), all);
  return all(layout.rows(), Eigen::all);
}

/// The transpose of the whole vectors, with 0 for the rows of other ranks.
RealMatrix spread_by_rows(const Layout& layout, const RealMatrix& part) {
  if (layout.comm().size() == 1) return part.transpose();
  RealMatrix x = RealMatrix::Zero(part.cols(), layout.order());
  x(Eigen::all, layout.rows()) = part.transpose();
  return x;
}

}  // namespace

StaticCell::StaticCell(const BlochOperator& bloch, const SparseMatrix& matrix, const CompactMatrix& stiffness,
                       SparseSolver solver, FactorStorage storage)
    : bloch_(bloch), stiffness_(stiffness) {
  if (!condense(matrix, solver, storage)) return;
  if (rounded()) {
    // Each step of refinement gains the digits that a solve keeps. The residual has seven to begin with.
    constexpr double tolerable_loss = 1e-3;
    constexpr double wanted_gain = 1e-6;
    const double loss = rounding_loss(matrix.diagonal());
    if (loss <= tolerable_loss)
      refinements_ = loss <= wanted_gain ? 1 : 2;
    else if (!condense(matrix, solver, FactorStorage::exact))
      return;
  }
  const Row f = bloch.face().order();
  face_.emplace(bloch.comm(), f, f);
  for (const Row first : {0, f}) face_->add(between_faces_, counting<Row>(f), first);
  definite_ = face_->factorize();
  std::erase_if(between_faces_, [&](const RowBlock<double>& rows) { return rows.end() <= f; });
}

bool StaticCell::condense(const SparseMatrix& matrix, SparseSolver solver, FactorStorage storage) {
  ++factorizations_;
  if (bloch_.folded().order() == bloch_.face().order()) {
    RealMatrix all = whole<double>(bloch_.layout(), matrix.times<double>(bloch_.layout().identity()));
    if (bloch_.comm().is_root()) between_faces_.push_back({0, std::move(all)});
    return true;
  }
  between_faces_.clear();
  factors_.emplace(bloch_, BlochPart::condensed, SystemKind::definite, solver, false, storage);
  if (!factors_->factorize(matrix)) return false;
  between_faces_ = (*factors_)->take_schur_complement();
  return true;
}

/// The relative error of a solve, in energy. The map from a vector to its error is symmetric in that norm, so
/// a few steps of the power method find about the worst.
double StaticCell::rounding_loss(const RealVector& diagonal) {
  constexpr Index probes = 4;
  constexpr std::uint64_t seed = 105;
  constexpr int steps = 3;
  RealMatrix error =
      interior_response(diagonal.cwiseSqrt().asDiagonal() * bloch_.layout().random<double>(probes, seed));
  double loss = 0;
  for (int step = 0;; ++step) {
    const RealMatrix forces = stiffness_.times_in_full(error);
    const double norm = std::sqrt(bloch_.comm().sum(error.cwiseProduct(forces).sum()));
    if (!std::isfinite(norm)) return infinity;
    if (step > 0) loss = std::max(loss, norm);
    if (step == steps || norm == 0) return loss;
    error = (error - interior_response(forces)) / norm;
  }
}

RealMatrix StaticCell::interior_response(RealMatrix forces) {
  forces.bottomRows(2 * bloch_.face().size()).setZero();
  return factors_ ? (*factors_)->solve(std::move(forces), false) : std::move(forces);
}

RealMatrix StaticCell::constraint_modes(const RealMatrix& shapes) {
  RealMatrix u = tall_zeros(bloch_.layout().size(), 2 * shapes.cols());
  bloch_.left_of(u).leftCols(shapes.cols()) = shapes;
  bloch_.right_of(u).rightCols(shapes.cols()) = shapes;
  if (!factors_) return u;
  const int steps = (*factors_)->extend(u) ? refinements_ : 1;
  for (int step = 0; step < steps; ++step) u -= interior_response(stiffness_.times_in_full(u));
  return u;
}

RealMatrix StaticCell::shapes_from(const RealMatrix& coordinates) const {
  RealMatrix x = summed(bloch_.comm(), spread_by_rows(bloch_.face(), coordinates));
  face_->backward(x, x.cols());
  return x(Eigen::all, bloch_.face().rows()).transpose();
}

RealMatrix StaticCell::coordinates_of(const RealMatrix& forces) const {
  RealMatrix x = spread_by_rows(bloch_.face(), forces);
  face_->forward(x, x.cols());
  return x(Eigen::all, bloch_.face().rows()).transpose();
}

RealMatrix StaticCell::transmitted(const RealMatrix& coordinates, bool to_right) const {
  const Layout& face = bloch_.face();
  const RealMatrix shapes = whole(face, shapes_from(coordinates));
  RealMatrix forces = RealMatrix::Zero(shapes.rows(), shapes.cols());
  for (const RowBlock<double>& rows : between_faces_) {
    const Index first = std::max<Index>(rows.first - face.order(), 0);
    const Index count = rows.end() - face.order() - first;
    const auto coupling = rows.entries.topRightCorner(face.order(), count);
    if (to_right)
      forces.middleRows(first, count).noalias() += coupling.transpose() * shapes;
    else
      forces.noalias() += coupling * shapes.middleRows(first, count);
  }
  return coordinates_of(summed(face.comm(), std::move(forces))(face.rows(), Eigen::all));
}

/// The leading singular vectors of the transmission, from a random sample of its range (Halko, Martinsson and
/// Tropp, 2011).
RealMatrix StaticCell::take_transmitted_shapes(Index count) {
  constexpr Index oversampling = 12;
  constexpr std::uint64_t seed = 210;
  const Layout& face = bloch_.face();
  const Index samples = std::min<Index>(count + oversampling, face.order());
  count = std::min(count, samples);
  RealMatrix shapes = face.random<double>(samples, seed);
  for (const bool to_right : {true, false})
    shapes = on_root(face, transmitted(shapes, to_right),
                     [&](RealMatrix a) { return Qr(std::move(a)).q(samples); });
  shapes = on_root(face, beside(shapes, transmitted(shapes, true)), [&](const RealMatrix& both) {
    const Svd<double> svd(both.rightCols(samples));
    // A bay that is its own mirror image may transmit the same shapes both ways.
    const Qr<double> qr(beside(svd.u.leftCols(count), both.leftCols(samples) * svd.v.leftCols(count)),
                        Pivoting::columns);
    return qr.q(qr.rank(std::sqrt(epsilon)));
  });
  between_faces_.clear();
  return shapes;
}

}  // namespace isotrope
