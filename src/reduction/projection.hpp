/// A cell projected onto a basis V, with what it takes to know the residuals of its solutions in the full
/// cell. Every rank has all of it, and nothing here communicates.
#pragma once

#include "reduction/projected_terms.hpp"

namespace isotrope {

/// Some rows of a sketch: Gaussian combinations of a long vector, whose norm estimates its own.
struct SketchRows {
  Index start, count;

  [[nodiscard]] constexpr Index end() const { return start + count; }
  [[nodiscard]] constexpr SketchRows then(Index more) const { return {end(), more}; }
  [[nodiscard]] auto of(auto& sketch) const { return sketch.middleRows(start, count); }
};

/// What the rows of the sketches see. D holds the sizes of the unknowns, and K is the static matrix.
namespace sketch {
/// Of a force r on the interior: r, D^(−1/2)·r, D^(1/2)·K⁻¹r, and what r comes to on either fixed face, in
/// energy coordinates.
inline constexpr SketchRows plain{0, 32};
inline constexpr SketchRows scaled = plain.then(16);
inline constexpr SketchRows displacement = scaled.then(8);
inline constexpr SketchRows to_left = displacement.then(12);
inline constexpr SketchRows to_right = to_left.then(to_left.count);
/// Of a force on a face, within `left` or `right`: r, D^(−1/2)·r, and its energy coordinates.
inline constexpr SketchRows face_energy = scaled.then(to_left.count);
inline constexpr SketchRows left = to_right.then(face_energy.end());
inline constexpr SketchRows right = left.then(left.count);
/// Of a displacement u: u without its right face, and D^(1/2)·u.
inline constexpr SketchRows length{0, 32};
inline constexpr SketchRows scaled_length = length.then(12);
}  // namespace sketch

struct Projection {
  BasisSize size;
  /// VᵀZV and the sketch of ZV, for each term Z.
  ProjectedTerms terms{ProjectedTerms::Shape::symmetric};
  ProjectedTerms force_sketches{ProjectedTerms::Shape::rectangular};
  /// The same for the loads F: VᵀF and the sketch of F.
  RealMatrix loads, load_sketch;
  /// The sketch of V.
  RealMatrix motion_sketch;
};

}  // namespace isotrope
