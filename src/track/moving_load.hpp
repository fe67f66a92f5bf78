/// What a train does to a smooth track, from the integrals of a `MovingForce`. Calls are collective.
#pragma once

#include "isotrope/track/train.hpp"
#include "track/moving_force.hpp"
#include "track/train.hpp"

namespace isotrope {

/// As a point of a run over frequency, which stores it. `hz` is the passing frequency.
struct SteadyPoint : Status, SteadyState {
  double hz = 0;
};

SteadyPoint steady_state(MovingForce& force, const Model& model, const WheelPath& path, const Train& train);

std::vector<MovingPoint> moving_receptances(MovingForce& force, const Model& model, double speed,
                                            std::span<const double> hz);

}  // namespace isotrope
