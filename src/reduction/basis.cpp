#include "reduction/basis.hpp"

#include "core/blocks.hpp"
#include "reduction/leading_vectors.hpp"

namespace isotrope {
namespace {

/// Puts the columns that a basis has gained in their places among the others.
void insert_columns(RealMatrix& matrix, const BasisSize& before, const BasisSize& after,
                    const RealMatrix& added) {
  RealMatrix wider(added.rows(), after.total());
  if (before.total() > 0) wider(Eigen::all, before.positions_in(after)) = matrix;
  wider(Eigen::all, before.positions_after(after)) = added;
  matrix = std::move(wider);
}

/// The rows of a product with `matrix` that are the last `count` of all `size` local ones.
RealMatrix last_rows(const CompactMatrix& matrix, const RealMatrix& product, Index size, Index count) {
  RealMatrix result = RealMatrix::Zero(count, product.cols());
  const auto& rows = matrix.rows();
  for (Index i = std::ranges::lower_bound(rows, size - count) - rows.begin(); i < std::ssize(rows); ++i)
    result.row(rows[i] - (size - count)) = product.row(i);
  return result;
}

}  // namespace

Basis::Basis(const BlochOperator& bloch, const SparseMatrix& matrix, SplitTerms terms,
             std::unique_ptr<StaticCell> statics, const RealVector& sizes, RealMatrix loads)
    : bloch_(bloch),
      terms_(std::move(terms)),
      statics_(std::move(statics)),
      static_face_rows_(matrix.pattern(), matrix.real(), bloch.layout().size(0)),
      sketcher_(bloch, sizes, *statics_),
      loads_(std::move(loads)),
      load_selection_sketch_(sketcher_.for_selection(loads_)),
      face_shapes_(bloch.face().size(), 0),
      face_coordinates_(face_shapes_),
      vectors_(terms_, loads_.rows()) {
  const RealMatrix tests = sketcher_.take_interior_tests();
  for (Index k = 0; k < terms_.count(); ++k) term_tests_.push_back(terms_[k].times(tests));
  projection_.load_sketch = sketcher_.of_forces(tall_inner_product(tests, loads_), load_face_forces());
}

RealMatrix Basis::interior_forces(const std::vector<RealMatrix>& coordinates,
                                  const RealMatrix& amounts) const {
  // The constraint modes put no static force on the interior.
  RealMatrix u = vectors_.interior_times(coordinates[0].bottomRows(size().interior));
  RealMatrix forces = tall_product(loads_, -amounts);
  for (Index k = 0; k < terms_.count(); ++k) {
    if (k > 0) vectors_.set_times_for(k, coordinates[k], u);
    terms_[k].add_times(u, forces);
  }
  return forces;
}

void Basis::seed(Index count) { add_face_shapes(statics_->take_transmitted_shapes(count)); }

void Basis::add_face_shapes(const RealMatrix& coordinates) {
  const Index count = coordinates.cols();
  if (count == 0) return;
  const BasisSize before = size();
  const RealMatrix shapes = statics_->shapes_from(coordinates);
  const RealMatrix modes = statics_->constraint_modes(shapes);
  face_coordinates_ = beside(face_coordinates_, coordinates);
  face_shapes_ = beside(face_shapes_, shapes);
  projection_.size.face += count;
  append(modes, before, RealMatrix::Zero(before.interior, modes.cols()),
         RealMatrix::Zero(2 * Sketcher::selection_rows, modes.cols()));
}

/// Since Vᵀr = 0, K⁻¹r is orthogonal in energy to the basis but for rounding. That is measured, and removed
/// only where it is large.
void Basis::enrich_with_residuals(RealMatrix forces) {
  constexpr double nearly_orthogonal = 1e-2;
  // Weaker directions would come from the cancellation of others.
  constexpr double independent = 1e-8;
  constexpr int most_passes = 3;
  const Comm& comm = bloch_.comm();
  const BasisSize before = size();
  const Index room = bloch_.folded().order() - bloch_.face().order() - before.interior;
  if (room == 0 || forces.cols() == 0) return;
  RealMatrix u = statics_->interior_response(tall_copy(forces));
  for (int pass = 0; pass < most_passes; ++pass) {
    if (pass > 0 || statics_->rounded()) {
      forces.resize(0, 0);
      forces = terms_[0].times_in_full(u);
    }
    const RealMatrix gram = summed<double>(comm, tall_inner_product(u, forces));
    const RealMatrix change = orthonormalizing(comm, gram, room, independent);
    if (change.cols() == 0) return;
    const RealMatrix overlap = summed<double>(comm, vectors_.interior_transposed_times(forces)) * change;
    combine_columns(u, change);
    if (!comm.any(!(overlap.norm() <= nearly_orthogonal))) {
      projection_.size.interior += u.cols();
      const RealMatrix selection = sketcher_.for_selection(forces) * change;
      forces.resize(0, 0);
      append(u, before, stacked<double>(overlap, change.transpose() * gram * change), selection);
      return;
    }
    u -= vectors_.interior_times(overlap);
  }
}

/// Extends the basis and the projection by the columns `added`. For the static matrix K, the caller knows
/// their products with the interior part and their selection sketch. Those with the constraint modes are the
/// work of KV on the faces, since K leaves no force in the interior of a constraint mode.
void Basis::append(const RealMatrix& added, const BasisSize& before, const RealMatrix& interior_energies,
                   const RealMatrix& static_selection) {
  const Comm& comm = bloch_.comm();
  const Index face_rows = bloch_.face().size();
  vectors_.append(added, size().face - before.face);
  std::vector<RealMatrix> columns(terms_.count());
  std::vector<RealMatrix> face_forces;
  std::vector<RealMatrix> selections;
  std::vector<RealMatrix> sketches;
  for (Index k = 0; k < terms_.count(); ++k) {
    const CompactMatrix& matrix = k == 0 ? static_face_rows_ : terms_[k];
    RealMatrix forces = matrix.times(added);
    const RealMatrix& on_faces =
        face_forces.emplace_back(last_rows(matrix, forces, added.rows(), 2 * face_rows));
    selections.push_back(k == 0 ? static_selection : sketcher_.for_selection(forces, &matrix.rows()));
    const RealMatrix tested = on_rows(
        added, terms_[k].rows(), [&](ConstRealView own) { return tall_inner_product(term_tests_[k], own); });
    sketches.push_back(sketcher_.of_forces(tested, on_faces));
    if (k == 0) {
      columns[k].setZero(size().total(), added.cols());
      if (size().face > before.face) {
        columns[k].topRows(2 * size().face) =
            stacked<double>(tall_inner_product(face_shapes_, on_faces.topRows(face_rows)),
                            tall_inner_product(face_shapes_, on_faces.bottomRows(face_rows)));
      }
    } else {
      columns[k] = vectors_.transposed_times_for(k, forces);
    }
    columns[k] = summed<double>(comm, std::move(columns[k]));
  }
  columns[0].bottomRows(size().interior) = interior_energies;
  projection_.terms.append(size(), std::move(columns));
  projection_.force_sketches.append(size(), std::move(sketches));
  face_forces_.append(size(), std::move(face_forces));
  selection_sketches_.append(size(), std::move(selections));
  insert_columns(projection_.motion_sketch, before, size(), sketcher_.of_motion(added));
  projection_.loads.transposeInPlace();
  insert_columns(projection_.loads, before, size(), summed<double>(comm, tall_inner_product(loads_, added)));
  projection_.loads.transposeInPlace();
}

}  // namespace isotrope
