/// A dense symmetric matrix whose rows are shared among ranks.
#pragma once

#include <vector>

#include "isotrope/core/types.hpp"

namespace isotrope {

/// Column k of `entries` is row `first` + k of the matrix, at least as far as the diagonal.
template <class Scalar>
struct RowBlock {
  Index first = 0;
  Matrix<Scalar> entries;

  [[nodiscard]] Index end() const { return first + entries.cols(); }
};

/// Those of this rank.
template <class Scalar>
using RowBlocks = std::vector<RowBlock<Scalar>>;

}  // namespace isotrope
