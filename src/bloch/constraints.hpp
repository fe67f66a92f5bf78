/// Lagrange multipliers, eliminated from a cell by the master-slave method. That leaves the stiffness
/// definite and the interior regular, as the reduced basis and the condensation need them.
///
/// A multiplier is an interior unknown with no diagonal entry, and its row is a constraint bᵀu = 0. Each
/// constraint makes one unknown a slave, u = Tv, and the terms become TᵀZT. A constraint within one face
/// holds on the other too. Slaves and multipliers keep their rows, as springs that are joined to nothing.
#pragma once

#include <map>
#include <set>

#include "bloch/unit_cell.hpp"
#include "core/scalars.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

class Constraints {
 public:
  /// A sum of unknowns with their factors.
  using Combination = std::map<Row, double>;

  Constraints() = default;
  /// Collective. Changes `terms`, which are those of the cell and marked symmetric. It leaves all as it is if
  /// a constraint ties one face to the other or changes with frequency, or the matrices would fill in.
  Constraints(std::vector<Entries>& terms, const UnitCell& cell, const Comm& comm);

  /// An unknown in terms of those that are left. Throws InputError for a multiplier.
  [[nodiscard]] Combination masters_of(Row row) const;
  /// Sets the slaves among all of the cell's unknowns, or among those of the left face.
  void fill(ComplexMatrix& displacements) const;
  void fill_face(ComplexVector& face) const;

 private:
  std::set<Row> multipliers_;
  std::map<Row, Combination> slaves_;
  /// By positions in the face.
  std::map<Row, Combination> face_slaves_;
};

}  // namespace isotrope
