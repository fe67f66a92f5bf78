/// The stable deflating subspace of a real even pencil, in real arithmetic and with one Lyapunov equation.
#pragma once

#include "structured/even_pencil.hpp"

namespace isotrope {

/// An orthonormal basis, for a plain M and a `form` with half its eigenvalues stable. It is empty if the
/// method fails. Eigenvalues near the axis or near infinity cost it digits, so its residual must be checked.
RealMatrix real_stable_basis(const EvenPencil<double>& pencil, const ExtendedForm& form);

}  // namespace isotrope
