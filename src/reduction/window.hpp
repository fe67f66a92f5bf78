/// A second, small basis for a window of frequencies, inside the first. It spans the solutions at the nearest
/// frequencies that were solved in the whole basis. It is real: a complex one would be smaller, but its
/// symmetric projection is not stable, and leaves residuals a hundred times those of its best fit. Nothing
/// here communicates.
#pragma once

#include <optional>

#include "reduction/trial.hpp"

namespace isotrope {

/// What a window compresses. Where a soft part resonates, a small interior cannot hold how that part damps
/// every shape of the face, and has waves that the cell has not.
enum class Compressed { all, faces };

class Window {
 public:
  Window(const Projection& whole, const std::vector<const Trial*>& snapshots, Compressed compressed);

  [[nodiscard]] const Projection& projection() const { return projection_; }
  /// Turns the coordinates that a trial keeps into those of the whole basis, and drops the others.
  void expand(Trial& trial) const;

 private:
  /// A·Q for the block diagonal Q = diag(face, face, interior).
  [[nodiscard]] RealMatrix restricted(const RealMatrix& a) const;
  /// The same for term k.
  [[nodiscard]] RealMatrix restricted(const ProjectedTerms& terms, Index k) const;

  BasisSize whole_size_;
  RealMatrix face_;
  /// Empty for the identity.
  std::optional<RealMatrix> interior_;
  Projection projection_;
};

}  // namespace isotrope
