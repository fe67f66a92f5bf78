/// Products in place with a small square matrix, as when the transformations gathered in a window on the
/// diagonal reach the rest of a matrix. BLAS has no such product: it needs a copy, and packs both factors.
#pragma once

#include "core/scalars.hpp"
#include "core/views.hpp"

namespace isotrope {

/// A ← A·Z.
void transform_columns(RealView a, const RealMatrix& z);

/// A ← Zᵀ·A.
void transform_rows(RealView a, const RealMatrix& z);

}  // namespace isotrope
