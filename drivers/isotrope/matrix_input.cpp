#include "matrix_input.hpp"

#include <algorithm>

#include "io/matrices/matrix_file.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope::program {
namespace {

std::vector<DenseMatrix> read_all(Context& context, const std::vector<std::string>& arguments,
                                  double copies) {
  const Stopwatch stopwatch(context.read_seconds);
  std::vector<DenseMatrix> matrices;
  for (const auto& argument : arguments) {
    matrices.push_back(argument.empty() ? DenseMatrix() : read_dense(argument, copies));
  }
  return matrices;
}

std::vector<RealMatrix> all_real(std::vector<DenseMatrix> matrices) {
  std::vector<RealMatrix> result;
  for (auto& matrix : matrices) {
    if (matrix.is_complex)
      throw InputError(matrix.name + ": the matrix is complex, and this problem must be real");
    result.push_back(std::move(matrix.real));
  }
  return result;
}

std::vector<ComplexMatrix> all_complex(std::vector<DenseMatrix> matrices) {
  std::vector<ComplexMatrix> result;
  for (auto& matrix : matrices) {
    matrix.make_complex();
    result.push_back(std::move(matrix.complex));
  }
  return result;
}

}  // namespace

DenseMatrices read_matrices(Context& context, const std::vector<std::string>& arguments, double copies) {
  auto matrices = read_all(context, arguments, copies);
  if (std::ranges::any_of(matrices, &DenseMatrix::is_complex)) return all_complex(std::move(matrices));
  return all_real(std::move(matrices));
}

std::vector<RealMatrix> read_real_matrices(Context& context, const std::vector<std::string>& arguments,
                                           double copies) {
  return all_real(read_all(context, arguments, copies));
}

std::vector<ComplexMatrix> read_complex_matrices(Context& context, const std::vector<std::string>& arguments,
                                                 double copies) {
  return all_complex(read_all(context, arguments, copies));
}

}  // namespace isotrope::program
