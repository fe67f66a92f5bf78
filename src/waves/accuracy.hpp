/// What a sweep promises of each wave, on either path.
#pragma once

#include <algorithm>

#include <fmt/core.h>

#include "isotrope/core/errors.hpp"
#include "krylov/refinement.hpp"

namespace isotrope {

/// Below this, λ is judged as if it had this size: such a wave is gone within one bay.
inline constexpr double wave_floor = 1e-3;
/// Refinement takes a factorisation, so a sweep spends it only on a wave that comes near the promised
/// residual.
inline constexpr Accuracy wave_accuracy{wave_floor, accepted_residual / 10};

/// Throws InputError unless a sweep or a response can take this tolerance.
inline void require_tolerance(double tolerance) {
  if (!(tolerance >= 1e-8 && tolerance <= 1e-2))
    throw InputError(fmt::format("the tolerance is {:g}, but must lie between 1e-8 and 0.01", tolerance));
}

struct WaveTolerance {
  /// The error that λ may have, relative to its size.
  double error = accepted_error;
  /// Take each residual with the full matrices, instead of bounding it by a sketch.
  bool exact_residuals = false;

  [[nodiscard]] double error_at(Complex lambda) const {
    return error * std::max(std::abs(lambda), wave_floor);
  }
  [[nodiscard]] double residual() const { return std::max(error * error, accepted_residual); }
};

}  // namespace isotrope
