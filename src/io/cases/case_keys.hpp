/// The tables and keys that a case may have.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include <toml++/toml.h>

namespace isotrope {

using Names = std::vector<std::string>;

struct CaseKeys {
  /// Written [[name]], as often as needed.
  bool repeated = false;
  /// Those that hold numbers, which an override may change, and the others.
  Names numeric;
  Names other;
};

inline const std::map<std::string, CaseKeys, std::less<>>& case_tables() {
  static const std::map<std::string, CaseKeys, std::less<>> all{
      {"cell",
       {false,
        {"period", "loss_factor", "rayleigh"},
        {"stiffness", "mass", "structural_damping", "viscous_damping", "left", "right", "nodes", "dofs",
         "dofs_per_node", "unit", "axis", "up"}}},
      {"rail",
       {false,
        {"period", "slices", "order", "refinements", "young", "poisson", "density", "loss_factor",
         "rayleigh"},
        {"mesh", "section", "unit", "axis", "up"}}},
      {"material", {true, {"young", "poisson", "density", "loss_factor", "rayleigh"}, {"group"}}},
      {"support",
       {true,
        {"length",
         "centre",
         "stiffness",
         "stiffness_per_metre",
         "loss_factor",
         "sleeper_mass",
         "ballast_stiffness",
         "ballast_loss_factor",
         "damping",
         "damping_per_metre",
         "roll_stiffness",
         "roll_stiffness_per_metre",
         "roll_loss_factor",
         "under_sleeper_stiffness",
         "under_sleeper_loss_factor",
         "sleeper_length",
         "sleeper_section",
         "sleeper_young",
         "sleeper_poisson",
         "sleeper_density",
         "sleeper_loss_factor",
         "gauge"},
        {"surface", "other_rail"}}},
      {"damper", {true, {"mass", "hz", "loss_factor", "length", "centre"}, {"surface"}}},
      {"train",
       {false,
        {"speed", "wheel_load", "unsprung_mass", "contact_stiffness", "wheel_radius"},
        {"axles", "roughness"}}},
      {"sweep", {false, {"start_hz", "stop_hz", "points", "pairs"}, {"spacing", "hz"}}},
      {"response", {false, {"at", "row", "sensor", "sleeper_spacing"}, {"direction"}}}};
  return all;
}

inline Names case_table_names() {
  Names names;
  for (const auto& [name, keys] : case_tables()) names.push_back(name);
  return names;
}

inline bool contains(const Names& names, std::string_view name) {
  return std::ranges::count(names, name) > 0;
}

inline std::int64_t line_of(const toml::node& node) { return node.source().begin.line; }

/// The tables under a name, whether there is one or a list of them.
template <class Root>
auto tables_of(Root& root, std::string_view name) {
  std::vector<decltype(root.as_table())> found;
  if (auto* table = root[name].as_table()) found.push_back(table);
  if (auto* list = root[name].as_array()) {
    for (auto& item : *list) found.push_back(item.as_table());
  }
  return found;
}

}  // namespace isotrope
