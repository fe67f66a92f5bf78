/// All eigenvalues of a product of matrices and inverses, by the periodic QZ algorithm.
#pragma once

#include <vector>

#include "isotrope/core/errors.hpp"
#include "isotrope/core/results.hpp"

namespace isotrope {

struct ProductOptions {
  /// The exponent of each factor, 1 or −1. Empty means all 1.
  std::vector<int> signs = {};
  /// Right eigenvectors and their residuals as well.
  bool vectors = false;
  /// Scale rows and columns by powers of 2, where that evens out their sizes.
  bool balance = true;
  /// As in SpectrumOptions.
  bool error_estimates = false;
};

/// The finite eigenvalues, largest first. A residual is the largest relative change of a factor that makes
/// the value and its vector exact.
struct ProductSpectrum : Spectrum {
  /// values[i] = mantissas[i]·2^powers[i], which holds even where values[i] overflows or underflows.
  std::vector<Complex> mantissas;
  std::vector<int> powers;
};

/// The eigenvalues of A1^s1 ⋯ Ak^sk for k ≥ 1 factors of size n × n, any of which may be singular. Neither
/// the product nor an inverse is formed, and the result is exact for factors that each differ by a rounding
/// error. Real factors give exactly conjugate pairs.
///
/// Throws InputError for wrong shapes or signs, entries that are not finite or too little memory, and
/// SolveError if an eigenvalue is 0/0, as in a singular pencil. Takes O(kn³) operations and O(kn²) memory.
ProductSpectrum product_eigenvalues(const std::vector<RealMatrix>& factors,
                                    const ProductOptions& options = {});
ProductSpectrum product_eigenvalues(const std::vector<ComplexMatrix>& factors,
                                    const ProductOptions& options = {});

}  // namespace isotrope
