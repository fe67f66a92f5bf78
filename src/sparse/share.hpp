/// Between the public SparseInput and the Entries that the solvers take.
#pragma once

#include "core/entries.hpp"
#include "isotrope/sparse/input.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

struct SparseShare {
  Entries entries;
  /// Among how many ranks the matrix is shared. 1 if it is whole.
  int ranks = 1;

  static SparseInput input_of(Entries entries, int ranks);
  /// Collective. `name` is for a matrix that has none. No matrix gives one without rows. Throws InputError if
  /// the ranks' inputs do not make one matrix.
  static Entries entries_of(SparseInput input, const std::string& name, const Comm& comm);
};

}  // namespace isotrope
