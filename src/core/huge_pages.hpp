/// Large work matrices.
#pragma once

#include <memory>

#include <sys/mman.h>

#include "isotrope/core/types.hpp"

namespace isotrope {

inline constexpr std::size_t huge_page = 1U << 21U;

/// Asks for huge pages within a block, which spare most page faults and address translations.
inline void advise_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page, huge_page, block, bytes) != nullptr)
    madvise(block, bytes / huge_page * huge_page, MADV_HUGEPAGE);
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
