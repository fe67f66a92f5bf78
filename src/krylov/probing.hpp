/// What the solvers on the caller's functions share: random products stand in for the entries of a matrix.
/// All calls are collective, and throw InputError on every rank or on none.
#pragma once

#include <functional>
#include <limits>
#include <string_view>

#include <fmt/core.h>

#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "sparse/layout.hpp"

namespace isotrope {

/// The proof that no pair is missing takes the solves for exact. Refinement makes up for so much.
inline constexpr double largest_solve_error = 1e-10;

inline Layout operator_layout(Index rows, const Comm& comm) {
  const double order = comm.sum(static_cast<double>(rows));
  comm.agree([&] {
    if (rows < 0 || order < 1 || order > std::numeric_limits<Row>::max())
      throw InputError(fmt::format("the operator has {} rows on rank {}, and must have 1 to 2^31 − 1 in all",
                                   rows, comm.rank()));
  });
  return Layout::with_own_size(comm, static_cast<Row>(rows));
}

/// An X with ‖AX‖ ≈ ‖A‖ in the Frobenius norm: to some 20 per cent, even for a matrix of rank 1.
inline ComplexMatrix probes_for(const Layout& layout) {
  constexpr Index count = 16;
  if (layout.order() <= count) return layout.identity();
  return layout.random<Complex>(count, 1) / std::sqrt(2.0 * count);
}

inline ComplexMatrix checked_product(const Comm& comm,
                                     const std::function<ComplexMatrix(ConstComplexView)>& times,
                                     ConstComplexView x, std::string_view name) {
  ComplexMatrix y = times(x);
  comm.agree([&] {
    require_size(y, fmt::format("the result of {}", name), x, "like its argument");
    if (x.allFinite()) require_finite(y, fmt::format("the result of {}", name));
  });
  return y;
}

/// If Y = AX and Z = AᵀX, then XᵀY is the transpose of XᵀZ.
inline void require_transposes(const Comm& comm, const ComplexMatrix& x, const ComplexMatrix& y,
                               const ComplexMatrix& z, std::string_view complaint, double tolerance) {
  const double defect = summed<Complex>(comm, x.transpose() * y - z.transpose() * x).norm();
  const double size = std::max(column_norms(comm, y).norm(), column_norms(comm, z).norm());
  if (!(defect <= (tolerance + 10 * epsilon) * size))
    throw InputError(fmt::format("{}: the relative defect is about {:.1e}, where {:g} is allowed", complaint,
                                 defect / size, tolerance));
}

}  // namespace isotrope
