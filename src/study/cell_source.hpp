/// What a Cell holds, and the way from there to a UnitCell.
#pragma once

#include "io/cases/case_file.hpp"
#include "isotrope/study/cell.hpp"
#include "sparse/groups.hpp"

namespace isotrope {

struct CellSource {
  /// For matrices, only `model_settings` is filled in.
  Case description;
  /// What that was parsed from.
  std::string text = {};
  std::vector<Override> overrides = {};
  std::optional<CellMatrices> matrices = {};

  static const CellSource& of(const Cell& cell) { return *cell.source_; }

  /// Collective on the world. Each group gets the whole cell. `content` is set as by `load_cell`.
  [[nodiscard]] UnitCell load(const Groups& groups, Digest& content) const;
};

}  // namespace isotrope
