/// The endless structure under loads that repeat from bay to bay with a factor λ on the unit circle. Its
/// motion repeats likewise, so one bay with its faces tied by λ gives all of it.
#pragma once

#include "waves/port_basis.hpp"

namespace isotrope {

struct FloquetLoad {
  /// It may be negative. The dynamic stiffness is then the conjugate of that at −hz.
  double hz = 0;
  Complex lambda;
  /// The forces on the ports of bay 0, with a column for each case.
  ComplexMatrix forces;
};

/// The loss factor that is added to every stiffness, so that the waves of an undamped model go outwards.
inline constexpr double floquet_loss = 1e-7;

/// Collective. Enriches the basis until it passes its tests for all of these, and returns whether it does.
bool train_for(PortBasis& basis, const Model& model, const std::vector<FloquetLoad>& loads);

/// The displacements of the ports of bay 0. It does not communicate.
ComplexMatrix floquet_response(const PortBasis& basis, const Model& model, const FloquetLoad& load,
                               double added_loss = floquet_loss);

/// The free waves of the undamped, projected structure with one λ.
struct BlochModes {
  /// ω², ascending, and dω²/dθ for λ = e^{−iθ}.
  RealVector squares, slopes;
  /// A column for each, of unit modal mass: its coordinates, the inertial forces on those, and its ports.
  ComplexMatrix shapes, inertia, ports;
};

/// With the stiffnesses at `hz`. It does not communicate.
BlochModes bloch_modes(const PortBasis& basis, const Model& model, double hz, Complex lambda);

}  // namespace isotrope
