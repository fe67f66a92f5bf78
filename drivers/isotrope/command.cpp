#include "command.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace isotrope::program {

std::string Argument::value_name() const {
  if (!choices.empty()) return fmt::to_string(fmt::join(choices, "|"));
  return flags() == name ? "" : name.substr(flags().size() + 1);
}

std::string Argument::description() const {
  const auto shown = []<class Value>(const Value* value) -> std::string {
    if constexpr (std::is_same_v<Value, int> || std::is_same_v<Value, double> ||
                  std::is_same_v<Value, std::string>) {
      return fmt::to_string(*value);
    } else {
      return "";
    }
  };
  const std::string value = required ? "" : std::visit(shown, target);
  return value.empty() ? help : fmt::format("{}. By default {}", help, value);
}

std::vector<Topic> topics(JsonOutput& json) {
  std::vector<Topic> all = {{"", "Structured eigenvalue problems, and the waves of periodic track"},
                            {"eig", "Eigenvalues of a structured problem, in exact pairs"},
                            {"subspace", "The stable invariant or deflating subspace"}};
  for (const auto& [name, summary, command] : subcommands()) {
    all.push_back({name, summary, command.get(), command->arguments()});
    all.back().arguments.push_back({"--json", &json.print, "Print one JSON object instead of text"});
    all.back().arguments.push_back(
        output_argument(Output::file, "--json-file FILE", json.file, "Also write that object to this file"));
  }
  std::ranges::sort(all, {}, &Topic::path);
  return all;
}

}  // namespace isotrope::program
