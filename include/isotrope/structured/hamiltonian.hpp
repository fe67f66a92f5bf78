/// Hamiltonian matrices and pencils, and symplectic pencils. J = [0 I; −I 0], and all matrices are 2n × 2n.
///
/// Each function takes O(n³) operations and O(n²) memory. It throws InputError for wrong shapes, entries that
/// are not finite, a missing structure or too little memory, and SolveError if a pencil is singular or the
/// iteration does not converge. A residual is ‖Ax − λEx‖ / (‖A‖ + |λ|‖E‖) with Frobenius norms, and
/// ‖Hx − λx‖ / ‖H‖ for a matrix.
#pragma once

#include "isotrope/core/errors.hpp"
#include "isotrope/core/options.hpp"
#include "isotrope/core/results.hpp"

namespace isotrope {

/// Hx = λx with (HJ)ᴴ = HJ, in exact pairs (λ, −λ̄). For a real H each λ is followed by −λ. Simple imaginary
/// eigenvalues have a real part of exactly 0.
Spectrum hamiltonian_eigenvalues(ConstRealView h, const SpectrumOptions& options = {});
Spectrum hamiltonian_eigenvalues(ConstComplexView h, const SpectrumOptions& options = {});

/// The invariant subspace of the eigenvalues with Re λ < 0. It is isotropic: XᴴJX = 0. `converged` is false
/// if some eigenvalues are off the axis, and yet too near to it to be separated.
Subspace<double> hamiltonian_subspace(ConstRealView h, const SubspaceOptions& options = {});
Subspace<Complex> hamiltonian_subspace(ConstComplexView h, const SubspaceOptions& options = {});

/// Ax = λEx with EJAᵀ = −AJEᵀ, in pairs (λ, −λ). E may be singular.
Spectrum hamiltonian_pencil_eigenvalues(ConstRealView a, ConstRealView e,
                                        const SpectrumOptions& options = {});

/// Ax = λEx with EJEᵀ = AJAᵀ. Each λ with |λ| ≤ 1 is followed by 1/λ. Zero eigenvalues are left out: they
/// are as many as the infinite ones.
Spectrum symplectic_eigenvalues(ConstRealView a, ConstRealView e, const SpectrumOptions& options = {});

}  // namespace isotrope
