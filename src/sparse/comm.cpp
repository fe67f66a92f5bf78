#include "sparse/comm.hpp"

#include <algorithm>
#include <climits>
#include <cstring>
#include <new>
#include <string>

#include "isotrope/core/errors.hpp"
#include "isotrope/core/interruption.hpp"

namespace isotrope {
namespace {

/// MPI counts in int, so longer messages go in pieces.
constexpr std::size_t longest_message = 1U << 30U;
/// Of messages between two ranks. Tpetra's and the dealer's have lower ones.
constexpr int pair_tag = 30000;

[[noreturn]] void refuse_count() {
  throw SolveError(
      "a rank would exchange more than 2³¹ values at once, which MPI cannot count. Use more ranks");
}

std::vector<int> offsets(const std::vector<int>& counts) {
  std::vector<int> result(counts.size());
  std::exclusive_scan(counts.begin(), counts.end(), result.begin(), 0);
  return result;
}

/// So many bytes, as one item of MPI's.
class ItemType {
 public:
  explicit ItemType(std::size_t bytes) {
    MPI_Type_contiguous(static_cast<int>(bytes), MPI_BYTE, &handle_);
    MPI_Type_commit(&handle_);
  }
  ItemType(const ItemType&) = delete;
  ItemType& operator=(const ItemType&) = delete;
  ~ItemType() { MPI_Type_free(&handle_); }
  [[nodiscard]] MPI_Datatype handle() const { return handle_; }

 private:
  MPI_Datatype handle_ = MPI_DATATYPE_NULL;
};

/// Calls `visit(start, count)` for the pieces of a long message.
void for_each_piece(std::size_t size, const auto& visit) {
  for (std::size_t start = 0; start < size; start += longest_message)
    visit(start, static_cast<int>(std::min(longest_message, size - start)));
}

}  // namespace

bool mpi_is_running() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0;
}

Comm::Comm(MPI_Comm handle) : handle_(handle) {
  if (!mpi_is_running()) throw InputError("MPI is not running: call MPI_Init before passing a communicator");
  if (handle == MPI_COMM_NULL) throw InputError("the communicator is MPI_COMM_NULL");
  MPI_Comm_rank(handle, &rank_);
  MPI_Comm_size(handle, &size_);
}

void Comm::agree(const std::function<void()>& work) const {
  Interruptible::poll();
  // The first character says which type to throw.
  std::string failure;
  try {
    work();
  } catch (const InputError& error) {
    failure = std::string("i") + error.what();
  } catch (const std::bad_alloc&) {
    failure = "sout of memory";
  } catch (const std::exception& error) {
    failure = std::string("s") + error.what();
  }
  const int first = size_ - static_cast<int>(max(failure.empty() ? 0 : size_ - rank_));
  if (first == size_) return;
  broadcast(failure, first);
  if (failure.front() == 'i') throw InputError(failure.substr(1));
  throw SolveError(failure.substr(1));
}

void Comm::agree_on_errors(const std::function<void()>& work) const {
  std::exception_ptr failure;
  try {
    work();
  } catch (const Error&) {
    failure = std::current_exception();
  }
  agree([&] {
    if (failure) std::rethrow_exception(failure);
  });
}

void Comm::sum_all(std::span<double> values) const {
  Interruptible::poll();
  if (size_ == 1) return;
  // MPI advises, but does not promise, that MPI_Allreduce rounds alike on all ranks. Two terms have one sum.
  for_each_piece(values.size(), [&](std::size_t start, int count) {
    double* const part = values.data() + start;
    if (size_ == 2) {
      MPI_Allreduce(MPI_IN_PLACE, part, count, MPI_DOUBLE, MPI_SUM, handle_);
      return;
    }
    MPI_Reduce(is_root() ? MPI_IN_PLACE : part, part, count, MPI_DOUBLE, MPI_SUM, 0, handle_);
    MPI_Bcast(part, count, MPI_DOUBLE, 0, handle_);
  });
}

