/// The Krylov solvers on a SparseInput.
#include "bloch/sparse_pairs.hpp"
#include "core/counting.hpp"
#include "isotrope/krylov/sparse.hpp"
#include "krylov/shira.hpp"
#include "sparse/share.hpp"
#include "sparse/start.hpp"

namespace isotrope {
namespace {

/// The rows of the vectors that this rank returns.
std::vector<Row> returned_rows(const Entries& a, const Comm& comm, const SparseOptions& sparse) {
  return counting<Row>(comm.is_root() && sparse.vectors ? a.rows : 0);
}

/// For the solvers that have no dense method to fall back on.
OwnedComm krylov_comm(const SparseOptions& sparse) {
  if (sparse.dense) throw InputError("only palindromic_pairs takes a dense method");
  return solver_comm(sparse.comm);
}

}  // namespace

SparsePairs palindromic_pairs(SparseInput a0, SparseInput a1, const PairsOptions& options,
                              const SparseOptions& sparse) {
  const OwnedComm comm = solver_comm(sparse.comm);
  Entries own_a0 = SparseShare::entries_of(std::move(a0), "A0", comm);
  Entries own_a1 = SparseShare::entries_of(std::move(a1), "A1", comm);
  const auto rows = returned_rows(own_a0, comm, sparse);
  const bool dense = sparse.dense || too_small_for_arnoldi(own_a0.rows, options.pairs);
  PairsRequest request{options};
  request.dense = sparse.dense;
  request.balance = sparse.balance;
  KrylovMethod used = options.method;
  ReciprocalSpectrum found =
      palindromic_pairs(std::move(own_a0), std::move(own_a1), rows, comm, request, &used);
  return {std::move(found), dense, used};
}

Spectrum unstructured_pairs(SparseInput a0, SparseInput a1, const PairsOptions& options,
                            const SparseOptions& sparse) {
  const OwnedComm comm = krylov_comm(sparse);
  Entries own_a0 = SparseShare::entries_of(std::move(a0), "A0", comm);
  Entries own_a1 = SparseShare::entries_of(std::move(a1), "A1", comm);
  const auto rows = returned_rows(own_a0, comm, sparse);
  PairsRequest request{options};
  request.balance = sparse.balance;
  return unstructured_pairs(std::move(own_a0), std::move(own_a1), rows, comm, request);
}

Spectrum gyroscopic_pairs(SparseInput m, SparseInput g, SparseInput k, const PairsOptions& options,
                          const SparseOptions& sparse) {
  const OwnedComm comm = krylov_comm(sparse);
  Entries own_m = SparseShare::entries_of(std::move(m), "M", comm);
  Entries own_g = SparseShare::entries_of(std::move(g), "G", comm);
  Entries own_k = SparseShare::entries_of(std::move(k), "K", comm);
  const auto rows = returned_rows(own_m, comm, sparse);
  return gyroscopic_pairs(std::move(own_m), std::move(own_g), std::move(own_k), rows, comm, options,
                          sparse.balance);
}

Spectrum hamiltonian_pairs(SparseInput h, const PairsOptions& options, const SparseOptions& sparse) {
  const OwnedComm comm = krylov_comm(sparse);
  Entries own_h = SparseShare::entries_of(std::move(h), "H", comm);
  const auto rows = returned_rows(own_h, comm, sparse);
  return hamiltonian_pairs({}, std::move(own_h), rows, comm, options, sparse.balance);
}

Spectrum shh_pairs(SparseInput s, SparseInput h, const PairsOptions& options, const SparseOptions& sparse) {
  const OwnedComm comm = krylov_comm(sparse);
  Entries own_s = SparseShare::entries_of(std::move(s), "S", comm);
  Entries own_h = SparseShare::entries_of(std::move(h), "H", comm);
  const auto rows = returned_rows(own_h, comm, sparse);
  return hamiltonian_pairs(std::move(own_s), std::move(own_h), rows, comm, options, sparse.balance);
}

}  // namespace isotrope
