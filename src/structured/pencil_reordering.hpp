/// Algorithms 4 and 6 of Benner, Byers, Mehrmann and Xu (1999): the stable eigenvalues of an extended pencil
/// move to the front of its Schur form.
#pragma once

#include "structured/even_pencil.hpp"

namespace isotrope {

struct OrderedForm : Status {
  /// K21·X⁻¹, triangular, with the bases of `ExtendedForm`.
  Product<Complex> product;
  /// The stable eigenvalues of the original pencil. The product starts with twice as many.
  std::vector<Complex> stable;
};

/// For a plain or a factored M of order 2 or more.
template <class Scalar>
OrderedForm ordered_extended_form(const EvenPencil<Scalar>& pencil);

}  // namespace isotrope
