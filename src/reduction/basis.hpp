/// A real basis for the displacements of one bay, and the cell projected onto it. All calls are collective.
///
/// As in Craig and Bampton (1968), it has three parts: the static displacements of the bay when the left face
/// takes one of the shapes W, the same for the right face, and displacements of the interior alone. So the
/// projection is a cell again, with the same shapes on both faces, and its problem is palindromic. Since each
/// face shape comes with its smoothest continuation, it has no waves that live on a jump at the face.
///
/// The basis grows by residuals, which two real factorisations of the stiffness turn into displacements.
#pragma once

#include <array>
#include <optional>

#include "bloch/bloch_operator.hpp"
#include "core/blocks.hpp"

namespace isotrope {

/// Coordinates are those of `face` left shapes, `face` right shapes and `interior` interior ones, in this
/// order.
struct BasisSize {
  Index face = 0;
  Index interior = 0;

  [[nodiscard]] Index total() const { return 2 * face + interior; }
  /// Where these coordinates stand among those of a later basis.
  [[nodiscard]] std::vector<Index> positions_in(const BasisSize& later) const;
};

/// How far a force that the basis cannot answer moves the cell: the largest rᵀK⁻¹r / rᵀr last met.
struct Compliance {
  double face = 0;
  double interior = 0;
};

class Basis {
 public:
  /// `stiffness` weights the terms to a positive definite matrix; if not, SolveError is thrown. `loads` are
  /// the local forces that will be applied, with 0 on the right face.
  Basis(const BlochOperator& bloch, const RealVector& stiffness, SparseSolver solver, RealMatrix loads);

  [[nodiscard]] const BlochOperator& bloch() const { return bloch_; }
  [[nodiscard]] BasisSize size() const { return size_; }
  [[nodiscard]] Compliance compliance() const { return compliance_; }
  [[nodiscard]] int factorizations() const { return interior_factors_ ? 2 : 1; }

  /// The whole of W, which is orthonormal.
  [[nodiscard]] const RealMatrix& face_shapes() const { return face_shapes_; }
  /// VᵀZV for one term Z, and VᵀF for the loads, on every rank.
  [[nodiscard]] const RealMatrix& projected(Index term) const { return projected_[term]; }
  [[nodiscard]] const RealMatrix& projected_loads() const { return projected_loads_; }
  [[nodiscard]] const RealMatrix& loads() const { return loads_; }

  /// ZV for one term, as a few random combinations of its interior rows, whose norm estimates theirs. Then
  /// the same for V itself and for the loads.
  [[nodiscard]] const RealMatrix& interior_sketch(Index term) const { return interior_sketches_[term]; }
  [[nodiscard]] const RealMatrix& basis_sketch() const { return interior_sketches_.back(); }
  [[nodiscard]] const RealMatrix& load_sketch() const { return load_sketch_; }
  /// The local rows of ZV on the left face, and below them those on the right one.
  [[nodiscard]] const RealMatrix& face_forces(Index term) const { return face_forces_[term]; }

  /// The local rows of V·c, and some local rows of V. Not collective.
  [[nodiscard]] RealMatrix times(ConstRealView c) const;
  [[nodiscard]] RealMatrix some_rows(const std::vector<Row>& rows) const;

  /// Gives every rank the coordinates that one has found when the basis had the size `then`, in today's
  /// basis.
  void share(ComplexMatrix& coordinates, const BasisSize& then, int from) const;

  /// Starts from the face shapes that `count` random displacements of either face push through the bay.
  void seed(Index count);
  /// Adds the answers to forces on the whole face, and to local ones on the interior. The projection of each
  /// must be 0, as for a residual. Returns whether the basis has grown.
  bool answer(const RealMatrix& face_forces, const RealMatrix& interior_forces);
  /// Adds what the basis lacks of local displacements.
  void absorb(const ComplexMatrix& displacements);

  static constexpr Index sketch_rows = 64;

 private:
  /// Local columns that grow in place.
  class Columns {
   public:
    [[nodiscard]] auto all() const { return storage_.leftCols(count_); }
    void append(ConstRealView columns);

   private:
    RealMatrix storage_;
    Index count_ = 0;
  };

  [[nodiscard]] RealMatrix transposed_times(const RealMatrix& forces) const;
  [[nodiscard]] RealMatrix face_response(const RealMatrix& forces);
  [[nodiscard]] RealMatrix on_either_face(const RealMatrix& shapes) const;
  [[nodiscard]] RealMatrix interior_response(const RealMatrix& forces);
  [[nodiscard]] RealMatrix new_face_shapes(RealMatrix candidates) const;
  [[nodiscard]] RealMatrix energy_orthonormal(const RealMatrix& displacements,
                                              const RealMatrix& forces) const;
  bool grow(const RealMatrix& shapes, const RealMatrix& interior_forces);
  void append(const RealMatrix& shapes, const RealMatrix& added);
  void project(Index term, const RealMatrix& added, const std::vector<Index>& kept,
               const std::vector<Index>& fresh);

  const BlochOperator& bloch_;
  SparseMatrix stiffness_;
  BlochFactorization<double> periodic_factors_;
  std::optional<BlochFactorization<double>> interior_factors_;
  RealMatrix loads_, sketcher_;

  BasisSize size_;
  RealMatrix face_shapes_;
  std::array<Columns, 3> parts_;
  Compliance compliance_;
  std::vector<RealMatrix> projected_, interior_sketches_, face_forces_;
  RealMatrix projected_loads_, load_sketch_;
};

}  // namespace isotrope
