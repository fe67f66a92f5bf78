/// The dense problems as formal products, and the balancing that keeps the structure of each.
#pragma once

#include <string_view>

#include "kernels/balancing.hpp"
#include "kernels/periodic_schur.hpp"

namespace isotrope {

/// The factors of each kind, and how they may be scaled.
enum class ProblemKind {
  hamiltonian,         ///< H, by a symplectic similarity.
  hamiltonian_pencil,  ///< A·E⁻¹: the rows freely, the columns symplectically.
  symplectic_pencil,   ///< The same, where the ratio of ‖A‖ to ‖E‖ matters.
  even,                ///< K·M⁻¹ with K Hermitian and M skew-Hermitian, by a congruence.
  even_factored,       ///< K·Z⁻¹·(JZ)⁻ᴴ, and the rows of Z symplectically.
  lossless,            ///< B·A·E⁻¹: B by a congruence, and the columns of A and E freely.
  product              ///< Any, and each space freely.
};

template <class Scalar>
using Factors = std::vector<Factor<Scalar>>;

/// The exponents of the rows and of the columns of each factor.
struct Units {
  std::vector<Exponents> rows;
  std::vector<Exponents> columns;
  /// False if all are 0.
  bool changed = false;
};

/// Without `balance`, the units as given.
template <class Scalar>
Units balanced_units(ProblemKind kind, const Factors<Scalar>& factors, bool balance);

/// A problem in other units, with the largest entry of each factor about 1.
template <class Scalar>
struct ScaledProblem {
  Factors<Scalar> factors;
  /// λ is 2^exponent times an eigenvalue of `factors`.
  int exponent = 0;

  ScaledProblem(Factors<Scalar> given, const Units& units);
  /// In the units as given.
  explicit ScaledProblem(Factors<Scalar> given);
};

/// A check against the largest entry misses a defect among the small ones, as beside a penalty spring. This
/// throws InputError if `given` differs from the `structured` matrix in balanced units.
template <class Scalar>
void require_structure_in_units(ConstView<Scalar> given, Matrix<Scalar> structured, const Exponents& rows,
                                const Exponents& columns, std::string_view complaint, double tolerance);

}  // namespace isotrope
