/// Bad input, with its place at the start of the message.
#pragma once

#include <cstdint>
#include <string_view>

#include <fmt/core.h>

#include "isotrope/core/errors.hpp"

namespace isotrope {

/// Throws InputError "place: cause", or the cause alone if there is no place.
[[noreturn]] inline void fail_at(std::string_view place, std::string_view cause) {
  throw InputError(fmt::format("{}{}{}", place, place.empty() ? "" : ": ", cause));
}

/// Throws InputError "path:line: cause", or "path: cause" for line 0.
[[noreturn]] inline void fail_at(std::string_view path, std::int64_t line, std::string_view cause) {
  fail_at(line > 0 ? fmt::format("{}:{}", path, line) : std::string(path), cause);
}

}  // namespace isotrope
