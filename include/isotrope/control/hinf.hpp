/// The H∞ norm of a system, and H∞ controllers in continuous time, for double and Complex.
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
  /// Accepts unstable poles off the boundary of stability. The result is then the L∞ norm.
  bool allow_unstable = false;
  /// The system is x(k+1) = Ax(k) + Bu(k), and its gains are those of G(e^{iω}).
  bool discrete = false;
};

struct HinfNorm : Status {
  /// The largest singular value of G(iω) over all ω.
  double norm = 0;
  /// Where it is reached, in rad/s, or in discrete time in radians a step up to π. It may be infinite, and
  /// for a complex system negative.
  double peak = 0;
  /// The eigenvalue problems that it took.
  int levels = 0;
};

/// Throws SolveError if a pole is on the imaginary axis or to the right of it, or in discrete time on the
/// unit circle or outside it.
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
  /// For a singular problem, the relative size of the weights that were added. Otherwise 0.
  double regularization = 0;
};

/// D may be general. If its block from u to z lacks full column rank, or that from w to y full row rank, the
/// problem is singular: small weights are then added, with a warning, and `optimal_gamma` is a bound from
/// above. Throws SolveError, with the reason, if the plant is not stabilisable or not detectable, if one of
/// those two channels has full rank and a zero on the imaginary axis, or if `gamma` is too small.
template <class Scalar>
HinfDesign<Scalar> hinf_design(const StateSpace<Scalar>& plant, const HinfDesignOptions& options);

}  // namespace isotrope
