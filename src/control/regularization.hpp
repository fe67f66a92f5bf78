/// The regular neighbours of a singular H∞ problem, in which some control is free of cost or some measurement
/// free of noise.
///
/// Each control gets an error of its own, or each measurement a disturbance. The closed loop of the plant as
/// given is a block of the closed loop with these. So a controller that meets a level on a neighbour meets it
/// on the plant, and the neighbours' optima fall to the plant's infimum as the weights shrink.
#pragma once

#include <string>

#include "control/state_space.hpp"

namespace isotrope {

template <class Scalar>
class Regularization {
 public:
  explicit Regularization(const RescaledSystem<Scalar>& plant);

  /// How many errors and disturbances are added. Both are 0 for a regular problem.
  [[nodiscard]] Index errors() const { return control_weights_.size(); }
  [[nodiscard]] Index disturbances() const { return noise_weights_.size(); }
  /// What lacks rank, for a message.
  [[nodiscard]] std::string defect() const;

  /// The caller's plant with the new errors and disturbances in front of its own. Each weight is `size` times
  /// the gain of its control to the errors, or of the disturbances to its measurement, at a typical
  /// frequency.
  [[nodiscard]] StateSpace<Scalar> applied_to(const StateSpace<Scalar>& given, double size) const;

 private:
  /// In the caller's units.
  RealVector control_weights_;
  RealVector noise_weights_;
};

}  // namespace isotrope
