/// Reductions of a second matrix beside condensed skew forms, to a product in Hessenberg-triangular form. The
/// matrix is given in the bases that the forms have reached. If the forms accumulate, the product has bases.
#pragma once

#include "isotrope/core/results.hpp"
#include "structured/skew_form.hpp"

namespace isotrope {

/// Algorithms 3 and 5 of Benner, Byers, Mehrmann and Xu (1999): a skew-symmetric N becomes [0 −N21ᵀ; N21 ∗]
/// with N21 upper Hessenberg. Returns N21·X⁻¹, which has each double eigenvalue of Nx = μMx once. Its space 0
/// is the bottom half and its space 1 the top half.
Product<double> reduce_skew_pencil(SkewForm<double> form, const RealMatrix& n);

/// The URV decomposition Q1ᵀKQ2 = [0 K12; K21 ∗], with K21 upper triangular and K12 lower Hessenberg. Returns
/// K12ᵀ·X1⁻¹·K21·X2⁻¹. If the left and the right form are the same M and K is symmetric, its eigenvalues are
/// the squares λ² of those of Kx = λMx. This is Lyu's Algorithm 4, and for real pencils the method of Benner,
/// Sima and Voigt.
template <class Scalar>
Product<Scalar> reduce_urv(SkewForm<Scalar> left, Matrix<Scalar> k, SkewForm<Scalar> right);

}  // namespace isotrope
