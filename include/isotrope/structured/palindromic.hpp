/// All eigenvalues of dense palindromic quadratic problems, in exact pairs (λ, 1/λ) or (λ, 1/λ̄).
#pragma once

#include "isotrope/core/errors.hpp"
#include "isotrope/core/options.hpp"
#include "isotrope/core/results.hpp"

namespace isotrope {

/// The two structure-preserving algorithms of Huang, Lin and Qian (2008).
enum class PalindromicMethod {
  /// Patel's reduction of the (S + S⁻¹)-transform, then QZ.
  sa1,
  /// The URV decomposition of a palindromic linearisation, then periodic QZ. Slower.
  sa2
};

struct PalindromicOptions {
  PalindromicMethod method = PalindromicMethod::sa1;
  /// Right eigenvectors and their residuals as well.
  bool vectors = false;
  /// Scale rows and columns alike, by powers of 2.
  bool balance = true;
  /// Refine each pair whose residual or estimated error asks for it. This computes vectors in any case.
  bool refine = true;

  double structure_tolerance = default_structure_tolerance;
};

/// The finite, nonzero eigenvalues of (λ²A1ᵀ + λA0 + A1)x = 0, where A0 = A0ᵀ and A1 are n × n. The zero and
/// infinite eigenvalues that a singular A1 brings are deflated first, and counted.
///
/// Throws InputError for wrong shapes, entries that are not finite, a wrong symmetry or too little memory,
/// and SolveError if the determinant vanishes for every λ. Takes O(n³) operations and O(n²) memory, and one
/// more LU factorisation for each step of refinement.
ReciprocalSpectrum palindromic_eigenvalues(ConstComplexView a0, ConstComplexView a1,
                                           const PalindromicOptions& options = {});

struct AntiPalindromicSpectrum : ReciprocalSpectrum {
  /// At odd order the eigenvalues 1 and −1, each of which is its own reciprocal. Empty at even order.
  Spectrum forced;
};

/// The same for (λ²A1ᵀ + λA0 − A1)x = 0 with A0 = −A0ᵀ. The method is always the URV decomposition.
AntiPalindromicSpectrum anti_palindromic_eigenvalues(ConstComplexView a0, ConstComplexView a1,
                                                     const PalindromicOptions& options = {});

/// The same for (λ²A1ᴴ + λA0 + A1)x = 0 with A0 = A0ᴴ. The values on the unit circle come first, and lie on
/// it to one rounding. Each of the others is followed by 1/λ̄. The method is always the Cayley transform.
Spectrum hermitian_palindromic_eigenvalues(ConstComplexView a0, ConstComplexView a1,
                                           const PalindromicOptions& options = {});

}  // namespace isotrope
