/// The eigenvalues of a lossless dissipative Hamiltonian system Eẋ = BAx, after Lyu (2022).
#pragma once

#include "isotrope/core/errors.hpp"
#include "isotrope/core/options.hpp"
#include "isotrope/core/results.hpp"

namespace isotrope {

/// The eigenvalues of BAx = λEx, in exact pairs (λ, −λ). The matrices are 2n × 2n with Bᵀ = −B and AᵀE = EᵀA:
/// plain transposes, for complex entries too. Any of them may be singular. Real data stays in real
/// arithmetic, and its simple imaginary eigenvalues lie exactly on the axis. A residual is
/// ‖BAx − λEx‖ / (‖B‖‖A‖ + |λ|‖E‖) with Frobenius norms.
///
/// Throws InputError for wrong shapes, entries that are not finite, a missing structure or too little memory,
/// and SolveError if the pencil is singular or the iteration does not converge. Takes O(n³) operations and
/// O(n²) memory.
Spectrum lossless_eigenvalues(ConstRealView b, ConstRealView a, ConstRealView e,
                              const SpectrumOptions& options = {});
Spectrum lossless_eigenvalues(ConstComplexView b, ConstComplexView a, ConstComplexView e,
                              const SpectrumOptions& options = {});

}  // namespace isotrope
