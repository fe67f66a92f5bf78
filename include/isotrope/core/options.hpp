/// The options that several solvers share. Give them by name, in the order in which they are declared:
/// `{.vectors = true}`. The program's flag for `structure_tolerance` is --structure-tolerance, and so on.
#pragma once

namespace isotrope {

/// How far an entry may be from what its matrix's structure demands, relative to the matrix's entries. This
/// admits the rounding errors of a few matrix products, and data saved with 13 digits or more.
inline constexpr double default_structure_tolerance = 1e-12;

struct SpectrumOptions {
  /// Right eigenvectors and their residuals as well.
  bool vectors = false;
  /// Lets the solver scale rows and columns by powers of 2, in a way that keeps the structure.
  bool balance = true;
  double structure_tolerance = default_structure_tolerance;
  /// An error estimate for every eigenvalue, at a few times the cost. Without it, a cheap check still warns
  /// of eigenvalues with fewer than five correct digits.
  bool error_estimates = false;
};

struct SubspaceOptions {
  /// For a real Hamiltonian matrix only. Also shares out the eigenvalues on the imaginary axis, where a
  /// perturbation at rounding level moves all of them off it. This leads to the limiting solution of a
  /// Riccati equation.
  bool limiting = false;
  /// As in SpectrumOptions. The subspace is still that of the problem as given.
  bool balance = true;
  double structure_tolerance = default_structure_tolerance;
};

}  // namespace isotrope
