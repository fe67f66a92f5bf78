/// The Hamiltonian real Schur form, by the block method of Mehrmann, Schröder and Watkins (2009).
#pragma once

#include <vector>

#include "isotrope/core/errors.hpp"
#include "isotrope/core/options.hpp"
#include "isotrope/core/results.hpp"

namespace isotrope {

/// What to do when the subspace of a block fails the test of invariance or isotropy.
enum class BlockMode {
  /// Decompose the rest of the matrix afresh, or merge the block with the next. The paper's mode 1.
  restart,
  /// First look for a part of the block that passes. The paper's mode 2.
  shrink,
};

struct HamiltonianSchurOptions {
  /// Puts the eigenvalues with Re λ < 0 into T11.
  bool sort = true;
  /// The least number of eigenvalue pairs that are deflated together. 0 chooses it by n.
  Index min_block = 0;
  BlockMode mode = BlockMode::shrink;
  /// These three are as in SubspaceOptions.
  bool limiting = false;
  bool balance = true;
  double structure_tolerance = default_structure_tolerance;
};

/// HQ = QT with Q orthogonal and symplectic, T11 quasi-triangular, and
///
///         [ T11  T12   G11    G12  ]
///     T = [  0   T22   G12ᵀ   G22  ]
///         [  0    0   −T11ᵀ    0   ]
///         [  0   C22  −T12ᵀ  −T22ᵀ ].
struct HamiltonianSchur : Status {
  /// Both 2n × 2n.
  RealMatrix q;
  RealMatrix t;
  /// The eigenvalues of T11. If balancing helped, they are more accurate than the diagonal of T.
  std::vector<Complex> values;
  /// Twice the order of T22, the part that is left on or near the imaginary axis: 0 for a full form.
  Index unresolved = 0;
  /// How many eigenvalues are on the axis, to within rounding errors. With `limiting`, some or all of them
  /// may have been resolved.
  Index imaginary = 0;
  /// An estimate of ‖HQ − QT‖ / ‖H‖ with Frobenius norms.
  double residual = 0;
  /// The sizes of the blocks in the order of their deflation, and the URV decompositions that it took.
  std::vector<Index> blocks;
  int decompositions = 0;
};

/// H is 2n × 2n with (HJ)ᵀ = HJ and J = [0 I; −I 0]. Throws InputError for a wrong shape, entries that are
/// not finite, a missing structure or too little memory, and SolveError if an iteration does not converge.
/// Takes O(n³) operations and O(n²) memory.
HamiltonianSchur hamiltonian_schur(ConstRealView h, const HamiltonianSchurOptions& options = {});

}  // namespace isotrope
