#include "reduction/reduced_cell.hpp"

#include "core/blocks.hpp"
#include "core/huge_pages.hpp"
#include "kernels/thin_product.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// Extends L⁻¹Pᵀ[Z_IF, F_I] and the Schur complement on the faces from the `earlier` interior alone to the
/// face shapes that have come since. It fills the old rows of `forward`, and returns that complement.
ComplexMatrix with_new_shapes(const Projection& projection, const Elimination& earlier,
                              ComplexMatrix& forward) {
  const Index face = projection.size.face;
  const Index done = earlier.size.interior;
  const Index loads = projection.loads.cols();
  const Index count = face - earlier.size.face;
  const std::vector<Index> kept = BasisSize{earlier.size.face}.positions_in(projection.size);
  const std::vector<Index> fresh = BasisSize{earlier.size.face}.positions_after({face});
  const auto old_rows = Eigen::seqN(0, done);
  forward(old_rows, kept) = earlier.forward.leftCols(std::ssize(kept));
  forward.topRightCorner(done, loads) = earlier.forward.rightCols(loads);
  if (count == 0) return earlier.stiffness;

  ComplexMatrix z(2 * face + done, 2 * count);
  for (const Index side : {0, 1})
    projection.terms.weigh(earlier.weights, 0, (side + 1) * face - count, z.middleCols(side * count, count));
  const ComplexMatrix added = earlier.interior.forward(z.bottomRows(done));
  forward(old_rows, fresh) = added;
  const ComplexMatrix solved = earlier.interior.diagonal(added);
  parallel_ranges(2 * face, 64, [&](Index start, Index length) {
    add_inner_product(z.middleRows(start, length), forward.block(0, start, done, length), solved, -1);
  });
  ComplexMatrix stiffness = large_matrix<Complex>(2 * face, 2 * face);
  stiffness(Eigen::all, fresh) = z.topRows(2 * face);
  stiffness(fresh, Eigen::all) = z.topRows(2 * face).transpose();
  stiffness(kept, kept) = earlier.stiffness;
  return stiffness;
}

/// Goes on from `earlier`, and forms only those blocks of Z which that has not seen. For an `earlier` one
/// without an interior, this is all of the work. Nothing if its factors cannot be bordered.
std::optional<Elimination> eliminated(const Projection& projection, const ComplexVector& weights,
                                      const Elimination& earlier) {
  const BasisSize& size = projection.size;
  const Index faces = 2 * size.face;
  const Index loads = projection.loads.cols();
  const Index done = earlier.size.interior;
  const Index added = size.interior - done;
  ComplexMatrix border = large_matrix<Complex>(added, size.interior);
  projection.terms.weigh(weights, faces + done, faces, border, true);
  std::optional<SymmetricFactors> interior = earlier.interior.bordered(std::move(border));
  if (!interior) return {};

  ComplexMatrix coupling = large_matrix<Complex>(size.interior, faces + loads);
  projection.terms.weigh(weights, faces + done, 0, coupling.bottomLeftCorner(added, faces));
  coupling.bottomRightCorner(added, loads) = projection.loads.bottomRows(added);
  ComplexMatrix stiffness;
  if (done > 0) {
    stiffness = with_new_shapes(projection, earlier, coupling);
  } else {
    stiffness = large_matrix<Complex>(faces, faces);
    projection.terms.weigh(weights, 0, 0, stiffness, true);
  }
  Elimination result{weights, size, *std::move(interior)};
  result.forward = result.interior.forward(std::move(coupling), done);
  const auto new_rows = result.forward.bottomLeftCorner(added, faces);
  subtract_symmetric(stiffness, new_rows, result.interior.diagonal(new_rows));
  result.stiffness = mirrored<Complex>(std::move(stiffness));
  return result;
}

}  // namespace

ReducedCell::ReducedCell(const Projection& projection, const ComplexVector& weights,
                         const Elimination* earlier)
    : projection_(projection), force_sketch_(projection.force_sketches.weighted(weights)) {
  std::optional<Elimination> own;
  if (earlier != nullptr && earlier->weights == weights) own = eliminated(projection, weights, *earlier);
  if (!own) own = eliminated(projection, weights, {});
  elimination_ = std::make_shared<Elimination>(std::move(own).value());
  const Index faces = 2 * size().face;
  const ComplexMatrix& forward = elimination_->forward;
  loads_ = projection.loads.topRows(faces) -
           thin_inner_product<Complex>(
               forward.leftCols(faces),
               elimination_->interior.diagonal(forward.rightCols(projection.loads.cols())));
}

ComplexMatrix ReducedCell::complete(const ComplexMatrix& faces, const ComplexMatrix& amounts) const {
  const SymmetricFactors& interior = elimination_->interior;
  return stacked<Complex>(faces, interior.backward(interior.diagonal(thin_product<Complex>(
                                     elimination_->forward, stacked<Complex>(-faces, amounts)))));
}

std::vector<Residual> ReducedCell::residuals(const Fields& fields) const {
  using namespace sketch;
  const ComplexMatrix forces = thin_product<Complex>(force_sketch_, fields.coordinates) -
                               real_thin_product(projection_.load_sketch, fields.amounts);
  const ComplexMatrix motion = real_thin_product(projection_.motion_sketch, fields.coordinates);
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
