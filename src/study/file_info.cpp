/// What a file or a case holds.
#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/cases/case_file.hpp"
#include "io/matrices/matrix_summary.hpp"
#include "io/matrices/table_kind.hpp"
#include "io/matrices/unknown_lists.hpp"
#include "io/meshes/mesh_file.hpp"
#include "io/tables/measured.hpp"
#include "io/tables/measured_verdicts.hpp"
#include "io/text/file_kind.hpp"
#include "isotrope/core/errors.hpp"
#include "isotrope/krylov/palindromic.hpp"
#include "isotrope/study/info.hpp"
#include "study/case_places.hpp"
#include "study/memory_estimate.hpp"

namespace isotrope {
namespace {

/// Facts, as JSON and as lines for people.
struct Facts : Status {
  nlohmann::ordered_json json = nlohmann::ordered_json::object();
  std::string text;

  void say(std::string_view label, std::string_view value) {
    text += fmt::format("{:<28} {}\n", label, value);
  }

  template <class Value>
  void add(std::string key, const Value& value) {
    json[key] = value;
    std::ranges::replace(key, '_', ' ');
    key[0] = static_cast<char>(std::toupper(key[0]));
    say(key, fmt::format("{}", value));
  }

  void add_extent(std::span<const Point> points) {
    const Box box = bounding_box(points);
    json["low"] = box.low;
    json["high"] = box.high;
    say("Extent", fmt::format("x {:g} to {:g}, y {:g} to {:g}, z {:g} to {:g}", box.low[0], box.high[0],
                              box.low[1], box.high[1], box.low[2], box.high[2]));
  }

