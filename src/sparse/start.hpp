/// What must be in place before a sparse solver runs.
#pragma once

#include "sparse/comm.hpp"

namespace isotrope {

/// Starts MPI unless it is running already. It then ends with the process.
void start_mpi();

/// Whether Kokkos has been used and then ended, after which no Tpetra object can be destroyed.
bool kokkos_has_ended();

/// Makes the BLAS map its work space while there is room, since OpenBLAS retries for ever if there is none.
/// Throws SolveError if that and `more_bytes` would not fit in the address space.
void reserve_blas_memory(double more_bytes = 0);

/// Collective. Reserves that memory, starts MPI if `callers` is MPI_COMM_SELF, and duplicates the caller's
/// communicator.
OwnedComm solver_comm(MPI_Comm callers);

}  // namespace isotrope
