#include "sparse/groups.hpp"

#include <algorithm>

#include <gmock/gmock.h>

#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

TEST(Groups, EachTaskIsDoneOnceByAllRanksOfOneGroup) {
  const Comm world(MPI_COMM_WORLD);
  for (const int size : {1, 2}) {
    const Groups groups(world, std::min(size, world.size()));
    for (const Index tasks : {0, 1, 7}) {
      std::string done;
      const auto work = [&](Index task) {
        EXPECT_EQ(groups.own().sum(static_cast<double>(task)), task * groups.own().size());
        return std::to_string(task);
      };
      groups.deal(tasks, work, [&](const std::string& result) { done += result; });
      std::ranges::sort(done);
      EXPECT_EQ(done, world.is_root() ? std::string("0123456").substr(0, tasks) : "");
    }
  }
}

TEST(Groups, AnErrorInOneEndsThemAllWithItsMessage) {
  const Groups groups(Comm(MPI_COMM_WORLD), 1);
  const auto work = [](Index task) -> std::string {
    if (task == 2) throw SolveError("task 2");
    return "";
  };
  EXPECT_THAT([&] { groups.deal(9, work, [](const std::string&) {}); },
              testing::ThrowsMessage<SolveError>(testing::StrEq("task 2")));
}

}  // namespace
}  // namespace isotrope
