#include "sparse/groups.hpp"

#include <algorithm>
#include <chrono>
#include <mutex>
#include <thread>

#include "core/limits.hpp"
#include "isotrope/core/errors.hpp"
#include "sparse/deal.hpp"

namespace isotrope {
namespace {

constexpr Index no_task = -1;
enum Tag { result_tag, failure_tag, task_tag };

/// The root's side. Each group's first task is its own number, and it trades each result for the next.
class Dealer {
 public:
  Dealer(MPI_Comm leaders, Index groups, Index tasks, const std::function<void(const std::string&)>& receive)
      : leaders_(leaders),
        tasks_(tasks),
        next_(groups),
        busy_(std::min(groups, tasks) - 1),
        receive_(receive) {}

  Index trade(const std::string& result, bool failed) {
    const std::scoped_lock lock(mutex_);
    try {
      if (!failed) receive_(result);
    } catch (...) {
      failure_ = std::current_exception();
    }
    if (failed || failure_) next_ = tasks_;
    return next_ < tasks_ ? next_++ : no_task;
  }

  /// Answers the other groups that are waiting now.
  void serve() {
    MPI_Status status;
    for (int waiting = 0; busy_ > 0; busy_ -= answer(status) == no_task) {
      MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, leaders_, &waiting, &status);
      if (waiting == 0) return;
    }
  }

  /// Sleeps between looks, since a blocking receive would spin on the core that the root computes on.
  void serve_to_the_end(const std::stop_token& stop = {}) {
    for (serve(); busy_ > 0 && !stop.stop_requested(); serve())
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }

  [[nodiscard]] std::exception_ptr failure() const { return failure_; }

 private:
  Index answer(const MPI_Status& status) {
    MPI_Recv(nullptr, 0, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, leaders_, MPI_STATUS_IGNORE);
    std::string result;
    Comm(leaders_).receive(result, status.MPI_SOURCE);
    const Index task = trade(result, status.MPI_TAG == failure_tag);
    MPI_Send(&task, sizeof task, MPI_BYTE, status.MPI_SOURCE, task_tag, leaders_);
    return task;
  }

  MPI_Comm leaders_;
  Index tasks_, next_, busy_;
  const std::function<void(const std::string&)>& receive_;
  std::mutex mutex_;
  std::exception_ptr failure_;
};

Index trade_with_root(MPI_Comm leaders, const std::string& result, bool failed) {
  Index task = no_task;
  MPI_Send(nullptr, 0, MPI_BYTE, 0, failed ? failure_tag : result_tag, leaders);
  Comm(leaders).send(result, 0);
  MPI_Recv(&task, sizeof task, MPI_BYTE, 0, task_tag, leaders, MPI_STATUS_IGNORE);
  return task;
}

bool threads_allowed() {
  int level = MPI_THREAD_SINGLE;
  MPI_Query_thread(&level);
  return level == MPI_THREAD_MULTIPLE;
}

int group_of(const Comm& world, int count) {
  return static_cast<int>(Index{world.rank()} * count / world.size());
}

}  // namespace

Groups::Groups(const Comm& world, int size)
    : world_(world),
      count_(std::max(1, world.size() / size)),
      own_(OwnedComm::split(world, group_of(world, count_))),
      leaders_(OwnedComm::split(world, own_.is_root() ? 0 : 1)) {}

Entries Groups::copy_for_each(Entries matrix) const {
  if (count_ == 1) return matrix;
  struct Item {
    Row row, column;
    Complex value;
  };
  const auto first_rank = [&](Index group) {
    return static_cast<int>((group * world_.size() + count_ - 1) / count_);
  };
  Entries copy{matrix.name, matrix.rows, matrix.columns, matrix.symmetric, matrix.complex};
  // One group at a time, so that no rank holds more than one further copy of its share.
  for (int group = 0; group < count_; ++group) {
    const int size = first_rank(group + 1) - first_rank(group);
    const auto items = isotrope::deal<Item>(world_, [&](const auto& send) {
      for (std::size_t k = 0; k < matrix.row.size(); ++k)
        send(first_rank(group) + matrix.row[k] % size,
             Item{matrix.row[k], matrix.column[k], matrix.value(k)});
    });
    for (const Item& item : items) copy.add(item.row, item.column, item.value);
  }
  return copy;
}

void Groups::deal(Index tasks, const std::function<std::string(Index)>& work,
                  const std::function<void(const std::string&)>& receive) const {
  Dealer dealer(leaders_.handle(), count_, tasks, receive);
  const bool threaded = world_.is_root() && count_ > 1 && threads_allowed();
  std::jthread server;
  if (threaded) server = std::jthread([&](const std::stop_token& stop) { dealer.serve_to_the_end(stop); });
  std::exception_ptr failure;
  for (Index task = group_of(world_, count_); task != no_task && task < tasks;) {
    std::string result;
    try {
      result = work(task);
    } catch (const Error&) {
      failure = std::current_exception();
    }
    if (world_.is_root() && !threaded) dealer.serve();
    if (own_.is_root()) {
      task = world_.is_root() ? dealer.trade(result, failure != nullptr)
                              : trade_with_root(leaders_.handle(), result, failure != nullptr);
    }
    own_.broadcast_bytes(&task, sizeof task);
  }
  if (threaded) server.join();
  if (world_.is_root()) dealer.serve_to_the_end();
  world_.agree([&] {
    if (failure || dealer.failure()) std::rethrow_exception(failure ? failure : dealer.failure());
  });
}

double memory_per_rank(const Comm& world) {
  const int neighbours = OwnedComm::same_machine(world).size();
  return -world.max(-memory_limit(neighbours));
}

}  // namespace isotrope
