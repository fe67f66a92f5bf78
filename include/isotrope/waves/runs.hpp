/// The results of a parameter study, which solves a case once for each value of one of its keys.
#pragma once

#include "isotrope/waves/results.hpp"

namespace isotrope {

/// A number of a case, and its value in one run. Keys look like rail.young, support.stiffness.y (every
/// support) and support.2.loss_factor (the second).
struct Parameter {
  std::string key;
  double value = 0;

  bool operator==(const Parameter&) const = default;
};

struct SweepRun : Sweep {
  std::optional<Parameter> parameter = {};
};

struct ResponseRun : Response {
  std::optional<Parameter> parameter = {};
};

}  // namespace isotrope
