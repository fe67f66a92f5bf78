/// A cheap test of all eigenvalues of a product at once: whether rounding errors may have cost any of them
/// half its digits or more.
///
/// A structured method leaves a Hessenberg-triangular product whose factors are exact up to a few ε in norm.
/// The factors get another such perturbation, at random, and Hyman's method evaluates the determinant f(z) of
/// the result in O(n²) operations. If no eigenvalue μ has moved, f(z)/∏(z − μ) is constant. It is sampled
/// right beside each μ, where a move of δ changes it by δ/(z − μ). This needs no eigenvectors, and holds for
/// clusters and Jordan blocks as it does for simple eigenvalues.
#pragma once

#include "kernels/periodic_schur.hpp"

namespace isotrope {

/// `values` are those of the Hessenberg-triangular `factors`. True if a finite one moves by more than about
/// 10⁻⁷ of its size, or is zero. Takes some 2kn³ real operations for k real factors, in matrix products.
/// A `gain` above 1 makes the test so many times stricter.
template <class Scalar>
bool is_sensitive(std::vector<Factor<Scalar>> factors, const ProductEigenvalues& values, double gain = 1);

}  // namespace isotrope
