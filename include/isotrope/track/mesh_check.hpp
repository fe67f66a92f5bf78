/// How far results depend on the mesh: those of a cell against those of `Cell::refined` (docs/meshes.md).
#pragma once

#include "isotrope/track/train.hpp"
#include "isotrope/waves/runs.hpp"

namespace isotrope {

struct MeshChange {
  /// 0 for a result that has no frequency.
  double hz = 0;
  /// Magnitudes, in the result's own unit.
  double value = 0;
  double refined = 0;
  /// |value − refined| / |refined|. For a complex result, the phase counts.
  double change = 0;
};

/// One kind of result, such as "vertical decay rate, third octaves", at each frequency that both runs have.
struct MeshChanges {
  std::string result;
  /// Not empty.
  std::vector<MeshChange> values;
  double median_change = 0;
  MeshChange largest = {};
};

/// The status and the effort are the refined run's. A warning names each verdict of ISO 3095 that changes.
struct MeshCheck : Status, Effort {
  std::vector<MeshChanges> results = {};
  std::optional<Parameter> parameter = {};
};

/// The two runs have the same frequencies and options.
MeshCheck mesh_check(const Sweep& run, const Sweep& refined);
MeshCheck mesh_check(const Response& run, const Response& refined);
MeshCheck mesh_check(const BandEdges& run, const BandEdges& refined);
MeshCheck mesh_check(const MovingLoad& run, const MovingLoad& refined);
MeshCheck mesh_check(const Rolling& run, const Rolling& refined);

}  // namespace isotrope
