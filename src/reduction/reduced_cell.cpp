#include "reduction/reduced_cell.hpp"

#include "core/blocks.hpp"
#include "sparse/threads.hpp"

namespace isotrope {

ReducedCell::ReducedCell(const Projection& projection, const ComplexVector& weights)
    : projection_(projection), force_sketch_(weighted_sum(weights, projection.force_sketches)) {
  const Index faces = 2 * size().face;
  const Index inner = size().interior;
  const Index loads = projection.loads.cols();
  ComplexMatrix z = weighted_sum(weights, projection.terms, 0, true);
  interior_.emplace(z.bottomRightCorner(inner, inner));
  ComplexMatrix coupling(inner, faces + loads);
  coupling.leftCols(faces) = z.bottomLeftCorner(inner, faces);
  coupling.rightCols(loads) = projection.loads.bottomRows(inner);
  coupling = interior_->forward(std::move(coupling));
  half_solved_ = interior_->diagonal(coupling);
  loads_ =
      projection.loads.topRows(faces) - coupling.leftCols(faces).transpose() * half_solved_.rightCols(loads);
  // The Schur complement is symmetric, so each panel starts at the diagonal.
  const Index panel = faces < 400 ? 48 : 96;
  parallel_for((faces + panel - 1) / panel, [&](Index number) {
    const Index j = number * panel;
    const Index width = std::min(panel, faces - j);
    z.block(j, j, faces - j, width).noalias() -=
        coupling.middleCols(j, faces - j).transpose() * half_solved_.middleCols(j, width);
  });
  stiffness_ = mirrored<Complex>(z.topLeftCorner(faces, faces));
}

ComplexMatrix ReducedCell::complete(const ComplexMatrix& faces, const ComplexMatrix& amounts) const {
  return stacked<Complex>(faces, interior_->backward(half_solved_ * stacked<Complex>(-faces, amounts)));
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
