/// From the words of the command line to the subcommand that they name.
#pragma once

#include <string>

#include "command.hpp"

namespace isotrope::program {

struct Request {
  /// With its arguments filled in. Null if `text`, the help or the version, is all that was asked for.
  Command* command = nullptr;
  /// Their targets lie in the command, and in `json`.
  std::vector<Argument> arguments;
  JsonOutput json;
  std::string text;
};

/// Throws InputError for bad usage.
void parse(int count, const char* const* words, Request& request);

}  // namespace isotrope::program
