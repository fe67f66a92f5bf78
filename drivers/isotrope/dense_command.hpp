/// What the subcommands of the dense solvers share.
#pragma once

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "isotrope/io/matrices.hpp"
#include "spectrum_output.hpp"

namespace isotrope::program {

inline Argument tolerance_argument(double& tolerance) {
  return {"--structure-tolerance X", &tolerance,
          "The relative departure from the structure that is accepted"};
}

inline Argument balance_argument(bool& off) {
  return {"--no-balance", &off, "Do not scale rows and columns first"};
}

inline Argument estimates_argument(bool& wanted) {
  return {"--error-estimates", &wanted,
          "Estimate the error of every eigenvalue, also where that takes extra time. Palindromic problems "
          "always do"};
}

/// An option that the chosen method has no use for gets a warning, since scripts may pass it to any method.
inline void warn_if_unused(Status& status, bool unused, std::string_view option, std::string_view where) {
  if (unused) status.warnings.push_back(fmt::format("{} has no effect {}", option, where));
}

inline Argument refine_argument(bool& off) {
  return {"--no-refine", &off, "Leave the pairs as the method gives them"};
}

inline Argument basis_argument(std::string& path) {
  return output_argument(Output::file, "-o,--output FILE", path, "The file for the orthonormal basis", true);
}

inline Argument vectors_argument(std::string& path) {
  return output_argument(Output::file, "--vectors FILE", path,
                         "Write one eigenvector for each listed eigenvalue to this file");
}

/// Writes the matrix on the root, if a file was asked for.
template <class Scalar>
void write_result(Context& context, const std::string& path, const Matrix<Scalar>& matrix) {
  if (!path.empty()) context.writing([&] { write_matrix(path, matrix); });
}

/// `context.solving(work)`. The library knows a matrix by its letter, so an InputError is told the files:
/// {{"A", "a.mtx"}} adds "(A is a.mtx)".
auto solve_naming(Context& context, const std::vector<std::pair<std::string, std::string>>& files,
                  const auto& work) {
  try {
    return context.solving(work);
  } catch (const InputError& error) {
    std::string names;
    for (const auto& [letter, file] : files)
      if (!file.empty()) names += fmt::format("{}{} is {}", names.empty() ? "" : ", ", letter, file);
    throw InputError(fmt::format("{} ({})", error.what(), names));
  }
}

inline Json finite_or_null(double value) { return std::isfinite(value) ? Json(value) : Json(); }

inline Json to_json(const std::vector<Complex>& values) {
  Json list = Json::array();
  for (const Complex value : values) list.push_back(to_json(value));
  return list;
}

/// What `subspace` prints.
template <class Scalar>
Outcome subspace_outcome(const std::string& kind, const Subspace<Scalar>& subspace, const std::string& file) {
  const Json json = {{"kind", kind},
                     {"order", subspace.basis.rows()},
                     {"dimension", subspace.basis.cols()},
                     {"unresolved", subspace.basis.rows() - 2 * subspace.basis.cols()},
                     {"eigenvalues", to_json(subspace.values)},
                     {"residual", subspace.residual}};
  return {Status(subspace), json,
          fmt::format("{} problem of order {}: a stable subspace of dimension {}, residual {:.1e}, in {}\n",
                      kind, subspace.basis.rows(), subspace.basis.cols(), subspace.residual, file)};
}

}  // namespace isotrope::program
