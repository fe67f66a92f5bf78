/// The one interface to sparse direct solvers. UMFPACK, MUMPS and our own Cholesky factorisation stand behind
/// it. All calls are collective.
#pragma once

#include <memory>
#include <vector>

#include "isotrope/sparse/solver.hpp"
#include "sparse/layout.hpp"
#include "sparse/row_blocks.hpp"

namespace isotrope {

enum class SystemKind {
  general,
  /// A = Aᵀ, and only one triangle is listed.
  symmetric,
  /// The same, real, and factorised without pivoting.
  definite
};

/// A factor that is rounded to single precision takes half the memory, and its solves keep some five digits.
/// Only our own Cholesky factorisation rounds.
enum class FactorStorage { exact, rounded_if_large, rounded };
/// A factor is large if it takes this much of a rank's memory.
inline constexpr double large_factor_share = 0.25;

/// What stays the same from one factorisation to the next.
struct Sparsity {
  /// Of the right-hand sides and the solutions.
  Layout layout;
  SystemKind symmetry = SystemKind::general;
  /// This rank's entries. Any rank may hold any, and repeated ones add up.
  std::vector<Row> row = {};
  std::vector<Row> column = {};
  /// When each row is eliminated. Empty if the rows are in that order already.
  std::vector<Row> position = {};
  /// So many last rows are not eliminated, but leave a Schur complement. For symmetric matrices.
  Row kept = 0;
  /// Whether `negative_pivots` will be asked. For real symmetric matrices and MUMPS.
  bool inertia = false;
  FactorStorage storage = FactorStorage::exact;
};

template <class Scalar>
class Factorization {
 public:
  virtual ~Factorization() = default;

  /// Takes one value for each entry. Later calls reuse what they can of the first one's analysis.
  /// Returns false if the matrix is singular, or is not definite though it should be. Throws SolveError, with
  /// an estimate, if memory runs out.
  [[nodiscard]] virtual bool factorize(std::vector<Scalar> values) = 0;

  /// A⁻¹B, or A⁻ᵀB with the plain transpose. Rows that are kept count as fixed: they are ignored, and come
  /// back as 0.
  [[nodiscard]] virtual Matrix<Scalar> solve(Matrix<Scalar> b, bool transposed) = 0;

  /// Fills in the other rows of `u`, which are 0, so that its kept rows put no force on them. Returns false
  /// if this solver has no shorter way than `solve`.
  [[nodiscard]] virtual bool extend(Matrix<Scalar>& /*u*/) { return false; }

  /// Hands over the Schur complement of the last factorisation. MUMPS has it whole, in one block on the root.
  [[nodiscard]] virtual RowBlocks<Scalar> take_schur_complement() { return {}; }
  [[nodiscard]] virtual bool rounded() const { return false; }
  [[nodiscard]] virtual Index negative_pivots() const { return 0; }
};

template <class Scalar>
std::unique_ptr<Factorization<Scalar>> make_umfpack(Sparsity sparsity);
template <class Scalar>
std::unique_ptr<Factorization<Scalar>> make_mumps(Sparsity sparsity);

/// For a definite matrix whose rows are in the order of elimination.
std::unique_ptr<Factorization<double>> make_cholesky(Sparsity sparsity);

/// Throws InputError if UMFPACK is asked for, and the build has none.
template <class Scalar>
std::unique_ptr<Factorization<Scalar>> make_factorization(Sparsity sparsity, SparseSolver solver);

}  // namespace isotrope
