/// The collective operations that the library needs.
#pragma once

#include <functional>
#include <numeric>
#include <span>
#include <type_traits>
#include <vector>

#include <mpi.h>

namespace isotrope {

/// Whether MPI has been started, and not yet ended.
bool mpi_is_running();

/// A communicator that someone else owns. Unless noted, every rank must make each call. `T` is any type that
/// can be copied as bytes.
class Comm {
 public:
  /// This rank alone. It makes no MPI call, so dense problems can use it before MPI is started.
  Comm() = default;
  explicit Comm(MPI_Comm handle);

  /// Not collective.
  [[nodiscard]] MPI_Comm handle() const { return handle_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }

  /// Runs `work`, which must not communicate. If it throws on any rank, every rank throws the error of the
  /// lowest such rank, as an InputError or a SolveError. So no rank is left waiting for one that has failed.
  void agree(const std::function<void()>& work) const;
  /// The same for work that communicates within parts of this communicator, and throws an Error on all ranks
  /// of a part or on none. Other exceptions pass through, since that part may still be waiting for this rank.
  void agree_on_errors(const std::function<void()>& work) const;

  /// Adds up in place. Every rank gets the same bits, so that all take the same branches afterwards.
  void sum_all(std::span<double> values) const;
  [[nodiscard]] double sum(double value) const;
  [[nodiscard]] double max(double value) const;
  [[nodiscard]] bool any(bool value) const { return max(value ? 1 : 0) > 0; }

  /// Gives every rank the std::vector or std::string of rank `from`.
  template <class Container>
  void broadcast(Container& values, int from = 0) const {
    std::size_t count = values.size();
    broadcast_bytes(&count, sizeof count, from);
    values.resize(count);
    broadcast_bytes(values.data(), count * sizeof(typename Container::value_type), from);
  }
  void broadcast_bytes(void* data, std::size_t bytes, int from = 0) const;

  /// Sends `counts[r]` consecutive values to rank r. Returns what arrives, in the order of the senders.
  template <class T>
  [[nodiscard]] std::vector<T> exchange(std::vector<T> values, const std::vector<int>& counts) const {
    static_assert(std::is_trivially_copyable_v<T>);
    if (size_ == 1) return values;
    const auto arriving = exchange_counts(counts);
    std::vector<T> result(std::accumulate(arriving.begin(), arriving.end(), std::size_t{0}));
    exchange_items(values.data(), counts, result.data(), arriving, sizeof(T));
    return result;
  }

  /// All ranks' values, one rank after the other, on the root. The other ranks get nothing.
  template <class T>
  [[nodiscard]] std::vector<T> gather(std::vector<T> values) const {
    if (size_ == 1) return values;
    require_countable(values.size());
    std::vector<int> counts(size_);
    counts[0] = static_cast<int>(values.size());
    return exchange(std::move(values), counts);
  }

  /// The same on every rank.
  template <class T>
  [[nodiscard]] std::vector<T> gather_all(std::vector<T> values) const {
    static_assert(std::is_trivially_copyable_v<T>);
    if (size_ == 1) return values;
    const auto counts = counts_of_all(values.size());
    std::vector<T> result(std::accumulate(counts.begin(), counts.end(), std::size_t{0}));
    gather_items(values.data(), result.data(), counts, sizeof(T));
    return result;
  }

  /// Between two ranks alone, for a std::vector or std::string.
  template <class Container>
  void send(const Container& values, int to) const {
    const std::size_t count = values.size();
    send_bytes(&count, sizeof count, to);
    send_bytes(values.data(), count * sizeof(typename Container::value_type), to);
  }
  template <class Container>
  void receive(Container& values, int from) const {
    std::size_t count = 0;
    receive_bytes(&count, sizeof count, from);
    values.resize(count);
    receive_bytes(values.data(), count * sizeof(typename Container::value_type), from);
  }

  /// Throws SolveError on all ranks if one has more values than an int can count.
  void require_countable(std::size_t count) const;
  /// How many values each rank has for this one, given how many this one has for each. Both sums must be
  /// countable.
  [[nodiscard]] std::vector<int> exchange_counts(const std::vector<int>& counts) const;
  void exchange_items(const void* leaving, const std::vector<int>& leaving_counts, void* arriving,
                      const std::vector<int>& arriving_counts, std::size_t item_bytes) const;

 private:
  [[nodiscard]] std::vector<int> counts_of_all(std::size_t own) const;
  void gather_items(const void* own, void* all, const std::vector<int>& counts, std::size_t item_bytes) const;
  void send_bytes(const void* data, std::size_t bytes, int to) const;
  void receive_bytes(void* data, std::size_t bytes, int from) const;

  MPI_Comm handle_ = MPI_COMM_SELF;
  int rank_ = 0;
  int size_ = 1;
};

/// Where ranks are halved again and again, how many go to the first half.
inline int first_half(int ranks) { return (ranks + 1) / 2; }

/// A communicator that lives as long as this object.
class OwnedComm : public Comm {
 public:
  /// The same ranks, apart from the caller's messages. For MPI_COMM_SELF it makes no MPI call.
  static OwnedComm duplicate(MPI_Comm callers);
  /// The ranks that give the same `part`, in their order.
  static OwnedComm split(const Comm& whole, int part);
  static OwnedComm same_machine(const Comm& whole);

  OwnedComm(const OwnedComm&) = delete;
  OwnedComm& operator=(const OwnedComm&) = delete;
  ~OwnedComm();

 private:
  OwnedComm() = default;
  explicit OwnedComm(MPI_Comm part) : Comm(part) {}
};

}  // namespace isotrope
