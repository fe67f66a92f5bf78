/// The results of all kinds of run, as the tables and the report take them.
#pragma once

#include "isotrope/track/fit.hpp"
#include "isotrope/track/mesh_check.hpp"
#include "isotrope/track/train.hpp"

namespace isotrope {

struct MovingLoadRun : MovingLoad {
  std::optional<Parameter> parameter = {};
};

struct RollingRun : Rolling {
  std::optional<Parameter> parameter = {};
};

struct FitRun : Fit {
  std::optional<Parameter> parameter = {};
};

/// Of each kind none, one run, or one for each value of a parameter.
struct Results {
  std::vector<SweepRun> sweeps = {};
  std::vector<ResponseRun> responses = {};
  std::vector<MovingLoadRun> moving_loads = {};
  std::vector<RollingRun> rollings = {};
  std::vector<FitRun> fits = {};
  /// For the report alone.
  std::vector<MeshCheck> mesh_checks = {};
};

}  // namespace isotrope
