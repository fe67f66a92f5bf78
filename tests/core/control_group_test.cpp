#include "core/control_group.hpp"

#include <cmath>

#include <gtest/gtest.h>

#include "support/folder.hpp"

namespace isotrope::test {
namespace {

TEST(ControlGroup, TheLimitOfAJobHoldsForItsTasksInEitherVersion) {
  const Folder root;
  const auto write = [&](const std::filesystem::path& name, const std::string& content) {
    create_directories(root.path() / name.parent_path());
    root.write(name, content);
  };
  EXPECT_TRUE(std::isinf(control_group_limit(root.path())));
  write("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job/task\n0::/batch/job/task\n");
  write("sys/fs/cgroup/memory.max", "9000\n");
  EXPECT_EQ(control_group_limit(root.path()), 9000);
  write("sys/fs/cgroup/batch/job/task/memory.max", "max\n");
  write("sys/fs/cgroup/batch/job/memory.max", "5000\n");
  EXPECT_EQ(control_group_limit(root.path()), 5000);
  write("sys/fs/cgroup/memory/slurm/job/task/memory.limit_in_bytes", "9223372036854771712\n");
  write("sys/fs/cgroup/memory/slurm/memory.limit_in_bytes", "3000\n");
  EXPECT_EQ(control_group_limit(root.path()), 3000);
  write("proc/self/cgroup", "4:cpu,memory:/job\n");
  write("sys/fs/cgroup/cpu,memory/job/memory.limit_in_bytes", "2000\n");
  EXPECT_EQ(control_group_limit(root.path()), 2000);
}

}  // namespace
}  // namespace isotrope::test
