/// All eigenvalues of a dense gyroscopic problem. isotrope/krylov/tpetra.hpp finds a few of a sparse one.
#pragma once

#include "isotrope/core/errors.hpp"
#include "isotrope/core/options.hpp"
#include "isotrope/core/results.hpp"

namespace isotrope {

/// (λ²M + λG + K)x = 0 for n × n matrices, with M and K symmetric and G skew, in exact pairs (λ, −λ). Simple
/// imaginary eigenvalues lie exactly on the axis. A residual is ‖(λ²M + λG + K)x‖ / (|λ|²‖M‖ + |λ|‖G‖ + ‖K‖)
/// with Frobenius norms. Any of the matrices may be singular. If M is semidefinite and K definite, all
/// eigenvalues lie on the axis.
///
/// Throws InputError for wrong shapes, entries that are not finite, a wrong symmetry or too little memory,
/// and SolveError if the determinant vanishes for every λ. Takes O(n³) operations and O(n²) memory.
Spectrum gyroscopic_eigenvalues(ConstRealView m, ConstRealView g, ConstRealView k,
                                const SpectrumOptions& options = {});

}  // namespace isotrope
