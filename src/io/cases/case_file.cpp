/// From the TOML tables of a case file (docs/case-file.md) to a Case, with the checks of ranges and of which
/// keys go together.
#include "io/cases/case_file.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "io/cases/case_table.hpp"
#include "io/cases/case_train.hpp"
#include "io/text/text_reader.hpp"

namespace isotrope {
namespace {

/// These bound the memory and the time that a mistyped or damaged case can ask for.
constexpr std::size_t longest_case = 1U << 22U;
constexpr int most_points = 1'000'000;
constexpr int most_pairs = 100'000;
constexpr int most_slices = 100'000;
constexpr std::size_t most_tables = 1000;

int read_axis(const CaseTable& table, std::string_view key) { return table.choice(key, {"x", "y", "z"}); }

/// Sets the members unit, axis and up.
void read_frame(const CaseTable& table, auto& model) {
  if (table.has("unit")) {
    model.unit = std::array{1.0, 0.01, 0.001, 0.0254}.at(table.choice("unit", {"m", "cm", "mm", "in"}));
  }
  if (table.has("axis")) model.axis = read_axis(table, "axis");
  if (model.axis != 2 && !table.has("up"))
    table.fail("axis", "with this axis, say which is up too: up = \"z\", say");
  if (table.has("up")) model.up = read_axis(table, "up");
  if (model.axis == model.up) table.fail("up", "axis and up must differ");
}

std::array<double, 2> read_rayleigh(const CaseTable& table) {
  std::array<double, 2> rayleigh{};
  if (table.has("rayleigh")) std::ranges::copy(table.numbers("rayleigh", 2), rayleigh.begin());
  if (std::ranges::min(rayleigh) < 0) table.fail("rayleigh", "rayleigh must not be negative");
  return rayleigh;
}

double least_of(const FrequencyTable& table) {
  return std::ranges::min(table.rows, {}, &std::pair<double, double>::second).second;
}

CellFiles read_cell(const CaseTable& table) {
  CellFiles cell{.origin = table.origin(),
                 .period = table.positive("period"),
                 .stiffness = table.file("stiffness"),
                 .mass = table.file("mass"),
                 .structural_damping = table.optional_file("structural_damping"),
                 .viscous_damping = table.optional_file("viscous_damping"),
                 .left = table.optional_file("left"),
                 .right = table.optional_file("right"),
                 .nodes = table.optional_file("nodes"),
                 .dofs = table.optional_file("dofs")};
  table.needs("left", "right");
  table.needs("right", "left");
  if (!table.has("left") && !table.has("nodes")) table.fail("", "[cell] needs left and right, or nodes");
  for (const char* key : {"dofs", "dofs_per_node", "axis", "up"}) table.needs(key, "nodes");
  if (table.has("dofs_per_node") && table.either("dofs_per_node", "dofs")) {
    cell.dofs_per_node = table.whole("dofs_per_node", 1, 6);
  }
  cell.loss_factor = table.number("loss_factor", 0);
  if (cell.loss_factor < 0) table.fail("loss_factor", "loss_factor must not be negative");
  cell.rayleigh = read_rayleigh(table);
  read_frame(table, cell);
  // Forces are in newtons, or in pounds-force where lengths are in inches. With time in seconds, the one
  // factor converts stiffness, mass and damping alike.
  constexpr double inch = 0.0254;
  constexpr double pound_force = 4.4482216152605;
  cell.stiffness_unit = (cell.unit == inch ? pound_force : 1) / cell.unit;
  return cell;
}

Material read_material(const CaseTable& table) {
  Material material{.origin = table.origin(),
                    .group = table.group("group"),
                    .young = table.has("young") ? table.over_frequency("young") : table.number("young"),
                    .poisson = table.number("poisson"),
                    .density = table.positive("density"),
                    .loss_factor = table.over_frequency("loss_factor"),
                    .rayleigh = read_rayleigh(table)};
  if (const double least = least_of(material.young); least <= 0)
    table.fail("young", fmt::format("young must be positive, not {}", least));
  if (least_of(material.loss_factor) < 0) table.fail("loss_factor", "loss_factor must not be negative");
  if (material.poisson <= -1 || material.poisson >= 0.5) {
    table.fail("poisson", fmt::format("poisson must lie between -1 and 0.5, not at {}", material.poisson));
  }
  return material;
}

RailModel read_rail(const CaseTable& table, const std::vector<CaseTable>& materials,
                    const std::vector<CaseTable>& supports) {
  RailModel rail{.origin = table.origin()};
  table.needs("period", "section");
  table.needs("slices", "section");
  if (table.has("section"))
    rail.extrusion = {table.positive("period"), table.whole("slices", 1, most_slices)};
  if (table.has("order")) rail.order = table.whole("order", 1, 2);
  if (table.has("refinements")) rail.refinements = table.whole("refinements", 0, 8);
  read_frame(table, rail);
  const auto keys = {"young", "poisson", "density", "loss_factor", "rayleigh"};
  if (materials.empty() || std::ranges::any_of(keys, [&](const char* key) { return table.has(key); })) {
    rail.materials.push_back(read_material(table));
  }
  for (const auto& material : materials) rail.materials.push_back(read_material(material));
  for (const auto& support : supports) rail.supports.push_back(read_support(support));
  return rail;
}

std::vector<double> read_frequencies(const CaseTable& table) {
  if (table.either("hz", "start_hz")) {
    for (const char* key : {"stop_hz", "points", "spacing"}) table.needs(key, "start_hz");
    auto hz = table.numbers("hz");
    if (std::ranges::min(hz) <= 0) table.fail("hz", "every frequency in hz must be positive");
    return hz;
  }
  const double start = table.positive("start_hz");
  const double stop = table.positive("stop_hz");
  const int points = table.whole("points", 1, most_points);
  const bool logarithmic = table.has("spacing") && table.choice("spacing", {"linear", "log"}) == 1;
  if (points == 1 && start != stop)
    table.fail("points", "points must be 2 or more to reach from start_hz to stop_hz");
  if (points > 1 && start >= stop) table.fail("stop_hz", "stop_hz must be above start_hz");
  std::vector<double> hz(points, stop);
  hz[0] = start;
  for (int k = 1; k + 1 < points; ++k) {
    hz[k] = logarithmic ? start * std::pow(stop / start, k / (points - 1.0))
                        : start + k * ((stop - start) / (points - 1));
  }
  return hz;
}

Force read_force(const CaseTable& table, const Case& description) {
  Force force{.origin = table.origin()};
  for (const char* key : {"sensor", "sleeper_spacing"}) {
    if (table.has(key) && description.cell && description.cell->nodes.empty())
      table.fail(key, fmt::format("{} needs nodes in [cell]", key));
  }
  if (table.has("sensor")) std::ranges::copy(table.numbers("sensor", 3), force.sensor.emplace().begin());
  if (table.has("sleeper_spacing")) {
    constexpr double closest = 0.01;
    constexpr double widest = 10;
    const double spacing = force.sleeper_spacing.emplace(table.number("sleeper_spacing"));
    if (spacing < closest || spacing > widest) {
      table.fail("sleeper_spacing",
                 fmt::format("sleeper_spacing is in metres, and must lie between {} and {}, not at {}",
                             closest, widest, spacing));
    }
  }
  if (table.either("row", "at")) {
    if (description.rail)
      table.fail("row", "row is for a [cell]: give a [rail] the force's place, at = [x, y, z]");
    table.needs("direction", "at");
    force.row = table.whole("row", 1, std::numeric_limits<Row>::max()) - 1;
    return force;
  }
  if (description.cell && description.cell->nodes.empty()) {
    table.fail("at", "at needs nodes in [cell]: give those, or the force's row");
  }
  const auto at = table.numbers("at", 3);
  force.at = {at[0], at[1], at[2]};
  if (table.has("direction")) force.direction = read_axis(table, "direction");
  return force;
}

void read_model(const toml::table& root, Case& description) {
  const std::string& path = description.path;
  const auto cell = CaseTable::all(root, "cell", path);
  const auto rail = CaseTable::all(root, "rail", path);
  const auto materials = CaseTable::all(root, "material", path);
  const auto supports = CaseTable::all(root, "support", path);
  const auto dampers = CaseTable::all(root, "damper", path);
  if (cell.empty() && rail.empty()) fail_at(path, "the case needs a [cell] or a [rail] table");
  if (!cell.empty() && !rail.empty()) rail[0].fail("", "a case has either [cell] or [rail], not both");
  for (const auto* list : {&materials, &supports, &dampers}) {
    if (!cell.empty() && !list->empty()) list->front().fail("", "this table is for a [rail], not a [cell]");
    if (list->size() > most_tables)
      list->back().fail("", fmt::format("there are more than {} such tables", most_tables));
  }
  if (cell.empty()) {
    description.mesh = rail[0].file(rail[0].either("mesh", "section") ? "mesh" : "section");
    description.rail = read_rail(rail[0], materials, supports);
    for (const auto& damper : dampers) description.rail->dampers.push_back(read_damper(damper));
  } else {
    description.cell = read_cell(cell[0]);
  }
}

/// Neither the order of the keys nor the spelling of a number counts.
void add_settings(Digest& digest, const toml::node& node) {
  if (const auto* table = node.as_table()) {
    digest.add("table").add(static_cast<double>(table->size()));
    for (const auto& [key, value] : *table) add_settings(digest.add(key.str()), value);
  } else if (const auto* list = node.as_array()) {
    digest.add("list").add(static_cast<double>(list->size()));
    for (const auto& item : *list) add_settings(digest, item);
  } else if (node.is_number()) {
    digest.add(node.is_integer() ? static_cast<double>(node.as_integer()->get())
                                 : node.as_floating_point()->get());
  } else {
    digest.add(node.value_or(std::string())).add(node.value_or(false));
  }
}

}  // namespace

Case read_case(const std::string& path, const Comm& comm, const std::vector<Override>& overrides) {
  return case_of(read_case_text(path, comm), path, overrides);
}

std::string read_case_text(const std::string& path, const Comm& comm) {
  std::string text;
  comm.agree([&] {
    if (comm.is_root()) text = read_text(path, longest_case);
  });
  comm.broadcast(text);
  return text;
}

Case case_of(const std::string& text, const std::string& path, const std::vector<Override>& overrides) {
  const toml::table root = parse_case(text, path, overrides);
  Case description{.path = path};
  description.title = root["title"].value_or(std::string());
  read_model(root, description);
  const auto sweep = CaseTable::all(root, "sweep", path);
  if (sweep.empty()) fail_at(path, "the case needs a [sweep] table with its frequencies");
  description.hz = read_frequencies(sweep[0]);
  if (sweep[0].has("pairs")) description.pairs = sweep[0].whole("pairs", 1, most_pairs);
  for (const auto& table : CaseTable::all(root, "response", path))
    description.force = read_force(table, description);
  for (const auto& table : CaseTable::all(root, "train", path)) description.train = read_train(table);
  for (const auto& [key, node] : root) {
    if (key == "sweep" || key == "train" || node.is_value()) continue;
    add_settings(
        (key == "response" ? description.response_settings : description.model_settings).add(key.str()),
        node);
  }
  return description;
}

}  // namespace isotrope
