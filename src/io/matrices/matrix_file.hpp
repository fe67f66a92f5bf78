/// Matrices from files and to files. docs/formats.md describes the formats, which are told apart by content.
/// An `argument` is a path, or `path:name` for one of several matrices in a file.
#pragma once

#include <string>

#include "core/entries.hpp"
#include "isotrope/io/matrices.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

/// Collective. Each rank parses its share of the file, and an InputError is thrown on all ranks or on none.
/// `complex` is set only if some entry has an imaginary part. Skew and Hermitian files come back in full.
Entries read_entries(const std::string& argument, const Comm& comm);

/// A matrix on one rank. Of `real` and `complex`, the one that `is_complex` names is filled.
struct DenseMatrix {
  std::string name;
  bool is_complex = false;
  RealMatrix real;
  ComplexMatrix complex;

  [[nodiscard]] Index rows() const { return is_complex ? complex.rows() : real.rows(); }
  [[nodiscard]] Index cols() const { return is_complex ? complex.cols() : real.cols(); }
  /// Moves a real matrix to `complex`.
  void make_complex();
};

/// Not collective. Refuses a matrix of which `copies` would not fit in memory, before it allocates one.
DenseMatrix read_dense(const std::string& argument, double copies = 1);
/// The same for entries that are all on this rank.
DenseMatrix to_dense(const Entries& entries, double copies = 1);

}  // namespace isotrope
