/// The structure-preserving methods themselves, without balancing, deflation or refinement.
#pragma once

#include "core/views.hpp"
#include "kernels/periodic_schur.hpp"
#include "structured/palindromic/quadratic.hpp"

namespace isotrope::palindromic {

/// SA_I, for σ = 1.
Pairs patel_pairs(const Quadratic& problem, const PeriodicOptions& options);

/// SA_II, for σ = 1. Its linearisation is singular if `avoided`, which is 1 or −1, is an eigenvalue.
Pairs urv_pairs(const Quadratic& problem, double avoided, const PeriodicOptions& options);

/// For σ = −1. At odd order, the eigenvalues 1 and −1 that the structure forces are left out.
Pairs anti_palindromic_pairs(const Quadratic& problem, const PeriodicOptions& options);

/// The positions of the eigenvalues that a double can hold. Throws SolveError at a 0/0.
std::vector<Index> finite_positions(const ProductEigenvalues& values);

/// For a Hermitian problem, by the Cayley transform to an even pencil. Unless the deflation was `complete`,
/// the face still has zero and infinite eigenvalues, which are left out.
Pairs hermitian_pairs(const Quadratic& problem, bool complete);

}  // namespace isotrope::palindromic
