/// A study's parameter, as an engineer says it.
#pragma once

#include <optional>
#include <string>

#include "isotrope/waves/runs.hpp"

namespace isotrope {

/// `label`, followed by the parameter if there is one: "pad, 120 MN/m" for support.stiffness.y = 120e6. A key
/// that has no such words stays as it is.
std::string with_parameter(std::string label, const std::optional<Parameter>& parameter);

}  // namespace isotrope
