/// The eigenvalue pairs of a Bloch operator, for one set of weights after another. All calls are collective.
///
/// A1 has the rank of the face at most. Where the face is small, one symmetric factorisation of the interior
/// condenses the problem to it, as in (6.2) of Huang, Lin and Qian, and the Arnoldi steps take no sparse
/// solve. That takes half the work of the LU factorisation of P(λ0), which is used otherwise.
#pragma once

#include "bloch/bloch_quadratic.hpp"
#include "krylov/pairs.hpp"

namespace isotrope {

class BlochPairs {
 public:
  BlochPairs(const BlochOperator& bloch, const PairsRequest& request);

  /// The vectors are local and folded. Each call starts from the vectors of the last.
  Pairs solve(const ComplexVector& weights, const Equilibrated& equilibrated = {});

  [[nodiscard]] int factorizations() const { return condensations_ + problem_.factorizations(); }
  /// With the weights of the last `solve`.
  [[nodiscard]] BlochQuadratic& problem() { return problem_; }

 private:
  /// `cell` says that the problem is an equilibrated unit cell, and not a caller's A0 and A1.
  [[nodiscard]] bool worth_condensing(bool cell) const;
  /// Empty if the interior is singular.
  std::optional<Pairs> solve_condensed();
  /// Replaces vectors on the face, which the root holds, by those on the whole cell.
  void expand(std::span<CheckedPair> pairs);

  const BlochOperator& bloch_;
  PairsRequest request_;
  BlochQuadratic problem_;
  std::optional<BlochFactorization<Complex>> condensation_;
  int condensations_ = 0;
  ComplexVector full_start_, face_start_;
};

}  // namespace isotrope
