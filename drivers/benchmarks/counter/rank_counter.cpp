/// A library to preload into each rank, which counts its work through MPI's profiling interface. With more
/// ranks than cores the clock says nothing, but the processor time outside MPI still does.
///
/// At the end it writes one line of JSON to the file named by RANK_COUNTS, with the rank appended:
/// - `work`, the seconds of that time;
/// - `chain`, the same if each collective call first waits for the slowest of its ranks. That is the time of
/// the
///   run with a core for each rank, on a network that costs nothing;
/// - `meetings`, the collective calls with other ranks.
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <string>

#include <mpi.h>

namespace {

struct Counts {
  double work = 0;
  double chain = 0;
  long meetings = 0;
  std::clock_t resumed = 0;
} counts;

int uncounted(const auto& call) {
  const double seconds = static_cast<double>(std::clock() - counts.resumed) / CLOCKS_PER_SEC;
  counts.work += seconds;
  counts.chain += seconds;
  const int status = call();
  counts.resumed = std::clock();
  return status;
}

int waiting(auto function, auto... arguments) {
  return uncounted([&] { return function(arguments...); });
}

int meeting(MPI_Comm comm, auto function, auto... arguments) {
  return uncounted([&] {
    int size = 1;
    PMPI_Comm_size(comm, &size);
    counts.meetings += size > 1 ? 1 : 0;
    PMPI_Allreduce(MPI_IN_PLACE, &counts.chain, 1, MPI_DOUBLE, MPI_MAX, comm);
    return function(arguments...);
  });
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
int MPI_Init_thread(int* count, char*** words, int wanted, int* given) {
  return waiting(PMPI_Init_thread, count, words, wanted, given);
}
int MPI_Send(const void* from, int n, MPI_Datatype type, int rank, int tag, MPI_Comm comm) {
  return waiting(PMPI_Send, from, n, type, rank, tag, comm);
}
int MPI_Recv(void* to, int n, MPI_Datatype type, int rank, int tag, MPI_Comm comm, MPI_Status* status) {
  return waiting(PMPI_Recv, to, n, type, rank, tag, comm, status);
}
int MPI_Wait(MPI_Request* request, MPI_Status* status) { return waiting(PMPI_Wait, request, status); }
int MPI_Waitall(int n, MPI_Request* requests, MPI_Status* status) {
  return waiting(PMPI_Waitall, n, requests, status);
}
int MPI_Barrier(MPI_Comm comm) { return meeting(comm, PMPI_Barrier, comm); }
int MPI_Comm_dup(MPI_Comm comm, MPI_Comm* copy) { return meeting(comm, PMPI_Comm_dup, comm, copy); }
int MPI_Comm_split(MPI_Comm comm, int colour, int key, MPI_Comm* part) {
  return meeting(comm, PMPI_Comm_split, comm, colour, key, part);
}
int MPI_Comm_split_type(MPI_Comm comm, int kind, int key, MPI_Info info, MPI_Comm* part) {
  return meeting(comm, PMPI_Comm_split_type, comm, kind, key, info, part);
}
int MPI_Bcast(void* data, int n, MPI_Datatype type, int root, MPI_Comm comm) {
  return meeting(comm, PMPI_Bcast, data, n, type, root, comm);
}
int MPI_Reduce(const void* from, void* to, int n, MPI_Datatype type, MPI_Op op, int root, MPI_Comm comm) {
  return meeting(comm, PMPI_Reduce, from, to, n, type, op, root, comm);
}
int MPI_Allreduce(const void* from, void* to, int n, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
  return meeting(comm, PMPI_Allreduce, from, to, n, type, op, comm);
}
int MPI_Scan(const void* from, void* to, int n, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
  return meeting(comm, PMPI_Scan, from, to, n, type, op, comm);
}
int MPI_Scatter(const void* from, int n, MPI_Datatype type, void* to, int m, MPI_Datatype to_type, int root,
                MPI_Comm comm) {
  return meeting(comm, PMPI_Scatter, from, n, type, to, m, to_type, root, comm);
}
int MPI_Allgather(const void* from, int n, MPI_Datatype type, void* to, int m, MPI_Datatype to_type,
                  MPI_Comm comm) {
  return meeting(comm, PMPI_Allgather, from, n, type, to, m, to_type, comm);
}
int MPI_Allgatherv(const void* from, int n, MPI_Datatype type, void* to, const int* m, const int* starts,
                   MPI_Datatype to_type, MPI_Comm comm) {
  return meeting(comm, PMPI_Allgatherv, from, n, type, to, m, starts, to_type, comm);
}
int MPI_Alltoall(const void* from, int n, MPI_Datatype type, void* to, int m, MPI_Datatype to_type,
                 MPI_Comm comm) {
  return meeting(comm, PMPI_Alltoall, from, n, type, to, m, to_type, comm);
}
int MPI_Alltoallv(const void* from, const int* n, const int* starts, MPI_Datatype type, void* to,
                  const int* m, const int* to_starts, MPI_Datatype to_type, MPI_Comm comm) {
  return meeting(comm, PMPI_Alltoallv, from, n, starts, type, to, m, to_starts, to_type, comm);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

int MPI_Finalize() {
  MPI_Barrier(MPI_COMM_WORLD);
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (const char* const path = std::getenv("RANK_COUNTS")) {
    std::ofstream(path + std::to_string(rank))
        << R"({"work": )" << counts.work << R"(, "chain": )" << counts.chain << R"(, "meetings": )"
        << counts.meetings << "}\n";
  }
  return PMPI_Finalize();
}
