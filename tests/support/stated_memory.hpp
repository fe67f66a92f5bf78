/// A limit on memory that the solvers see, and that the system does not enforce.
#pragma once

#include <sys/resource.h>

namespace isotrope::test {

class StatedMemory {
 public:
  explicit StatedMemory(double bytes) {
    getrlimit(RLIMIT_RSS, &before_);
    const rlimit lowered{static_cast<rlim_t>(bytes), before_.rlim_max};
    setrlimit(RLIMIT_RSS, &lowered);
  }
  StatedMemory(const StatedMemory&) = delete;
  StatedMemory& operator=(const StatedMemory&) = delete;
  ~StatedMemory() { setrlimit(RLIMIT_RSS, &before_); }

 private:
  rlimit before_{};
};

}  // namespace isotrope::test
