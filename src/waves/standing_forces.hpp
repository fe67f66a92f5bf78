/// The Green's function between the ports of a projected cell at one frequency, with its sums over all bays
/// and its derivatives. Nothing here communicates.
///
/// With S the stiffness between the faces of a bay, the half of the structure that lies ahead has the
/// stiffness X = S_LL + S_LR·A on its face, where A = −(S_RR + X)⁻¹S_RL takes one face to the next. Likewise
/// behind. `GreensFunction` finds X by doubling. A sum over all bays of a quadratic form solves a Stein
/// equation in A, which doubling solves too.
#pragma once

#include <array>

#include "waves/port_basis.hpp"

namespace isotrope {

class StandingForces {
 public:
  /// Unit forces act on the ports `forces`, one at a time. Keeps its first two arguments. Throws SolveError
  /// if a wave never decays.
  StandingForces(const PortBasis& basis, const ReducedCell& cell, std::vector<Index> forces);

  /// The displacement of each port, with a column for each force.
  [[nodiscard]] ComplexMatrix transfers() const;
  /// Their derivatives with respect to parameters, given those of the weights of the cell's terms. They are
  /// exact for the projected cell: −Σ_bays uᵀ·Z′·v.
  [[nodiscard]] std::vector<ComplexMatrix> derivatives(const std::vector<ComplexVector>& slopes) const;
  /// For each force, Σ |u|² over these ports and their likes in all other bays. It is infinite if bays more
  /// than 65,000 away matter. Their parts and those of the forces lie at most 3 bays from bay 0.
  [[nodiscard]] RealVector squares(const std::vector<Index>& ports) const;
  /// The basis's tests, on some bays near and far.
  [[nodiscard]] Trial trial(const Model& model, double hz) const;

 private:
  /// Forces on the faces are stiffness·faces − loads·amounts, and the loads' work is loadsᵀ·faces +
  /// flexibility·amounts.
  struct Condensed {
    ComplexMatrix stiffness, loads, flexibility;
  };
  /// The structure on one side. A bay there has the faces `spread`·x if its nearer one is x.
  struct Half {
    ComplexMatrix stiffness, step, spread;
    /// (S_far,far + stiffness)⁻¹.
    ComplexMatrix compliance;
  };
  /// The faces from −reach to reach + 1 under the loads on bay 0, one below the other. Face n is the left one
  /// of bay n.
  struct Faces {
    ComplexMatrix all;
    Index order = 0;
    std::int64_t reach = 0;

    [[nodiscard]] auto face(std::int64_t n) { return all.middleRows((n + reach) * order, order); }
    [[nodiscard]] auto face(std::int64_t n) const { return all.middleRows((n + reach) * order, order); }
    [[nodiscard]] auto bay(std::int64_t n) const { return all.middleRows((n + reach) * order, 2 * order); }
  };

  /// Σ over the parts of a port and of each force, of `work(load, column, bays between)`.
  [[nodiscard]] ComplexMatrix between_ports(const auto& work) const;
  /// From the parts of the forces to the forces: the faces of a bay, and the amounts of the loads on it.
  [[nodiscard]] std::pair<ComplexMatrix, ComplexMatrix> in_bay(std::int64_t n) const;
  [[nodiscard]] ComplexMatrix derivative(const Condensed& slope) const;
  [[nodiscard]] ComplexMatrix loaded_faces(const ComplexMatrix& loads) const;

  const PortBasis& basis_;
  const ReducedCell& cell_;
  std::vector<Index> forces_;
  /// The loads that are parts of forces, ascending.
  std::vector<Index> loaded_;
  Condensed bay_;
  /// Behind, and ahead.
  std::array<Half, 2> halves_;
  Faces faces_;
};

}  // namespace isotrope
