/// Changes one number of a parsed case, for a study.
#include <fmt/core.h>

#include "core/suggestion.hpp"
#include "io/cases/case_keys.hpp"
#include "io/cases/case_table.hpp"
#include "io/text/text_reader.hpp"

namespace isotrope {
namespace {

/// Whether one value may stand for all the key's directions.
bool may_be_one_for_all(std::string_view table, std::string_view key) {
  if (table == "damper") return key == "hz" || key == "loss_factor";
  return table == "support" &&
         (key == "loss_factor" || key == "ballast_loss_factor" || key == "under_sleeper_loss_factor");
}

/// The names of the parts of a key that holds several numbers, or may.
Names components(std::string_view table, std::string_view key) {
  if (key == "rayleigh") return {"alpha", "beta"};
  if (key == "sleeper_section") return {"width", "height"};
  if (table == "damper") return may_be_one_for_all(table, key) ? Names{"x", "y"} : Names{};
  const bool springs =
      key.find("stiffness") != std::string_view::npos && !key.starts_with("roll") && table != "train";
  return springs || may_be_one_for_all(table, key) || key.starts_with("damping") || key == "at" ||
                 key == "sensor"
             ? Names{"x", "y", "z"}
             : Names{};
}

/// What a table must have for the key to mean anything in it, or nothing. Of several supports, only those
/// with a sleeper have its data, and only some may be continuous.
std::string prerequisite(const std::string& key) {
  if (key == "sleeper_mass" || key.starts_with("ballast")) return "ballast_stiffness";
  if (key.starts_with("under_sleeper")) return "under_sleeper_stiffness";
  if (key == "gauge" || (key.starts_with("sleeper") && key != "sleeper_spacing")) return "sleeper_length";
  return key.starts_with("stiffness") || key == "at" || key == "sensor" ? key : "";
}

/// The parts of an override's key, taken one by one.
class DottedKey {
 public:
  DottedKey(const std::string& key, const std::string& path) : key_(key), rest_(key), path_(path) {}

  [[noreturn]] void fail(std::string_view cause) const {
    fail_at(path_, fmt::format("cannot vary {}: {}", excerpt(key_), cause));
  }
  [[nodiscard]] std::string_view front() const { return rest_.substr(0, rest_.find('.')); }
  void pop() { rest_.remove_prefix(std::min(front().size() + 1, rest_.size())); }
  std::string take(const Names& choices, std::string_view kind) {
    const std::string part(front());
    if (!contains(choices, part)) {
      fail(fmt::format(
          "{}; {}",
          part.empty() ? fmt::format("add the {}", kind) : fmt::format("{} is no {}", excerpt(part), kind),
          did_you_mean(part, choices)));
    }
    pop();
    return part;
  }
  void finish() const {
    if (!rest_.empty()) fail(fmt::format("leave out .{}", rest_));
  }

 private:
  std::string_view key_;
  std::string_view rest_;
  std::string_view path_;
};

/// Writes a value that stands for all parts, or 0 if there is none, once for each.
void spell_out(toml::table& table, const std::string& name, std::size_t parts) {
  table.insert(name, 0.0);
  if (lists_directions(*table.get(name))) return;
  toml::array each;
  while (each.size() < parts) table.get(name)->visit([&](const auto& value) { each.push_back(value); });
  table.insert_or_assign(name, std::move(each));
}

void set_component(toml::table& table, const std::string& name, std::ptrdiff_t part, double value) {
  // A value of the wrong shape is reported when it is read.
  if (auto* list = table[name].as_array(); list != nullptr && part < std::ssize(*list)) {
    list->replace(list->cbegin() + part, value);
  }
}

}  // namespace

void apply_override(toml::table& root, const Override& change, const std::string& path) {
  DottedKey key(change.key, path);
  const std::string title = key.take(case_table_names(), "table");
  auto targets = tables_of(root, title);
  if (targets.empty()) key.fail(fmt::format("the case has no {} table", title));
  if (const auto place = parse_integer(key.front())) {
    if (*place < 1 || *place > std::ssize(targets)) {
      key.fail(fmt::format("the case's {} tables count from 1 to {}", title, targets.size()));
    }
    targets = {targets[*place - 1]};
    key.pop();
  }
  const std::string name = key.take(case_tables().at(title).numeric, "key that holds a number");
  const bool one_for_all = may_be_one_for_all(title, name);
  const Names parts = one_for_all && key.front().empty() ? Names{} : components(title, name);
  const auto part =
      parts.empty() ? 0 : std::ranges::find(parts, key.take(parts, "component")) - parts.begin();
  key.finish();
  if (const std::string needed = prerequisite(name); !needed.empty()) {
    std::erase_if(targets, [&](const toml::table* table) { return !table->contains(needed); });
    if (targets.empty()) key.fail(fmt::format("the case gives no {} there", needed));
  }
  for (toml::table* table : targets) {
    if (parts.empty()) {
      table->insert_or_assign(name, change.value);
      continue;
    }
    if (one_for_all || !table->contains(name)) spell_out(*table, name, parts.size());
    set_component(*table, name, part, change.value);
  }
}

}  // namespace isotrope
