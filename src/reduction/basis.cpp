#include "reduction/basis.hpp"

#include <numeric>

#include "core/counting.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {
namespace {

/// A direction is new if this much of it is left outside the basis.
constexpr double new_direction = 1e-11;

enum Seed : std::uint64_t { sketch_seed = 101, start_seed };

std::vector<Index> complement(const std::vector<Index>& kept, Index total) {
  std::vector<Index> rest = counting<Index>(total);
  std::erase_if(rest, [&](Index i) { return std::ranges::binary_search(kept, i); });
  return rest;
}

/// Spreads the columns of `matrix` to `kept`, and puts `added` in the `fresh` ones between.
void insert_columns(RealMatrix& matrix, const RealMatrix& added, const std::vector<Index>& kept,
                    const std::vector<Index>& fresh) {
  RealMatrix wider(added.rows(), kept.size() + fresh.size());
  for (Index j = 0; const Index to : kept) wider.col(to) = matrix.col(j++);
  for (Index j = 0; const Index to : fresh) wider.col(to) = added.col(j++);
  matrix = std::move(wider);
}

double largest_compliance(const Comm& comm, ConstRealView displacements, ConstRealView forces) {
  const RealVector work =
      summed<double>(comm, displacements.cwiseProduct(forces).colwise().sum().transpose());
  const RealVector squares = column_norms(comm, forces).cwiseAbs2();
  return (squares.array() > 0).select(work.cwiseQuotient(squares), 0).maxCoeff();
}

}  // namespace

std::vector<Index> BasisSize::positions_in(const BasisSize& later) const {
  std::vector<Index> positions(total());
  std::iota(positions.begin(), positions.begin() + face, 0);
  std::iota(positions.begin() + face, positions.begin() + 2 * face, later.face);
  std::iota(positions.begin() + 2 * face, positions.end(), 2 * later.face);
  return positions;
}

void Basis::Columns::append(ConstRealView columns) {
  // Memory that is never written costs nothing, so the first guess is generous.
  constexpr Index usual_count = 192;
  const Index needed = count_ + columns.cols();
  if (needed > storage_.cols() || count_ == 0)
    storage_.conservativeResize(columns.rows(), std::max(usual_count, 3 * needed / 2));
  storage_.middleCols(count_, columns.cols()) = columns;
  count_ = needed;
}

Basis::Basis(const BlochOperator& bloch, const RealVector& stiffness, SparseSolver solver, RealMatrix loads)
    : bloch_(bloch),
      stiffness_(bloch.terms().make_sum(false)),
      periodic_factors_(bloch, BlochPart::folded, SystemKind::definite, solver),
      loads_(std::move(loads)),
      sketcher_(bloch.layout().first(1).random<double>(sketch_rows, sketch_seed) /
                std::sqrt(1.0 * sketch_rows)),
      face_shapes_(bloch.face().order(), 0),
      projected_(bloch.terms().count()),
      interior_sketches_(projected_.size() + 1),
      face_forces_(projected_.size()),
      load_sketch_(summed<double>(bloch.comm(), sketcher_.transpose() * bloch.interior_of(loads_))) {
  bloch.terms().add_up(stiffness, stiffness_);
  if (bloch.folded().order() > bloch.face().order()) {
    interior_factors_.emplace(bloch, BlochPart::interior, SystemKind::definite, solver);
  }
  if (!periodic_factors_.factorize(stiffness_) ||
      (interior_factors_ && !interior_factors_->factorize(stiffness_))) {
    throw SolveError("the stiffness and the mass are not positive definite together");
  }
  append(face_shapes_, RealMatrix(bloch.layout().size(), 0));
}

RealMatrix Basis::times(ConstRealView c) const {
  RealMatrix u = parts_[0].all() * c.topRows(size_.face);
  u.noalias() += parts_[1].all() * c.middleRows(size_.face, size_.face);
  u.noalias() += parts_[2].all() * c.bottomRows(size_.interior);
  return u;
}

RealMatrix Basis::some_rows(const std::vector<Row>& rows) const {
  RealMatrix v(rows.size(), size_.total());
  for (Index start = 0; const Columns& part : parts_) {
    v.middleCols(start, part.all().cols()) = part.all()(rows, Eigen::all);
    start += part.all().cols();
  }
  return v;
}

