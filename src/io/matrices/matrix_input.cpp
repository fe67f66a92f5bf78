/// The readers, for callers of the library.
#include "io/matrices/matrix_file.hpp"
#include "isotrope/io/matrices.hpp"
#include "sparse/share.hpp"

namespace isotrope {

std::variant<RealMatrix, ComplexMatrix> read_matrix(const std::string& argument, double copies) {
  DenseMatrix matrix = read_dense(argument, copies);
  if (matrix.is_complex) return std::move(matrix.complex);
  return std::move(matrix.real);
}

SparseInput read_sparse(const std::string& argument, MPI_Comm comm) {
  const OwnedComm own = OwnedComm::duplicate(comm);
  return SparseShare::input_of(read_entries(argument, own), own.size());
}

}  // namespace isotrope
