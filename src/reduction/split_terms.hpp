/// The terms of a cell, recombined so that few of them cost anything to project.
///
/// Term 0 is the definite matrix K_σ = K + σM that the basis is made with, whose projection follows from the
/// static solves. It takes the place of the largest stiffness. A term that is a multiple of an earlier one
/// nearly everywhere, as structural damping is of the stiffness, keeps only the rest.
#pragma once

#include "sparse/compact_matrix.hpp"
#include "sparse/terms.hpp"

namespace isotrope {

class SplitTerms {
 public:
  /// Collective. `definite` is Σ `weights`·term. `stiffness` is nonzero for the terms that it may replace.
  SplitTerms(const Terms& terms, const SparseMatrix& definite, const RealVector& weights,
             const RealVector& stiffness);

  [[nodiscard]] Index count() const { return std::ssize(matrices_); }
  /// It stays where it is when this object moves.
  [[nodiscard]] const CompactMatrix& operator[](Index k) const { return matrices_[k]; }
  /// Whether the term has entries in so few rows that it pays to gather them.
  [[nodiscard]] bool local(Index k) const { return local_[k]; }

  /// The cell's term j is Σ change(k, j)·(term k here). So this turns the cell's weights into these terms'.
  [[nodiscard]] const RealMatrix& change() const { return change_; }

 private:
  std::vector<CompactMatrix> matrices_;
  std::vector<bool> local_;
  RealMatrix change_;
};

}  // namespace isotrope
