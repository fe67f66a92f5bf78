#include "io/cases/case_values.hpp"

#include <cmath>

#include <fmt/format.h>

#include "io/cases/case_keys.hpp"
#include "io/cases/case_table.hpp"

namespace isotrope {
namespace {

/// Collects the numbers of `own` at the places where `marked`, a copy overridden with NaN, is NaN. Either may
/// have a list of directions where the other has one number for all.
void add_replaced(const toml::node& marked, toml::node_view<const toml::node> own,
                  std::vector<double>& values) {
  if (const auto* table = marked.as_table()) {
    for (const auto& [key, node] : *table) add_replaced(node, own[key.str()], values);
  } else if (const auto* list = marked.as_array()) {
    for (std::size_t i = 0; i < list->size(); ++i)
      add_replaced((*list)[i], own.is_array() ? own[i] : own, values);
  } else if (std::isnan(marked.value_or(0.0))) {
    if (!own.is_array()) return values.push_back(own.value_or(0.0));
    for (const toml::node& part : *own.as_array()) values.push_back(part.value_or(0.0));
  }
}

/// With the shortest digits that give each number back.
std::string toml_text(const toml::node& node) {
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  if (const auto* list = node.as_array()) {
    std::vector<std::string> items;
    for (const toml::node& item : *list) items.push_back(toml_text(item));
    return fmt::format("[{}]", fmt::join(items, ", "));
  }
  std::ostringstream out;
  out << toml::toml_formatter(node, toml::format_flags::allow_unicode_strings);
  return out.str();
}

}  // namespace

std::vector<double> values_at(const std::string& text, const std::string& path,
                              const std::vector<Override>& overrides, const std::string& key) {
  const toml::table root = parse_case(text, path, overrides);
  toml::table marked = root;
  apply_override(marked, {key, std::numeric_limits<double>::quiet_NaN()}, path);
  std::vector<double> values;
  add_replaced(marked, toml::node_view<const toml::node>(root), values);
  return values;
}

std::string rewritten_case(const std::string& text, const std::string& path,
                           const std::vector<Override>& overrides, const std::filesystem::path& target) {
  const Names files = {"mesh", "section", "stiffness", "mass", "structural_damping", "viscous_damping",
                       "left", "right",   "nodes",     "dofs", "roughness"};
  const bool has_spectrum = !case_of(text, path, overrides).train.value_or(Train()).roughness.empty();
  const toml::table root = parse_case(text, path, overrides);
  std::string out = fmt::format("version = {}\n", root["version"].value_or(1));
  if (const toml::node* title = root.get("title")) out += fmt::format("title = {}\n", toml_text(*title));
  // In the order of the original, and then the keys that it lacked.
  const auto in_order = [](const toml::table& table) {
    Names keys;
    for (const auto& [key, node] : table) keys.emplace_back(key.str());
    std::ranges::stable_sort(
        keys, {}, [&](const std::string& key) { return table.find(key)->first.source().begin.line - 1; });
    return keys;
  };
  for (const std::string& name : in_order(root)) {
    for (const toml::table* table : tables_of(root, name)) {
      out += root[name].is_array() ? fmt::format("\n[[{}]]\n", name) : fmt::format("\n[{}]\n", name);
      for (const std::string& key : in_order(*table)) {
        const toml::node& node = *table->get(key);
        if (!node.is_string() || !contains(files, key) || (key == "roughness" && !has_spectrum)) {
          out += fmt::format("{} = {}\n", key, toml_text(node));
          continue;
        }
        const std::filesystem::path file = CaseTable(*table, name, path).file(key);
        std::error_code ignored;
        const auto moved = proximate(absolute(file), absolute(target).parent_path(), ignored);
        out += fmt::format("{} = {}\n", key, toml_text(toml::value<std::string>(moved.string())));
      }
    }
  }
  return out;
}

}  // namespace isotrope
