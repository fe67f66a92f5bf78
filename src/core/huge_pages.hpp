/// Large work matrices.
#pragma once

#include <memory>

#include <sys/mman.h>

#include "isotrope/core/types.hpp"

namespace isotrope {

/// Asks for huge pages within a block, which spare most page faults and address translations.
inline void advise_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 1U << 21U;
  if (std::align(page, page, block, bytes) != nullptr) madvise(block, bytes / page * page, MADV_HUGEPAGE);
#endif
}

/// A matrix with no values yet, on huge pages if it is large.
template <class Scalar>
Matrix<Scalar> large_matrix(Index rows, Index columns) {
  Matrix<Scalar> a(rows, columns);
  advise_huge_pages(a.data(), a.size() * sizeof(Scalar));
  return a;
}

}  // namespace isotrope
