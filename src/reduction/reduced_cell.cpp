#include "reduction/reduced_cell.hpp"

#include "core/blocks.hpp"
#include "core/counting.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// For an `earlier` one without an interior, this is all of the work. Nothing if its factors cannot be
/// bordered.
std::optional<Elimination> eliminated(const Projection& projection, const ComplexVector& weights,
                                      const Elimination& earlier) {
  const BasisSize& size = projection.size;
  const Index faces = 2 * size.face;
  const Index loads = projection.loads.cols();
  const Index done = earlier.size.interior;
  const Index added = size.interior - done;
  const ComplexMatrix z = weighted_rows(weights, projection.terms, 0, size.total(), true);
  std::optional<SymmetricFactors> interior =
      earlier.interior.bordered(z.bottomRightCorner(added, size.interior));
  if (!interior) return {};

  ComplexMatrix coupling(size.interior, faces + loads);
  coupling.leftCols(faces) = z.bottomLeftCorner(size.interior, faces);
  coupling.rightCols(loads) = projection.loads.bottomRows(size.interior);
  const std::vector<Index> kept = BasisSize{earlier.size.face}.positions_in(size);
  std::vector<Index> fresh = counting<Index>(faces);
  std::erase_if(fresh, [&](Index j) { return std::ranges::binary_search(kept, j); });
  if (done > 0) {
    const auto old_rows = Eigen::seqN(0, done);
    coupling(old_rows, fresh) = earlier.interior.forward(coupling(old_rows, fresh));
    coupling(old_rows, kept) = earlier.forward.leftCols(std::ssize(kept));
    coupling.topRightCorner(done, loads) = earlier.forward.rightCols(loads);
  }
  Elimination result{weights, size, *std::move(interior)};
  result.forward = result.interior.forward(std::move(coupling), done);
  result.half_solved = result.interior.diagonal(result.forward);

  // The Schur complement of the old rows is known but for the new shapes. Then the new rows add theirs.
  ComplexMatrix stiffness = z.topLeftCorner(faces, faces);
  if (done > 0) {
    stiffness = mirrored<Complex>(std::move(stiffness));
    ComplexMatrix columns = stiffness(Eigen::all, fresh);
    const ComplexMatrix solved = result.half_solved(Eigen::seqN(0, done), fresh);
    parallel_ranges(fresh.empty() ? 0 : faces, 64, [&](Index start, Index length) {
      columns.middleRows(start, length).noalias() -=
          result.forward.block(0, start, done, length).transpose() * solved;
    });
    stiffness(Eigen::all, fresh) = columns;
    stiffness(fresh, Eigen::all) = columns.transpose();
    stiffness(kept, kept) = earlier.stiffness;
  }
  subtract_symmetric(stiffness, result.forward.bottomLeftCorner(added, faces),
                     result.half_solved.bottomLeftCorner(added, faces));
  result.stiffness = mirrored<Complex>(std::move(stiffness));
  return result;
}

}  // namespace

ReducedCell::ReducedCell(const Projection& projection, const ComplexVector& weights,
                         const Elimination* earlier)
    : projection_(projection), force_sketch_(weighted_sum(weights, projection.force_sketches)) {
  std::optional<Elimination> own;
  if (earlier != nullptr && earlier->weights == weights) own = eliminated(projection, weights, *earlier);
  if (!own) own = eliminated(projection, weights, {});
  elimination_ = std::make_shared<Elimination>(std::move(own).value());
  const Index faces = 2 * size().face;
  loads_ = projection.loads.topRows(faces) - elimination_->forward.leftCols(faces).transpose() *
                                                 elimination_->half_solved.rightCols(projection.loads.cols());
}

ComplexMatrix ReducedCell::complete(const ComplexMatrix& faces, const ComplexMatrix& amounts) const {
  return stacked<Complex>(
      faces, elimination_->interior.backward(elimination_->half_solved * stacked<Complex>(-faces, amounts)));
}

std::vector<Residual> ReducedCell::residuals(const Fields& fields) const {
  using namespace sketch;
  const ComplexMatrix forces =
      force_sketch_ * fields.coordinates - real_times(projection_.load_sketch, fields.amounts);
  const ComplexMatrix motion = real_times(projection_.motion_sketch, fields.coordinates);
  const ComplexMatrix on_face = fields.joined(left.of(forces), right.of(forces));
  const ComplexMatrix from_interior = fields.joined(to_left.of(forces), to_right.of(forces));
  const ComplexMatrix condensed = face_energy.of(on_face) + from_interior;
  std::vector<Residual> result(forces.cols());
  for (Index j = 0; Residual & own : result) {
    const auto norm = [&](const SketchRows& rows, const ComplexMatrix& x) {
      return rows.of(x).col(j).norm();
    };
    // rᴴK⁻¹r ≤ ‖D^(−1/2)·r‖·‖D^(1/2)·K⁻¹r‖, by Cauchy and Schwarz.
    own.interior = {norm(plain, forces), norm(scaled, forces),
                    std::sqrt(norm(scaled, forces) * norm(displacement, forces))};
    own.face = {norm(plain, on_face), norm(scaled, on_face), condensed.col(j).norm()};
    const double inherited = from_interior.col(j).norm();
    if (const double larger = std::max(inherited, own.face.energy); larger > 0) {
      own.face_share = own.face.energy / larger;
      own.interior_share = inherited / larger;
    }
    own.length = norm(length, motion);
    own.scaled_length = norm(scaled_length, motion);
    ++j;
  }
  return result;
}

}  // namespace isotrope
