/// Matrices from files and to files. docs/formats.md describes the formats, which are told apart by content.
/// An `argument` is a path, or `path:name` for one of several matrices in a file. A matrix is complex only if
/// some entry has an imaginary part. A faulty file is an InputError that names the line.
#pragma once

#include <string>
#include <variant>

#include <mpi.h>

#include "isotrope/core/errors.hpp"
#include "isotrope/sparse/input.hpp"

namespace isotrope {

/// Refuses a matrix of which `copies` would not fit in memory, before it allocates one.
std::variant<RealMatrix, ComplexMatrix> read_matrix(const std::string& argument, double copies = 1);

/// Collective: each rank parses its share of the file. With MPI_COMM_SELF, MPI need not be running.
SparseInput read_sparse(const std::string& argument, MPI_Comm comm = MPI_COMM_SELF);

/// A Matrix Market array with 17 significant digits, with the errors of `write_file` in files.hpp.
void write_matrix(const std::string& path, const RealMatrix& matrix);
void write_matrix(const std::string& path, const ComplexMatrix& matrix);

}  // namespace isotrope
