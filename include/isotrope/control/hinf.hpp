/// The H∞ norm of a continuous-time system, and H∞ controllers, for double and Complex.
///
/// Both functions throw InputError for wrong shapes, entries that are not finite or too little memory. Each
/// step of their iterations takes O(N³) operations and O(N²) memory, where N counts states, inputs and
/// outputs.
#pragma once

#include <optional>

#include "isotrope/core/errors.hpp"
#include "isotrope/core/results.hpp"

namespace isotrope {

/// ẋ = Ax + Bu, y = Cx + Du, with the transfer function G(s) = C(sI − A)⁻¹B + D.
template <class Scalar>
struct StateSpace {
  Matrix<Scalar> a;  ///< n × n.
  Matrix<Scalar> b;  ///< n × m.
  Matrix<Scalar> c;  ///< p × n.
  Matrix<Scalar> d;  ///< p × m.
};

struct HinfNormOptions {
  /// No gain exceeds the result by more than this part of it.
  double tolerance = 1e-10;
  /// Accepts poles to the right of the axis. The result is then the L∞ norm.
  bool allow_unstable = false;
};

struct HinfNorm : Status {
  /// The largest singular value of G(iω) over all ω.
  double norm = 0;
  /// Where it is reached, in rad/s. It may be infinite, and for a complex system negative.
  double peak = 0;
  /// The eigenvalue problems that it took.
  int levels = 0;
};

/// Throws SolveError if a pole is on the imaginary axis or to the right of it.
template <class Scalar>
HinfNorm hinf_norm(const StateSpace<Scalar>& system, const HinfNormOptions& options = {});

struct HinfDesignOptions {
  /// The last so many inputs are the controls u, and the others the disturbances w.
  Index controls = 0;
  /// The last so many outputs are the measurements y, and the others the errors z.
  Index measurements = 0;
  /// The level to design for. By default 0.1% above the optimum, or more if rounding demands it.
  std::optional<double> gamma = {};
  /// The relative width to which the optimal level is bracketed.
  double tolerance = 1e-10;
};

template <class Scalar>
struct HinfDesign : Status {
  /// The central controller u = Ky. It has the plant's order, or less very near the optimum.
  StateSpace<Scalar> controller;
  /// The level that the controller meets.
  double gamma = 0;
  /// The upper end of the bracket of the least level that any controller meets. 0, with a warning, if every
  /// level is met.
  double optimal_gamma = 0;
  /// The H∞ norm from w to z with the loop closed, measured afterwards.
  double closed_loop_norm = 0;
  /// The levels that were tried.
  int levels = 0;
};

/// D may be general, but its block from u to z needs full column rank and that from w to y full row rank.
/// Throws SolveError, with the reason, if they have not, if the plant is not stabilisable or not detectable,
/// if one of those two channels has a zero on the imaginary axis, or if `gamma` is too small.
template <class Scalar>
HinfDesign<Scalar> hinf_design(const StateSpace<Scalar>& plant, const HinfDesignOptions& options);

}  // namespace isotrope