double Comm::sum(double value) const {
  sum_all({&value, 1});
  return value;
}

double Comm::max(double value) const {
  if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, handle_);
  return value;
}

void Comm::broadcast_bytes(void* data, std::size_t bytes, int from) const {
  for_each_piece(size_ > 1 ? bytes : 0, [&](std::size_t start, int count) {
    MPI_Bcast(static_cast<char*>(data) + start, count, MPI_BYTE, from, handle_);
  });
}

void Comm::send_bytes(const void* data, std::size_t bytes, int to) const {
  for_each_piece(bytes, [&](std::size_t start, int count) {
    MPI_Send(static_cast<const char*>(data) + start, count, MPI_BYTE, to, pair_tag, handle_);
  });
}

void Comm::receive_bytes(void* data, std::size_t bytes, int from) const {
  for_each_piece(bytes, [&](std::size_t start, int count) {
    MPI_Recv(static_cast<char*>(data) + start, count, MPI_BYTE, from, pair_tag, handle_, MPI_STATUS_IGNORE);
  });
}

std::vector<int> Comm::counts_of_all(std::size_t own) const {
  std::vector<std::size_t> counts(size_);
  MPI_Allgather(&own, sizeof own, MPI_BYTE, counts.data(), sizeof own, MPI_BYTE, handle_);
  if (std::accumulate(counts.begin(), counts.end(), std::size_t{0}) > INT_MAX) refuse_count();
  return {counts.begin(), counts.end()};
}

void Comm::gather_items(const void* own, void* all, const std::vector<int>& counts,
                        std::size_t item_bytes) const {
  const ItemType item(item_bytes);
  MPI_Allgatherv(own, counts[rank_], item.handle(), all, counts.data(), offsets(counts).data(), item.handle(),
                 handle_);
}

void Comm::require_countable(std::size_t count) const {
  if (any(count > INT_MAX)) refuse_count();
}

std::vector<int> Comm::exchange_counts(const std::vector<int>& counts) const {
  std::vector<int> arriving = counts;
  if (size_ > 1) MPI_Alltoall(counts.data(), 1, MPI_INT, arriving.data(), 1, MPI_INT, handle_);
  const auto total = [](const std::vector<int>& own) {
    return std::accumulate(own.begin(), own.end(), std::size_t{0});
  };
  require_countable(std::max(total(counts), total(arriving)));
  return arriving;
}

void Comm::exchange_items(const void* leaving, const std::vector<int>& leaving_counts, void* arriving,
                          const std::vector<int>& arriving_counts, std::size_t item_bytes) const {
  if (size_ == 1) {
    if (leaving_counts[0] > 0) std::memcpy(arriving, leaving, item_bytes * leaving_counts[0]);
    return;
  }
  const ItemType item(item_bytes);
  MPI_Alltoallv(leaving, leaving_counts.data(), offsets(leaving_counts).data(), item.handle(), arriving,
                arriving_counts.data(), offsets(arriving_counts).data(), item.handle(), handle_);
}

OwnedComm OwnedComm::duplicate(MPI_Comm callers) {
  if (callers == MPI_COMM_SELF) return {};
  MPI_Comm own = MPI_COMM_NULL;
  MPI_Comm_dup(Comm(callers).handle(), &own);
  return OwnedComm(own);
}

OwnedComm OwnedComm::split(const Comm& whole, int part) {
  MPI_Comm own = MPI_COMM_NULL;
  MPI_Comm_split(whole.handle(), part, 0, &own);
  return OwnedComm(own);
}

OwnedComm OwnedComm::same_machine(const Comm& whole) {
  MPI_Comm own = MPI_COMM_NULL;
  MPI_Comm_split_type(whole.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &own);
  return OwnedComm(own);
}

OwnedComm::~OwnedComm() {
  MPI_Comm own = handle();
  if (own != MPI_COMM_SELF && mpi_is_running()) MPI_Comm_free(&own);
}

}  // namespace isotrope