  void add_unknowns(const std::vector<Dof>& dofs) {
    std::set<std::int64_t> nodes;
    std::set<std::int64_t> directions;
    for (const Dof& dof : dofs) {
      nodes.insert(dof.node);
      directions.insert(dof.direction);
    }
    add("nodes", nodes.size());
    json["directions"] = directions;
    say("Directions", fmt::format("{}", fmt::join(directions, ", ")));
  }
};

Facts describe_matrix(const std::string& argument, const Comm& comm) {
  const MatrixFile file = read_matrix_file(argument, comm);
  Facts facts;
  facts.add("kind", "matrix");
  facts.add("format", file.format);
  facts.add("rows", file.entries.rows);
  facts.add("columns", file.entries.columns);
  facts.add("entries", count_entries(file.entries, comm));
  facts.add("field", file.entries.complex ? "complex" : "real");
  facts.add("symmetry", find_symmetry(file.entries, comm));
  if (file.entries.symmetric) facts.say("Stored", "one triangle, which stands for the other too");
  if (!file.dofs.empty()) facts.add_unknowns(file.dofs);
  return facts;
}

/// What cannot be read as a matrix is listed with the reason, unless that is true of everything.
Facts describe_matrices(const std::string& path, const std::vector<std::string>& names, const Comm& comm) {
  if (names.size() < 2) return describe_matrix(path, comm);
  Facts facts;
  facts.add("kind", "matrices");
  std::size_t unread = 0;
  for (const auto& name : names) {
    Facts one;
    one.add("name", name);
    try {
      const Facts matrix = describe_matrix(path + ":" + name, comm);
      one.json.update(matrix.json);
      one.text += matrix.text;
    } catch (const InputError& error) {
      if (++unread == names.size()) throw;
      one.add("not_read", error.what());
    }
    facts.json["matrices"].push_back(one.json);
    facts.text += "\n" + one.text;
  }
  return facts;
}

void add_force(Facts& facts, const Case& description, const Model& model) {
  const UnitCell& cell = model.cell();
  const Row row = force_row(description, cell);
  static_cast<void>(model.constraints().masters_of(row));  // It refuses a Lagrange multiplier.
  facts.add("force", force_in_words(cell, row));
  const Measuring measuring = measuring_of(description, cell, row);
  const std::optional<Sensor> sensor = sensor_of(cell, row, measuring);
  if (!sensor) return;
  facts.json["sensor"] = sensor->position();
  facts.say("Sensor", fmt::format("at ({:.4g}) m", fmt::join(sensor->position(), ", ")));
  facts.json["sleeper_spacing"] = sleeper_spacing_of(cell, measuring);
  facts.say("Sleeper spacing", fmt::format("{:g} m", sleeper_spacing_of(cell, measuring)));
}

void add_memory(Facts& facts, const MemoryEstimate& memory, int running) {
  facts.json["sweep_memory_bytes"] = static_cast<std::int64_t>(memory.bytes());
  facts.say("Memory for a sweep", fmt::format("about {:.2f} GiB on one rank", memory.bytes() / 0x1p30));
  for (const int ranks : std::set{1, 2, 4, 8, 16, 32, 64, 256, 1024, running})
    facts.json["sweep_memory_bytes_per_rank"][std::to_string(ranks)] =
        static_cast<std::int64_t>(memory.bytes(ranks));
  for (const int ranks : running > 1 ? std::vector{running} : std::vector{4, 32})
    facts.say("", fmt::format("or {:.2f} GiB on each of {}", memory.bytes(ranks) / 0x1p30, ranks));
}

Facts describe_case(const std::string& path, const Comm& comm) {
  const Case description = read_case(path, comm);
  UnitCell loaded = load_cell(description, comm);
  std::int64_t entries = 0;
  for (const auto& term : loaded.terms) entries = std::max(entries, count_entries(term.matrix, comm));
  MemoryEstimate memory(loaded, comm);
  // The solvers' own steps, so that a case is refused here if and only if they refuse it.
  const Model model(std::move(loaded), comm);
  const UnitCell& cell = model.cell();
  Facts facts;
  facts.add("kind", "case");
  facts.add("format", description.cell ? "Isotrope case, [cell]" : "Isotrope case, [rail]");
  for (const auto& [label, value] : describe_model(description)) {
    facts.json["model"][label] = value;
    facts.say(label, value);
  }
  const auto face = std::ssize(cell.left);
  facts.json["period"] = cell.period;
  if (description.rail && !description.rail->extrusion)
    facts.say("Period", fmt::format("{:g} m", cell.period));
  facts.add("rows", cell.order);
  facts.add("rows_on_each_face", face);
  facts.add("unknowns", cell.order - face);
  facts.add("entries", entries);
  facts.add("symmetry", "symmetric");
  if (description.force) add_force(facts, description, model);
  facts.json["hz"] = description.hz;
  facts.say("Frequencies", fmt::format("{}, from {:g} to {:g} Hz", description.hz.size(),
                                       std::ranges::min(description.hz), std::ranges::max(description.hz)));
  if (description.pairs) facts.add("pairs", *description.pairs);
  memory.set_sweep(model, description.hz, description.pairs.value_or(PairsOptions().pairs));
  add_memory(facts, memory, comm.size());
  return facts;
}

void add_elements(Facts& facts, const Mesh& mesh) {
  std::map<ElementShape, std::size_t> counts{{ElementShape::triangle, 0}, {ElementShape::tetrahedron, 0}};
  for (const int dimension : {2, 3}) {
    for (Row e = 0; e < mesh.elements.at(dimension).size(); ++e)
      ++counts[kind_of(dimension, mesh.elements.at(dimension)[e]).shape];
  }
  for (const auto& [shape, count] : counts)
    facts.add(std::string(element_kind(shape, Interpolation::linear).plural), count);
  facts.json["groups"] = nlohmann::ordered_json::array();
  for (const Group& group : mesh.groups) {
    facts.json["groups"].push_back({{"name", group.name},
                                    {"tag", group.tag},
                                    {"dimension", group.dimension},
                                    {"elements", group.elements.size()}});
    facts.say(fmt::format("Group {}", group.tag),
              fmt::format("{}, dimension {}, {} elements", excerpt(group.name), group.dimension,
                          group.elements.size()));
  }
}

Facts describe_mesh(const std::string& path) {
  const Mesh mesh = read_mesh(path);
  Facts facts;
  facts.add("kind", "mesh");
  facts.add("format", "Gmsh");
  facts.add("nodes", mesh.nodes.size());
  facts.add_extent(mesh.nodes);
  add_elements(facts, mesh);
  return facts;
}

Facts describe_nodes(const std::string& path, FileKind kind) {
  std::vector<Point> points;
  for (const Node& node : read_nodes(path)) points.push_back(node.at);
  Facts facts;
  facts.add("kind", "nodes");
  facts.add("format", spelled(kind));
  facts.add("nodes", points.size());
  facts.add_extent(points);
  // A deck that cannot be the mesh of a [rail] may still give the nodes of a [cell].
  try {
    if (kind == FileKind::input_deck) add_elements(facts, read_abaqus_mesh(path));
  } catch (const InputError& error) {
    facts.add("no_mesh_for_a_rail", error.what());
  }
  return facts;
}

Facts describe_dofs(const std::string& path) {
  const auto dofs = read_dofs(path);
  Facts facts;
  facts.add("kind", "dofs");
  facts.add("format", "the node and direction of each row");
  facts.add("rows", dofs.size());
  facts.add_unknowns(dofs);
  return facts;
}

Facts describe_face(const std::string& path) {
  const auto rows = read_face(path, largest_order);
  Facts facts;
  facts.add("kind", "face");
  facts.add("format", "a list of rows");
  facts.add("rows", rows.size());
  facts.add("lowest", std::ranges::min(rows) + 1);
  facts.add("highest", std::ranges::max(rows) + 1);
  return facts;
}

/// To the last of the curves.
void add_verdicts(Facts& facts, const MeasuredCurve& curve) {
  using Json = nlohmann::ordered_json;
  const std::vector<MeasuredBand> bands = measured_verdicts(curve);
  if (bands.empty()) {
    facts.say("  ISO 3095", direction_named(curve.label)
                                ? "no verdict: the values are not in third octaves"
                                : "no verdict: the heading does not say vertical or lateral");
  }
  for (const auto& [hz, rate, limit, verdict] : bands) {
    facts.json["curves"].back()["third_octaves"].push_back(
        {{"hz", hz},
         {"decay_rate_db_per_m", rate},
         {"limit_db_per_m", limit ? Json(*limit) : Json()},
         {"passes", limit ? Json(verdict == Verdict::passes) : Json()},
         {"verdict", verdict ? Json(name_of(*verdict)) : Json()}});
    if (!verdict) continue;
    facts.say(fmt::format("  ISO 3095 at {:g} Hz", hz),
              fmt::format("{}: {:g} dB/m{}", name_of(*verdict), rate,
                          limit ? fmt::format(", limit {:g}", *limit) : ""));
  }
}

Facts describe_measured(const std::string& path, std::string_view format) {
  constexpr std::array quantities{"receptance", "decay_rate", "wavenumber"};
  Facts facts;
  facts.add("kind", "measured");
  facts.add("format", format);
  for (const MeasuredCurve& curve : read_measured(path)) {
    const auto [low, high] = std::ranges::minmax(curve.values);
    std::vector<double> hz;
    std::vector<double> values;
    for (const auto& [frequency, value] : curve.values) {
      hz.push_back(frequency);
      values.push_back(value);
    }
    facts.json["curves"].push_back({{"label", curve.label},
                                    {"quantity", quantities.at(static_cast<std::size_t>(curve.quantity))},
                                    {"points", curve.values.size()},
                                    {"lowest_hz", low.first},
                                    {"highest_hz", high.first},
                                    {"hz", hz},
                                    {"values", values}});
    facts.say("Curve", fmt::format("{}, from {:g} to {:g} Hz, points: {}", excerpt(curve.label), low.first,
                                   high.first, curve.values.size()));
    if (curve.quantity == MeasuredCurve::Quantity::decay_rate) add_verdicts(facts, curve);
  }
  return facts;
}

/// Nothing for a matrix, which the ranks read together.
std::optional<Facts> describe_table(TextReader& in) {
  const TableKind kind = has_measured_header(in.path()) ? TableKind::measured : recognise_table(in);
  if (kind == TableKind::measured) return describe_measured(in.path(), "a table of measured values");
  if (kind == TableKind::nodes) return describe_nodes(in.path(), FileKind::table);
  if (kind == TableKind::dofs) return describe_dofs(in.path());
  if (kind == TableKind::face) return describe_face(in.path());
  return std::nullopt;
}

Facts describe(const std::string& argument, const Comm& comm) {
  if (!split_argument(argument).second.empty()) return describe_matrix(argument, comm);
  FileKind kind{};
  std::vector<std::string> names;
  std::optional<Facts> facts;
  comm.agree([&] {
    TextReader in(argument);
    if (!in.source().regular()) fail_at(argument, "info reads its file twice, so it cannot take a pipe");
    kind = recognise(in.peek());
    names = matrix_names(kind, in);
    if (kind == FileKind::universal) facts = describe_measured(argument, spelled(kind));
    if (kind == FileKind::input_deck || kind == FileKind::ansys_archive ||
        (kind == FileKind::bulk_data && names.empty()))
      facts = describe_nodes(argument, kind);
    if (kind == FileKind::gmsh) facts = describe_mesh(argument);
    if (kind == FileKind::table && argument.ends_with(".toml")) kind = FileKind::case_file;
    if (kind == FileKind::table) facts = describe_table(in);
  });
  if (facts) return *facts;
  return kind == FileKind::case_file ? describe_case(argument, comm)
                                     : describe_matrices(argument, names, comm);
}

}  // namespace

FileInfo file_info(const std::string& argument, MPI_Comm comm) {
  const Facts facts = describe(argument, OwnedComm::duplicate(comm));
  return {Status(facts), facts.json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace),
          facts.text};
}

}  // namespace isotrope
