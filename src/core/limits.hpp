/// What the machine can hold.
#pragma once

#include <string_view>

namespace isotrope {

/// The bytes that this process may use, as one of so many that share the memory of the machine, of their
/// control group and of their job. Its address space may limit it further.
double memory_limit(int processes = 1);

/// Throws InputError, before anything is allocated, if `what` needs more than `memory_limit()`.
void require_memory(double bytes, std::string_view what);

}  // namespace isotrope
