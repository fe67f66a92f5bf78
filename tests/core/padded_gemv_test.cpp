#include <gtest/gtest.h>
#include <sys/mman.h>
#include <unistd.h>

#include "isotrope/core/types.hpp"

namespace isotrope {
namespace {

TEST(Blas, AProductReadsNothingPastItsVector) {
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  void* const pages = mmap(nullptr, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  ASSERT_NE(pages, MAP_FAILED);
  Complex* const end = static_cast<Complex*>(pages) + page / sizeof(Complex);
  ASSERT_EQ(mprotect(end, page, PROT_NONE), 0);
  constexpr Index n = 9;
  for (const Index stride : {1, 7}) {
    Eigen::Map<ComplexVector, 0, Eigen::InnerStride<>> x(end - 1 - (n - 1) * stride, n,
                                                         Eigen::InnerStride<>(stride));
    x.setLinSpaced(1, n);
    for (Index m = 2; m <= 9; ++m) {
      const ComplexMatrix a = ComplexMatrix::Constant(m, n, Complex(0, 1));
      EXPECT_EQ(ComplexVector(a * x), ComplexVector::Constant(m, Complex(0, 45)));
    }
  }
  munmap(pages, 2 * page);
}

}  // namespace
}  // namespace isotrope
