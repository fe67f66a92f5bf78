/// The matrix arguments of a subcommand. An empty argument, an option left out, gives a 0 × 0 matrix.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "command.hpp"
#include "isotrope/io/matrices.hpp"

namespace isotrope::program {

using DenseMatrices = std::variant<std::vector<RealMatrix>, std::vector<ComplexMatrix>>;

/// All real if every file is, else all complex: for std::visit. The time counts as reading. A matrix is
/// refused if `copies` of it would not fit in memory.
DenseMatrices read_matrices(Context& context, const std::vector<std::string>& arguments, double copies = 4);

/// The same, and refuses a complex file.
std::vector<RealMatrix> read_real_matrices(Context& context, const std::vector<std::string>& arguments,
                                           double copies = 4);

/// The same, and makes real files complex.
std::vector<ComplexMatrix> read_complex_matrices(Context& context, const std::vector<std::string>& arguments,
                                                 double copies = 4);

/// Collective. A sparse matrix, shared among the ranks.
SparseInput read_shared_matrix(Context& context, const std::string& argument);

}  // namespace isotrope::program
