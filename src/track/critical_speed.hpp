/// The least speed at which a constant force drives the undamped track without bound.
///
/// The force drives the waves with ω = βV. Where that line crosses a branch, a wave is radiated, with a
/// finite amplitude. Where it touches one, the wave's energy keeps pace with the force and piles up. So a
/// critical speed is a minimum of ω/β along a branch, at which the group velocity equals it.
///
/// On discrete supports each branch repeats in every Brillouin zone, and is touched at ever lower speeds by
/// ever weaker space harmonics. Those are sleeper-passing resonances, which any damping hides. Only a wave
/// whose main harmonic is the force's counts here.
#pragma once

#include "track/moving_force.hpp"

namespace isotrope {

/// Collective. Nothing if no branch has such a minimum. Warns if the speed has not settled.
std::optional<double> critical_speed(MovingForce& force, const Model& model, Status& status);

}  // namespace isotrope
