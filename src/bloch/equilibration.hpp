/// Symmetric diagonal (Jacobi) scaling D^(−1/2)·Z·D^(−1/2), so that no test of convergence depends on the
/// units of the unknowns. An entry of D is called the size of its unknown. See docs/theory.md, "Norms without
/// units".
#pragma once

#include "bloch/model.hpp"

namespace isotrope {

/// Collective. For each local row, the diagonal of Σ |weight|·|term| at this frequency, with that of both
/// faces on either. If an unknown is multiplied by t, its size is divided by t², so √size·u and force/√size
/// have no unit of their own. A Lagrange multiplier has no diagonal, and gets that of its Schur complement.
RealVector unknown_sizes(const Model& model, double hz);

/// The powers of 2 near 1/√size, which scale without rounding.
RealVector equilibrating_scale(const RealVector& sizes);

/// Collective. diag(scale)·Z·diag(scale) for these weights of the terms.
void add_up_scaled(const Terms& terms, const ComplexVector& weights, const RealVector& scale,
                   SparseMatrix& z);

}  // namespace isotrope
