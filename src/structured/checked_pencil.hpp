/// The input of the pencil solvers, checked.
#pragma once

#include "core/limits.hpp"
#include "core/structure.hpp"
#include "structured/even_pencil.hpp"

namespace isotrope {

/// The peak memory, in real matrices of the pencil's order.
inline constexpr double copies_for_eigenvalues = 40;
inline constexpr double copies_for_subspaces = 100;

/// S or Z, and the second matrix, each with its structure exactly.
template <class Scalar>
struct CheckedPencil {
  Matrix<Scalar> first;
  Matrix<Scalar> second;

  CheckedPencil(SkewPart part, ConstView<Scalar> s, ConstView<Scalar> h, double tolerance, double copies,
                Structure structure = Structure::hamiltonian) {
    const std::string_view name = structure == Structure::hamiltonian ? "H" : "N";
    require_memory(copies * sizeof(double) * static_cast<double>(h.size()), "this pencil");
    second = require_structure(h, structure, name, tolerance);
    if (part == SkewPart::unit) return;
    require_same_size(s, part == SkewPart::plain ? "S" : "Z", h, name);
    if (part == SkewPart::factored) require_finite(s, "Z");
    first = part == SkewPart::plain ? require_structure(s, Structure::skew_hamiltonian, "S", tolerance)
                                    : Matrix<Scalar>(s);
  }
};

}  // namespace isotrope
