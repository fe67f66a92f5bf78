/// The results of a study, which solves a case once for each value of one of its keys.
#pragma once

#include <fmt/core.h>

#include "isotrope/waves/results.hpp"

namespace isotrope {

/// The value that a key of the case was given for one run of a study.
struct Parameter {
  std::string key;
  double value = 0;
};

struct SweepRun : Sweep {
  std::optional<Parameter> parameter;
};

struct ResponseRun : Response {
  std::optional<Parameter> parameter;
};

/// `label`, followed by the parameter's value if there is one.
inline std::string with_parameter(std::string label, const std::optional<Parameter>& parameter) {
  if (!parameter) return label;
  return fmt::format("{}{}{} = {:g}", label, label.empty() ? "" : ", ", parameter->key, parameter->value);
}

}  // namespace isotrope
