/// A cell projected onto a basis V, with what it takes to know the residuals of its solutions in the full
/// cell. Every rank has all of it, and nothing here communicates.
#pragma once

#include <vector>

#include "core/scalars.hpp"
#include "core/views.hpp"

namespace isotrope {

/// Coordinates are those of `face` left shapes, `face` right shapes and `interior` interior ones, in this
/// order.
struct BasisSize {
  Index face = 0;
  Index interior = 0;

  [[nodiscard]] Index total() const { return 2 * face + interior; }
  /// Where these coordinates stand among those of a later basis.
  [[nodiscard]] std::vector<Index> positions_in(const BasisSize& later) const;
  /// The other coordinates of that basis.
  [[nodiscard]] std::vector<Index> positions_after(const BasisSize& later) const;
  /// The same displacements in that basis.
  [[nodiscard]] ComplexMatrix padded(const ComplexMatrix& coordinates, const BasisSize& later) const;
};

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
  std::vector<RealMatrix> terms, force_sketches;
  /// The same for the loads F: VᵀF and the sketch of F.
  RealMatrix loads, load_sketch;
  /// The sketch of V.
  RealMatrix motion_sketch;
};

/// Σ weights(k)·terms[k], in the block that has the size of `sum` and starts at (`row`, `column`). With
/// `lower`, the part above the terms' diagonal is set to 0.
void weighted_block(const ComplexVector& weights, const std::vector<RealMatrix>& terms, Index row,
                    Index column, ComplexView sum, bool lower = false);
/// The same in `count` whole rows from `first` on.
ComplexMatrix weighted_rows(const ComplexVector& weights, const std::vector<RealMatrix>& terms, Index first,
                            Index count);
inline ComplexMatrix weighted_sum(const ComplexVector& weights, const std::vector<RealMatrix>& terms) {
  return weighted_rows(weights, terms, 0, terms[0].rows());
}

}  // namespace isotrope
