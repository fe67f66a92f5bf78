#include "matrix_input.hpp"

#include <algorithm>

namespace isotrope::program {
namespace {

using AnyMatrix = std::variant<RealMatrix, ComplexMatrix>;

bool is_complex(const AnyMatrix& matrix) { return std::holds_alternative<ComplexMatrix>(matrix); }

std::vector<AnyMatrix> read_all(Context& context, const std::vector<std::string>& arguments, double copies) {
  const Stopwatch stopwatch(context.read_seconds);
  std::vector<AnyMatrix> matrices;
  for (const auto& argument : arguments)
    matrices.push_back(argument.empty() ? AnyMatrix() : read_matrix(argument, copies));
  return matrices;
}

std::vector<RealMatrix> all_real(std::vector<AnyMatrix> matrices, const std::vector<std::string>& arguments) {
  std::vector<RealMatrix> result;
  for (auto& matrix : matrices) {
    if (is_complex(matrix))
      throw InputError(arguments[result.size()] + ": the matrix is complex, and this problem must be real");
    result.push_back(std::get<RealMatrix>(std::move(matrix)));
  }
  return result;
}

std::vector<ComplexMatrix> all_complex(std::vector<AnyMatrix> matrices) {
  std::vector<ComplexMatrix> result;
  for (auto& matrix : matrices) {
    if (!is_complex(matrix)) matrix = ComplexMatrix(std::get<RealMatrix>(matrix).cast<Complex>());
    result.push_back(std::get<ComplexMatrix>(std::move(matrix)));
  }
  return result;
}

}  // namespace

DenseMatrices read_matrices(Context& context, const std::vector<std::string>& arguments, double copies) {
  auto matrices = read_all(context, arguments, copies);
  if (std::ranges::any_of(matrices, is_complex)) return all_complex(std::move(matrices));
  return all_real(std::move(matrices), arguments);
}

std::vector<RealMatrix> read_real_matrices(Context& context, const std::vector<std::string>& arguments,
                                           double copies) {
  return all_real(read_all(context, arguments, copies), arguments);
}

std::vector<ComplexMatrix> read_complex_matrices(Context& context, const std::vector<std::string>& arguments,
                                                 double copies) {
  return all_complex(read_all(context, arguments, copies));
}

SparseInput read_shared_matrix(Context& context, const std::string& argument) {
  return context.reading([&] { return read_sparse(argument, context.comm); });
}

}  // namespace isotrope::program
