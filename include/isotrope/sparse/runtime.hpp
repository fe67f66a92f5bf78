/// The set-up of a process whose main work is Isotrope's. No function needs it, but large runs are faster.
#pragma once

namespace isotrope {

/// Starts MPI and ends it again, limits OpenBLAS to each rank's share of the cores, and makes `malloc` keep
/// what is freed. Make one at the start of `main`, in place of MPI_Init. Throws SolveError, on this rank
/// alone and before MPI is started, if a limit on the address space leaves no room to work in.
class Runtime {
 public:
  Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime();
};

}  // namespace isotrope
