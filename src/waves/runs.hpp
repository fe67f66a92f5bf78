/// The runs of a parameter study, in words.
#pragma once

#include <fmt/core.h>

#include "isotrope/waves/runs.hpp"

namespace isotrope {

/// `label`, followed by the parameter's value if there is one.
inline std::string with_parameter(std::string label, const std::optional<Parameter>& parameter) {
  if (!parameter) return label;
  return fmt::format("{}{}{} = {:g}", label, label.empty() ? "" : ", ", parameter->key, parameter->value);
}

}  // namespace isotrope