void Basis::share(ComplexMatrix& coordinates, const BasisSize& then, int from) const {
  ComplexMatrix padded = ComplexMatrix::Zero(size_.total(), coordinates.cols());
  if (coordinates.size() > 0) padded(then.positions_in(size_), Eigen::all) = coordinates;
  coordinates = std::move(padded);
  broadcast(bloch_.comm(), coordinates, from);
}

RealMatrix Basis::transposed_times(const RealMatrix& forces) const {
  RealMatrix product(size_.total(), forces.cols());
  for (Index start = 0; const Columns& part : parts_) {
    product.middleRows(start, part.all().cols()).noalias() = part.all().transpose() * forces;
    start += part.all().cols();
  }
  return product;
}

/// The displacements of the face of the periodic cell (λ = 1) under forces on it.
RealMatrix Basis::face_response(const RealMatrix& forces) {
  RealMatrix b = RealMatrix::Zero(bloch_.folded().size(), forces.cols());
  bloch_.left_of(b) = forces(bloch_.face().rows(), Eigen::all);
  b = periodic_factors_->solve(std::move(b), false);
  return whole<double>(bloch_.face(), bloch_.left_of(b));
}

/// The shapes on the left face and then on the right one, with 0 elsewhere.
RealMatrix Basis::on_either_face(const RealMatrix& shapes) const {
  RealMatrix u = RealMatrix::Zero(bloch_.layout().size(), 2 * shapes.cols());
  bloch_.left_of(u).leftCols(shapes.cols()) = shapes(bloch_.face().rows(), Eigen::all);
  bloch_.right_of(u).rightCols(shapes.cols()) = shapes(bloch_.face().rows(), Eigen::all);
  return u;
}

/// With both faces fixed. Takes the interior rows of the forces, and returns all rows.
RealMatrix Basis::interior_response(const RealMatrix& forces) {
  RealMatrix u = RealMatrix::Zero(bloch_.layout().size(), forces.cols());
  if (interior_factors_)
    bloch_.interior_of(u) = (*interior_factors_)->solve(bloch_.interior_of(forces), false);
  return u;
}

RealMatrix Basis::new_face_shapes(RealMatrix candidates) const {
  const auto remove_known = [&] {
    candidates -= face_shapes_ * (face_shapes_.transpose() * candidates).eval();
  };
  if (bloch_.comm().is_root()) {
    for (auto column : candidates.colwise()) column.normalize();
    remove_known();
    remove_known();
    const Qr<double> qr(candidates, Pivoting::columns);
    candidates = qr.q(std::min(qr.rank(new_direction), face_shapes_.rows() - size_.face));
    remove_known();
    candidates = Qr<double>(candidates).q(candidates.cols());
  }
  broadcast(bloch_.comm(), candidates);
  return candidates;
}

/// Combines the displacements so that UᵀKU = I, and drops those that depend on the others.
RealMatrix Basis::energy_orthonormal(const RealMatrix& displacements, const RealMatrix& forces) const {
  RealMatrix change = summed<double>(
      bloch_.comm(), bloch_.interior_of(displacements).transpose() * bloch_.interior_of(forces));
  if (bloch_.comm().is_root() && change.size() > 0) {
    const RealVector scale =
        change.diagonal().unaryExpr([](double work) { return work > 0 ? 1 / std::sqrt(work) : 0; });
    const Svd<double> svd(scale.asDiagonal() * (change + change.transpose()) * (scale / 2).asDiagonal());
    const Index room = bloch_.folded().order() - bloch_.face().order() - size_.interior;
    const Index rank = std::min(room, (svd.values.array() > new_direction).count());
    change = scale.asDiagonal() * svd.u.leftCols(rank) *
             svd.values.head(rank).cwiseSqrt().cwiseInverse().asDiagonal();
  }
  broadcast(bloch_.comm(), change);
  return displacements * change;
}

void Basis::seed(Index count) {
  const RealMatrix random = Layout(Comm(), {bloch_.face().order()}).random<double>(count, start_seed);
  RealMatrix u = on_either_face(random);
  u -= interior_response(stiffness_.times<double>(u));
  const RealMatrix forces = stiffness_.times<double>(u);
  const RealMatrix through =
      beside(bloch_.right_of(forces).leftCols(count), bloch_.left_of(forces).rightCols(count));
  grow(new_face_shapes(face_response(whole(bloch_.face(), through))), RealMatrix(bloch_.layout().size(), 0));
}

