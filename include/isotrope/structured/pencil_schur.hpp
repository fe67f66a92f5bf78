/// The structured Schur forms of the pencils in pencils.hpp, which gives their shapes, errors and cost.
/// The transformations are unitary, so these pencils are not balanced.
#pragma once

#include "isotrope/core/errors.hpp"
#include "isotrope/core/options.hpp"
#include "isotrope/core/results.hpp"

namespace isotrope {

struct PencilSchurOptions {
  double structure_tolerance = default_structure_tolerance;
};

/// `h` = JQᴴJᵀHQ, and `s` = JQᴴJᵀSQ or `z` = UᴴZQ. Each has a zero (2,1) block, an upper triangular (1,1)
/// block and a lower triangular (2,2) block, but for the 2 × 2 diagonal blocks of a real `h`.
template <class Scalar>
struct PencilSchur : Status {
  /// Unitary.
  Matrix<Scalar> q;
  /// Unitary and symplectic. `u` and `z` are empty unless the pencil is factored, and `s` is empty if it is.
  Matrix<Scalar> u;
  Matrix<Scalar> z;
  Matrix<Scalar> s;
  Matrix<Scalar> h;
  /// In an extended form, the number of leading eigenvalues with Re λ < 0. The rest of the (1,1) blocks holds
  /// imaginary and infinite ones.
  Index stable = 0;
  /// The largest error in the equations above, relative to each matrix's Frobenius norm.
  double residual = 0;
};

/// A pencil with imaginary eigenvalues may have no structured Schur form, but its extension to order 4n
/// always has. This is the ordered form of the extension: S or Z becomes E(S) or E(Z), and H becomes
/// −i·E(iH), where E replaces each of the four n × n blocks A by [Re A, −Im A; Im A, Re A]. It has each
/// eigenvalue twice.
PencilSchur<Complex> shh_extended_schur(ConstComplexView s, ConstComplexView h,
                                        const PencilSchurOptions& options = {});
PencilSchur<Complex> shh_factored_extended_schur(ConstComplexView z, ConstComplexView h,
                                                 const PencilSchurOptions& options = {});

/// The real Schur form of a real pencil Nx = μSx in which N is skew-Hamiltonian too. `h` is the form of N.
PencilSchur<double> skew_pencil_schur(ConstRealView s, ConstRealView n,
                                      const PencilSchurOptions& options = {});
PencilSchur<double> skew_pencil_factored_schur(ConstRealView z, ConstRealView n,
                                               const PencilSchurOptions& options = {});

}  // namespace isotrope
