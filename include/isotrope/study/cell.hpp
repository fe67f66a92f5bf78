/// One period of a periodic structure: the unit cell that an Analysis solves.
#pragma once

#include <filesystem>
#include <memory>

#include <mpi.h>

#include "isotrope/core/errors.hpp"
#include "isotrope/sparse/input.hpp"
#include "isotrope/waves/runs.hpp"

namespace isotrope {

/// The dynamic stiffness K + i·K_loss + iω·C − ω²·M in SI units, as a case file's [cell] gives it. The
/// matrices are symmetric and of one order, with both end faces. Only K may be complex.
struct CellMatrices {
  /// In metres.
  double period = 0;
  SparseInput stiffness = {};
  SparseInput mass = {};
  /// These two may be left out.
  SparseInput structural_damping = {};
  SparseInput viscous_damping = {};
  /// The rows on the two end faces, from 0 and in matching order. The same on every rank.
  std::vector<Index> left = {};
  std::vector<Index> right = {};
};

/// It never changes, and copies share it. Matrices and meshes are read and checked by the first call of an
/// Analysis. Any other fault is an InputError here.
class Cell {
 public:
  explicit Cell(CellMatrices matrices);
  /// From a case file (docs/case-file.md). Collective: rank 0 reads it for all.
  static Cell read(const std::filesystem::path& case_file, MPI_Comm comm = MPI_COMM_SELF);
  /// From the text of one. Messages call it `name`, and the paths in it are relative to that.
  static Cell parse(std::string text, const std::filesystem::path& name = "case.toml");

  /// The same case with one of its numbers changed.
  [[nodiscard]] Cell with(const Parameter& parameter) const;
  /// The same [rail] with each edge of each element halved, for `mesh_check`.
  [[nodiscard]] Cell refined() const;

  /// Writes the case with those changes and without its comments, with paths that lead from there to its
  /// files. Not collective.
  void write(const std::filesystem::path& case_file) const;

  /// What the case's [sweep] asks for. Nothing for matrices.
  [[nodiscard]] const std::vector<double>& hz() const;
  [[nodiscard]] std::optional<int> pairs() const;
  /// Names of waves, decay rates, places given by `at` and pictures all need them.
  [[nodiscard]] bool has_coordinates() const;

 private:
  friend struct CellSource;
  explicit Cell(std::shared_ptr<const struct CellSource> source);

  std::shared_ptr<const CellSource> source_;
};

}  // namespace isotrope
