#include "sparse/factorization.hpp"

#include "isotrope/core/errors.hpp"

namespace isotrope {

template <class Scalar>
std::unique_ptr<Factorization<Scalar>> make_factorization(Sparsity sparsity, SparseSolver solver) {
  if constexpr (!is_complex<Scalar>) {
    const bool ours = solver == SparseSolver::automatic ||
                      (ISOTROPE_UMFPACK && solver == SparseSolver::umfpack && sparsity.kept > 0);
    if (ours && sparsity.symmetry == SystemKind::definite && sparsity.position.empty())
      return make_cholesky(std::move(sparsity));
  }
#if ISOTROPE_UMFPACK
  const bool plain = sparsity.layout.comm().size() == 1 && sparsity.symmetry == SystemKind::general;
  const bool wanted = solver == SparseSolver::umfpack || (solver == SparseSolver::automatic && plain);
  if (wanted && sparsity.kept == 0 && !sparsity.inertia) return make_umfpack<Scalar>(std::move(sparsity));
#else
  if (solver == SparseSolver::umfpack)
    throw InputError("this Isotrope was built without UMFPACK: choose MUMPS");
#endif
  return make_mumps<Scalar>(std::move(sparsity));
}

template std::unique_ptr<Factorization<double>> make_factorization(Sparsity, SparseSolver);
template std::unique_ptr<Factorization<Complex>> make_factorization(Sparsity, SparseSolver);

}  // namespace isotrope
