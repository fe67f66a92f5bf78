/// Skew-Hamiltonian/Hamiltonian pencils Hx = λSx, after Benner, Byers, Mehrmann and Xu (1999). With
/// J = [0 I; −I 0], HJ is Hermitian and SJ is skew-Hermitian. The `factored` functions take any Z in place of
/// S = JZᴴJᵀZ, and never form S.
///
/// All matrices are 2n × 2n. Each function takes O(n³) operations and O(n²) memory. It
/// throws InputError for wrong shapes, entries that are not finite, a missing structure or too little memory,
/// and SolveError if the pencil is singular or the iteration does not converge.
#pragma once

#include "isotrope/core/errors.hpp"
#include "isotrope/core/options.hpp"
#include "isotrope/core/results.hpp"

namespace isotrope {

/// The eigenvalues, in exact pairs (λ, −λ̄). Simple imaginary ones lie exactly on the axis. A real pencil is
/// solved at its own order and in real arithmetic, and its eigenvalues come in exact conjugates too. A
/// residual is ‖Hx − λSx‖ / (‖H‖ + |λ|‖S‖) with Frobenius norms, and ‖Z‖² stands for ‖S‖.
Spectrum shh_eigenvalues(ConstRealView s, ConstRealView h, const SpectrumOptions& options = {});
Spectrum shh_eigenvalues(ConstComplexView s, ConstComplexView h, const SpectrumOptions& options = {});
Spectrum shh_factored_eigenvalues(ConstRealView z, ConstRealView h, const SpectrumOptions& options = {});
Spectrum shh_factored_eigenvalues(ConstComplexView z, ConstComplexView h,
                                  const SpectrumOptions& options = {});

/// The right deflating subspace of the finite eigenvalues with Re λ < 0. For the others, pass −H.
Subspace<double> shh_subspace(ConstRealView s, ConstRealView h, const SubspaceOptions& options = {});
Subspace<Complex> shh_subspace(ConstComplexView s, ConstComplexView h, const SubspaceOptions& options = {});
Subspace<double> shh_factored_subspace(ConstRealView z, ConstRealView h, const SubspaceOptions& options = {});
Subspace<Complex> shh_factored_subspace(ConstComplexView z, ConstComplexView h,
                                        const SubspaceOptions& options = {});

}  // namespace isotrope
