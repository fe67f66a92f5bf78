/// The response of an infinite row of like bays to forces on one of them.
#pragma once

#include <cstdint>
#include <map>

#include "core/scalars.hpp"

namespace isotrope {

/// A length of the structure is joined to a copy of itself until nothing gets through, as in the
/// structure-preserving doubling of Chu, Hwang, Lin and Wu (2008). That sums all waves, the near field too,
/// and forms none.
///
/// It works with scattering matrices, which exist also where a constraint leaves no stiffness between the
/// faces. Each face gets unit springs, in coordinates that are scaled to its stiffness. If the neighbours put
/// the force f on the faces, the bay moves as it would alone on those springs under the input a = f + u. The
/// output b = u − f = 2u − a of one bay is the input of the next.
class GreensFunction {
 public:
  /// `compliance` is that of the two faces of one bay on its springs, the left one first, and `moved` are
  /// their displacements under the loads on bay 0. Throws SolveError if some wave never decays.
  GreensFunction(const ComplexMatrix& compliance, const ComplexMatrix& moved);

  /// The inputs at both faces of a bay, with a column for each load.
  [[nodiscard]] ComplexMatrix inputs(std::int64_t bay);
  /// What the structure on one side of bay 0 gives back for an input.
  [[nodiscard]] const ComplexMatrix& reflection(bool ahead) const {
    return (ahead ? ahead_ : behind_).reflection;
  }
  /// Everything has died away within 2 to this power bays.
  [[nodiscard]] int doublings() const { return doublings_; }

 private:
  /// The structure on one side of bay 0.
  struct Side {
    /// What it gives back for an input, and the input that it then passes to its second bay.
    ComplexMatrix reflection, step;
    /// The inputs from the side of bay 0 that have been asked for, by the distance.
    std::map<std::int64_t, ComplexMatrix> known;
  };

  int doublings_ = 0;
  ComplexMatrix loaded_;
  Side behind_, ahead_;
};

}  // namespace isotrope
