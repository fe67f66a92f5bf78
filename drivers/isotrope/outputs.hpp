/// The check, before any work is done, that its results can be written.
#pragma once

#include "command.hpp"

namespace isotrope::program {

/// For each argument that names an output. Throws InputError, or SolveError for a full disk. It makes
/// nothing.
void require_writable_outputs(const std::vector<Argument>& arguments);

}  // namespace isotrope::program
