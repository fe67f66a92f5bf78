/// The restart loop of TSHIRA, GTSHIRA and SHIRA. It finds the best eigenvalues, locks them, and goes on from
/// fresh vectors until it can show that no better one is left. That also finds each copy of a repeated one.
#pragma once

#include <functional>

#include "isotrope/krylov/palindromic.hpp"
#include "krylov/arnoldi.hpp"

namespace isotrope {

/// What makes an eigenvalue θ of the pencil good: a small |w|, where θ is an analytic function of w.
struct Target {
  std::function<Complex(Complex)> w_of_theta;
  std::function<Complex(Complex)> theta_of_w;
  /// No |w| is smaller.
  double least = 0;
};

template <class Scalar>
struct SearchOptions {
  Index count = 1;
  int max_restarts = 0;
  /// Steps between two looks at the Ritz values. More than 1 pays where a step is cheaper than a look.
  Index stride = 1;
  /// The result of a like search, or empty.
  Vector<Scalar> start = {};
  /// As in PairsOptions.
  double tolerance = PairsOptions().tolerance;
  std::function<void(const PairsProgress&)> monitor = {};
};

template <class Scalar>
struct Found {
  /// Best first. Fewer than were asked for if the pencil has no more, or the search gave up.
  std::vector<Complex> values;
  ComplexMatrix vectors;
  /// Whether no better eigenvalue can be missing.
  bool complete = false;
  int restarts = 0;
  Vector<Scalar> next_start;
};

template <class Scalar>
Found<Scalar> search(SkewHamiltonianPencil<Scalar> pencil, const Target& target,
                     const SearchOptions<Scalar>& options);

/// A solver gives up after so many shifts at which the problem is singular, or nearly.
inline constexpr int most_shifts = 5;
/// The first move away from a singular shift, relative to its size. Each further one is ten times as long.
inline constexpr double first_shift_move = 1e-3;

/// The distance in θ⁻¹ by which a shift should move, because it lies so near one eigenvalue that
/// the others lose digits, or 0. `scale` is the size of the shift.
double move_needed(const std::vector<Complex>& values, double scale);

}  // namespace isotrope
