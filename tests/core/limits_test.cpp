#include "core/limits.hpp"

#include <gmock/gmock.h>
#include <sys/resource.h>
#include <unistd.h>

#include "isotrope/core/errors.hpp"
#include "support/stated_memory.hpp"

namespace isotrope {
namespace {

TEST(Limits, TheMemoryThatSlurmStatesCounts) {
  const test::StatedMemory stated(0x1p26);
  EXPECT_EQ(memory_limit(), 0x1p26);
  EXPECT_EQ(memory_limit(4), 0x1p24);
}

TEST(Limits, OnlyWhatDoesNotFitIsRefused) {
  const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  EXPECT_THROW(require_memory(1.01 * physical, "more than there is"), InputError);

#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "AddressSanitizer cannot allocate under a limit on the address space";
#endif
  // A limit that the test sets itself, so that it knows what fits. It is lifted again before anything is
  // reported.
  constexpr rlim_t limit = 0x4000000;
  rlimit before{};
  ASSERT_EQ(getrlimit(RLIMIT_AS, &before), 0);
  const auto message_for = [&](double bytes) -> std::string {
    const rlimit lowered{limit, before.rlim_max};
    std::string message = setrlimit(RLIMIT_AS, &lowered) == 0 ? "fits" : "no limit was set";
    try {
      require_memory(bytes, "this");
    } catch (const InputError& error) {
      message = error.what();
    }
    setrlimit(RLIMIT_AS, &before);
    return message;
  };
  EXPECT_EQ(message_for(limit), "fits");
  EXPECT_THAT(message_for(limit + 1), testing::StartsWith("this needs about 0.0625 GiB"));
  EXPECT_EQ(message_for(0x1p31), "this needs about 2 GiB of memory, and 0.0625 GiB are available");
}

}  // namespace
}  // namespace isotrope