bool Basis::answer(const RealMatrix& face_forces, const RealMatrix& interior_forces) {
  const RealMatrix displacements = face_response(face_forces);
  if (face_forces.cols() > 0) compliance_.face = largest_compliance(Comm(), displacements, face_forces);
  return grow(new_face_shapes(displacements), interior_forces);
}

void Basis::absorb(const ComplexMatrix& displacements) {
  RealMatrix u =
      real_columns(displacements * column_norms(bloch_.comm(), displacements).cwiseInverse().asDiagonal());
  const RealMatrix shapes = new_face_shapes(whole<double>(bloch_.face(), bloch_.left_of(u)));
  grow(shapes, RealMatrix(u.rows(), 0));
  // What static displacements leave over lies in the interior, and has the same forces there.
  u = interior_response(stiffness_.times<double>(u));
  for (int pass = 0; pass < 2; ++pass) {
    for (int repeat = 0; repeat < 2; ++repeat) {
      u -= parts_[2].all() *
           summed<double>(bloch_.comm(), parts_[2].all().transpose() * stiffness_.times<double>(u));
    }
    u = energy_orthonormal(u, stiffness_.times<double>(u));
  }
  append(shapes.leftCols(0), u);
}

/// The answer to a residual is orthogonal in energy to the basis by itself, since Uᵀr = 0.
bool Basis::grow(const RealMatrix& shapes, const RealMatrix& interior_forces) {
  const RealMatrix faces = on_either_face(shapes);
  const RealMatrix answers = interior_response(beside(stiffness_.times<double>(faces), interior_forces));
  const auto inner = answers.rightCols(interior_forces.cols());
  if (inner.cols() > 0) {
    compliance_.interior =
        largest_compliance(bloch_.comm(), bloch_.interior_of(inner), bloch_.interior_of(interior_forces));
  }
  const RealMatrix added =
      beside(faces - answers.leftCols(faces.cols()), energy_orthonormal(inner, interior_forces));
  append(shapes, added);
  return added.cols() > 0;
}

/// `added` holds the left continuations of the shapes, their right ones, and then interior displacements.
void Basis::append(const RealMatrix& shapes, const RealMatrix& added) {
  const BasisSize before = size_;
  const Index count = shapes.cols();
  size_ = {before.face + count, before.interior + added.cols() - 2 * count};
  face_shapes_ = beside(face_shapes_, shapes);
  parts_[0].append(added.leftCols(count));
  parts_[1].append(added.middleCols(count, count));
  parts_[2].append(added.rightCols(added.cols() - 2 * count));

  const auto kept = before.positions_in(size_);
  const auto fresh = complement(kept, size_.total());
  for (Index term = 0; term < bloch_.terms().count(); ++term) project(term, added, kept, fresh);
  const Comm& comm = bloch_.comm();
  insert_columns(interior_sketches_.back(),
                 summed<double>(comm, sketcher_.transpose() * bloch_.interior_of(added)), kept, fresh);
  projected_loads_.transposeInPlace();
  insert_columns(projected_loads_, summed<double>(comm, loads_.transpose() * added), kept, fresh);
  projected_loads_.transposeInPlace();
}

void Basis::project(Index term, const RealMatrix& added, const std::vector<Index>& kept,
                    const std::vector<Index>& fresh) {
  const SparseMatrix& matrix = bloch_.terms().term(term);
  const RealMatrix forces = matrix.times<double>(added);
  RealMatrix columns;
  RealMatrix sketch;
  if (bloch_.terms().small(term)) {
    std::vector<Row> rows = matrix.pattern().occupied();
    columns = some_rows(rows).transpose() * forces(rows, Eigen::all);
    std::erase_if(rows, [&](Row row) { return row >= sketcher_.rows(); });
    sketch = sketcher_(rows, Eigen::all).transpose() * forces(rows, Eigen::all);
  } else {
    columns = transposed_times(forces);
    sketch = sketcher_.transpose() * bloch_.interior_of(forces);
  }
  columns = summed<double>(bloch_.comm(), columns);
  RealMatrix wider(size_.total(), size_.total());
  wider(kept, kept) = projected_[term];
  wider(Eigen::all, fresh) = columns;
  wider(fresh, Eigen::all) = columns.transpose();
  projected_[term] = (wider + wider.transpose()) / 2;
  insert_columns(interior_sketches_[term], summed<double>(bloch_.comm(), sketch), kept, fresh);
  insert_columns(face_forces_[term], forces.bottomRows(2 * bloch_.face().size()), kept, fresh);
}

}  // namespace isotrope
