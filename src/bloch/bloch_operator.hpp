/// The dynamic stiffness Z of a unit cell under the Floquet condition u_R = λ·u_L. Z is symmetric, and its
/// unknowns are an interior, a left face and a right face. Folding the right face onto the left gives P(λ) =
/// λ²A1ᵀ + λA0 + A1, with
///
///     A0 = Z without the right face, plus Z(right, right) on the left face,
///     A1 = Z(right, interior and left) in the rows of the left face.
///
/// A cell comes in this form, and any A0 and A1 can be put in it, with the nonzero rows of A1 as the face.
#pragma once

#include "sparse/factorization.hpp"
#include "sparse/terms.hpp"

namespace isotrope {

/// Z = Σ weight·term, distributed. The unknowns are numbered anew: the interior in nested dissection order,
/// then the left face, then the right one. A rank holds the same rows of both faces.
class BlochOperator {
 public:
  /// Collective. The terms are real and marked symmetric.
  BlochOperator(std::vector<Entries> terms, const std::vector<Row>& left, const std::vector<Row>& right,
                const Comm& comm);

  [[nodiscard]] const Terms& terms() const { return terms_; }
  [[nodiscard]] const Comm& comm() const { return layout().comm(); }
  /// Of the whole cell, of P(λ), and of one face.
  [[nodiscard]] const Layout& layout() const { return terms_.layout(); }
  [[nodiscard]] const Layout& folded() const { return folded_; }
  [[nodiscard]] const Layout& face() const { return face_; }
  /// The new number of each of the caller's rows.
  [[nodiscard]] const std::vector<Row>& number() const { return numbering_.number; }
  /// The reverse, for this rank's rows.
  [[nodiscard]] std::vector<Row> cell_rows() const;
  /// Whether a dense matrix on the face is no larger than the sparse factors, so that it is eliminated last.
  [[nodiscard]] bool narrow() const { return numbering_.position.empty(); }
  /// If it is not narrow, when each row of P(λ) is eliminated.
  [[nodiscard]] const std::vector<Row>& position() const { return numbering_.position; }

  /// This rank's part of the diagonal of each term, in a column.
  [[nodiscard]] const RealMatrix& diagonals() const { return diagonals_; }

  /// The parts of a local block. The first two also fit a folded one.
  [[nodiscard]] auto interior_of(auto& u) const { return u.topRows(layout().size(0)); }
  [[nodiscard]] auto left_of(auto& u) const { return u.middleRows(layout().size(0), face_.size()); }
  [[nodiscard]] auto right_of(auto& u) const { return u.bottomRows(face_.size()); }

  /// x, with `ratio` times its left face on the right.
  [[nodiscard]] ComplexVector unfolded(const ComplexVector& x, Complex ratio) const;

 private:
  struct Numbering {
    std::vector<Row> number;
    std::vector<Row> position;
  };
  static Numbering renumber(const std::vector<Entries>& terms, const std::vector<Row>& left,
                            const std::vector<Row>& right, const Comm& comm);

  Numbering numbering_;
  Layout face_;
  Terms terms_;
  Layout folded_;
  RealMatrix diagonals_;
};

/// Which matrix of a unit cell to factorise.
enum class BlochPart {
  /// Z with both faces fixed.
  interior,
  /// The same, leaving the stiffness between the faces as a Schur complement.
  condensed,
  /// P(λ)/λ. It is symmetric for λ = ±1.
  folded
};

/// All calls are collective. The analysis is kept from one factorisation to the next.
template <class Scalar>
class BlochFactorization {
 public:
  BlochFactorization(const BlochOperator& bloch, BlochPart part, SystemKind symmetry, SparseSolver solver,
                     bool inertia = false, FactorStorage storage = FactorStorage::exact);

  /// Returns false if the matrix is singular.
  [[nodiscard]] bool factorize(const SparseMatrix& z, Scalar lambda = 1);
  Factorization<Scalar>* operator->() const { return factors_.get(); }

 private:
  /// Calls `visit(position in Z, row, column, power of λ)` for each entry that the solver gets.
  void for_each(const auto& visit) const;

  const BlochOperator& bloch_;
  BlochPart part_;
  SystemKind symmetry_;
  std::size_t count_ = 0;
  std::unique_ptr<Factorization<Scalar>> factors_;
};

}  // namespace isotrope
