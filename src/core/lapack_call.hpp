/// One way to call LAPACK for either scalar.
#pragma once

#include <new>

#include <fmt/core.h>

#include "core/lapack.hpp"
#include "core/scalars.hpp"
#include "isotrope/core/errors.hpp"
#include "isotrope/core/interruption.hpp"

namespace isotrope {

/// Calls the real or the complex routine by columns, and returns its status if that is not an error.
template <class Scalar>
int lapack(auto real, auto complex, auto... arguments) {
  Interruptible::poll();
  int status = 0;
  if constexpr (is_complex<Scalar>)
    status = complex(LAPACK_COL_MAJOR, arguments...);
  else
    status = real(LAPACK_COL_MAJOR, arguments...);
  if (status == LAPACK_WORK_MEMORY_ERROR) throw std::bad_alloc();
  if (status < 0) throw SolveError(fmt::format("LAPACK refused argument {}: it is not finite", -status));
  return status;
}

}  // namespace isotrope
