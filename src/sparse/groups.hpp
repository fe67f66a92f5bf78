/// Ranks in groups, each of which holds one copy of the model, and work dealt to the groups as they come
/// free.
#pragma once

#include <functional>
#include <string>

#include "core/entries.hpp"
#include "isotrope/core/types.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

/// All calls are collective on the world.
class Groups {
 public:
  /// Groups of consecutive ranks. Ranks that are left over join the others, so some may be larger than
  /// `size`.
  Groups(const Comm& world, int size);

  [[nodiscard]] const Comm& world() const { return world_; }
  [[nodiscard]] const Comm& own() const { return own_; }
  [[nodiscard]] int count() const { return count_; }

  /// From a matrix that is shared among the world to one that each group shares among its own ranks.
  [[nodiscard]] Entries copy_for_each(Entries matrix) const;

  /// Each task goes to one group, all of whose ranks call `work(task)`. What it returns on the group's root
  /// is passed to `receive` on the world's root, one at a time but perhaps on another thread. If either
  /// throws an Error, no more tasks are dealt, and all ranks throw in the end.
  ///
  /// With MPI_THREAD_MULTIPLE, a thread on the root answers the groups at once. Without, they wait for the
  /// root to finish a task of its own.
  void deal(Index tasks, const std::function<std::string(Index)>& work,
            const std::function<void(const std::string&)>& receive) const;

 private:
  Comm world_;
  int count_;
  OwnedComm own_;
  /// The groups' roots, apart from the caller's traffic.
  OwnedComm leaders_;
};

/// Collective. The bytes that each rank can count on, where it shares its machine with others.
double memory_per_rank(const Comm& world);

}  // namespace isotrope
