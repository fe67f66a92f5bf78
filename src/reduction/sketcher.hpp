/// Random sketches of forces and displacements, which make the norm of a residual cheap (Balabanov and Nouy,
/// 2019). The Gaussian ones certify, and projection.hpp lists their rows. They never choose a direction for
/// the basis, which would hide from them what is left. Sparse ones of their own do that. Calls are
/// collective.
#pragma once

#include "reduction/projection.hpp"
#include "reduction/static_cell.hpp"

namespace isotrope {

/// Some rows of standard normal vectors.
RealMatrix gaussian_vectors(const std::vector<Row>& rows, Row order, Index columns, std::uint64_t seed);

class Sketcher {
 public:
  /// `sizes` are those of the local unknowns.
  Sketcher(const BlochOperator& bloch, const RealVector& sizes, StaticCell& statics);

  /// Hands over the local test vectors of the interior's rows of a force's sketch. They are 0 on the faces.
  [[nodiscard]] RealMatrix take_interior_tests() { return std::move(interior_tests_); }
  /// The whole sketch, from this rank's part of those rows and its forces on the left and the right face.
  [[nodiscard]] RealMatrix of_forces(const RealMatrix& interior_part, ConstRealView face_forces) const;
  [[nodiscard]] RealMatrix of_motion(ConstRealView u) const;

  /// A CountSketch of interior forces: of r in the upper rows, and of D^(−1/2)·r in the lower ones. Row i of
  /// `forces` is the local row `rows[i]`, or i if the list is null.
  [[nodiscard]] RealMatrix for_selection(ConstRealView forces, const std::vector<Row>* rows = nullptr) const;
  static constexpr Index selection_rows = 192;

 private:
  const BlochOperator& bloch_;
  RealMatrix interior_tests_, face_tests_, motion_tests_;
  /// For each interior row: where it is added, with which sign, and D^(−1/2).
  std::vector<Row> bucket_;
  RealVector sign_, scale_;
};

}  // namespace isotrope
