/// The response of an endless chain of like bays to forces on one of them, from the stiffness between the
/// faces.
#pragma once

#include <cstdint>
#include <map>

#include "core/scalars.hpp"

namespace isotrope {

/// A length of chain is joined to a copy of itself until nothing gets through: the structure-preserving
/// doubling of Chu, Hwang, Lin and Wu (2008). That sums all waves, the near field too, and forms none.
class GreensFunction {
 public:
  /// `stiffness` is symmetric, with the left face first. `forces` act on both faces of bay 0. Throws
  /// SolveError if some wave never decays.
  GreensFunction(const ComplexMatrix& stiffness, const ComplexMatrix& forces);

  /// The displacements of the left face of a bay, with a column for each force.
  [[nodiscard]] const ComplexMatrix& face(std::int64_t bay);
  /// Everything has died away within 2 to this power bays.
  [[nodiscard]] int doublings() const { return doublings_; }

 private:
  int doublings_ = 0;
  /// The steps from one face to the next, away from bay 0.
  ComplexMatrix backward_, forward_;
  /// Those that have been asked for.
  std::map<std::int64_t, ComplexMatrix> faces_;
};

}  // namespace isotrope
