/// OpenBLAS 0.3.21 reads one stride past the end of x in zgemv's y ← αAx + βy (its issue 4013), which is a
/// crash where no memory follows. The linker's --wrap leads Eigen's calls here, and x gets room for that
/// read.
#include <vector>

#include "isotrope/core/types.hpp"

using isotrope::Complex;

extern "C" {

void __real_zgemv_(const char* operation, const int* m, const int* n, const Complex* alpha, const Complex* a,
                   const int* a_stride, const Complex* x, const int* x_stride, const Complex* beta,
                   Complex* y, const int* y_stride);

void __wrap_zgemv_(const char* operation, const int* m, const int* n, const Complex* alpha, const Complex* a,
                   const int* a_stride, const Complex* x, const int* x_stride, const Complex* beta,
                   Complex* y, const int* y_stride) {
  if (*operation != 'N' || *x_stride < 0)
    return __real_zgemv_(operation, m, n, alpha, a, a_stride, x, x_stride, beta, y, y_stride);
  thread_local std::vector<Complex> padded;
  padded.resize(*n + 1);
  for (isotrope::Index j = 0; j < *n; ++j) padded[j] = x[j * *x_stride];
  const int one = 1;
  __real_zgemv_(operation, m, n, alpha, a, a_stride, padded.data(), &one, beta, y, y_stride);
}
}
