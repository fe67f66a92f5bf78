/// The checks of dense input, and products with J = [0 I; −I 0]. A check throws InputError, and `name` is
/// what its message calls the matrix.
#pragma once

#include <string_view>

#include "core/views.hpp"
#include "isotrope/core/options.hpp"
#include "isotrope/core/types.hpp"

namespace isotrope {

enum class Structure {
  symmetric,         ///< Aᵀ = A, complex matrices too.
  skew_symmetric,    ///< Aᵀ = −A, complex matrices too.
  hermitian,         ///< Aᴴ = A.
  skew_hermitian,    ///< Aᴴ = −A.
  hamiltonian,       ///< (AJ)ᴴ = AJ.
  skew_hamiltonian,  ///< (AJ)ᴴ = −AJ.
};

/// The size of any matrix, which converts to it.
struct Shape {
  Index rows = 0;
  Index columns = 0;

  Shape(Index row_count, Index column_count) : rows(row_count), columns(column_count) {}
  template <class Derived>
  Shape(const Eigen::EigenBase<Derived>& a) : rows(a.rows()), columns(a.cols()) {}
  bool operator==(const Shape&) const = default;
};

void require_square(Shape a, std::string_view name);
/// Square, and of even order.
void require_even_order(Shape a, std::string_view name);
void require_same_size(Shape a, std::string_view a_name, Shape b, std::string_view b_name);
/// `reason` ends the message, as in "to match A and B".
void require_size(Shape a, std::string_view name, Shape expected, std::string_view reason);

void require_finite(ConstRealView a, std::string_view name);
void require_finite(ConstComplexView a, std::string_view name);

/// Checks that `a` is finite, square, of even order if J is involved, and has the structure up to `tolerance`
/// times its largest entry. Returns the nearest matrix that has the structure exactly.
RealMatrix require_structure(ConstRealView a, Structure structure, std::string_view name, double tolerance);
ComplexMatrix require_structure(ConstComplexView a, Structure structure, std::string_view name,
                                double tolerance);

/// Replaces `a` by the nearest matrix that has the structure exactly. Checks nothing.
void impose_structure(RealView a, Structure structure);
void impose_structure(ComplexView a, Structure structure);

/// The worst violation of a structure.
struct Defect {
  double size = 0;
  /// What `size` is measured against: the largest entry, as a rule.
  double scale = 0;
  /// From 0.
  Index row = 0;
  Index column = 0;
};

/// The largest entry of `residual`, a matrix that the structure would make zero.
Defect largest_defect(ConstRealView residual, double scale);
Defect largest_defect(ConstComplexView residual, double scale);

/// Throws if the defect exceeds `tolerance` times its scale, or the tolerance is no number from 0 up. The
/// message opens with `complaint`, as in "K.mtx is not symmetric", and gives the size, the place and the
/// option that allows more.
void require_small(const Defect& defect, std::string_view complaint, double tolerance);

/// Throws SolveError for a "pencil" or a "problem" whose determinant vanishes for every λ.
[[noreturn]] void refuse_singular(std::string_view what);

/// J of order 2n.
RealMatrix unit_j(Index n);

/// JA. As Jᵀ = −J, the product with Jᵀ is its negative.
template <class Derived>
Matrix<typename Derived::Scalar> j_times(const Eigen::MatrixBase<Derived>& a) {
  const auto& value = a.eval();
  const Index n = a.rows() / 2;
  Matrix<typename Derived::Scalar> result(a.rows(), a.cols());
  result.topRows(n) = value.bottomRows(n);
  result.bottomRows(n) = -value.topRows(n);
  return result;
}

/// AJ.
template <class Derived>
Matrix<typename Derived::Scalar> times_j(const Eigen::MatrixBase<Derived>& a) {
  const auto& value = a.eval();
  const Index n = a.cols() / 2;
  Matrix<typename Derived::Scalar> result(a.rows(), a.cols());
  result.leftCols(n) = -value.rightCols(n);
  result.rightCols(n) = value.leftCols(n);
  return result;
}

}  // namespace isotrope
