#include "track/rail_model.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <metis.h>

#include "core/failure.hpp"
#include "fem/elements.hpp"
#include "fem/end_faces.hpp"
#include "isotrope/core/errors.hpp"
#include "track/rail_mesh.hpp"

namespace isotrope {
namespace {

/// For each solid, its place among the model's materials.
std::vector<int> assign_materials(const Mesh& bay, const RailModel& model) {
  std::vector<int> assigned(bay.solids().size(), -1);
  int rest = -1;
  for (int m = 0; m < std::ssize(model.materials); ++m) {
    const Material& material = model.materials[m];
    if (material.group.empty()) {
      if (rest >= 0) fail_at(material.origin, "only one material can do without a group");
      rest = m;
      continue;
    }
    for (const Row element : require_group(bay, model, 3, material.group, material.origin).elements) {
      if (assigned[element] >= 0) {
        fail_at(material.origin, fmt::format("elements of \"{}\" already have the material of \"{}\"",
                                             material.group, model.materials[assigned[element]].group));
      }
      assigned[element] = m;
    }
  }
  if (rest < 0 && std::ranges::count(assigned, -1) > 0) {
    fail_at(model.origin,
            fmt::format("some elements of {} are in no material's group: give young, poisson and "
                        "density in [rail] for them",
                        bay.name));
  }
  std::ranges::replace(assigned, -1, rest);
  return assigned;
}

/// The rank that assembles each solid.
std::vector<idx_t> partition(const Mesh& bay, int ranks) {
  constexpr int fewest_for_metis = 8;  // Elements a rank. With fewer, METIS leaves parts empty and complains.
  idx_t elements = bay.solids().size();
  std::vector<idx_t> owner(elements, 0);
  if (ranks == 1 || elements < fewest_for_metis * ranks) return owner;
  std::vector<idx_t> starts{0};
  std::vector<idx_t> corners;
  for (Row e = 0; e < elements; ++e) {
    for (const Row node : bay.solids()[e].first(kind_of(3, bay.solids()[e]).corners)) corners.push_back(node);
    starts.push_back(static_cast<idx_t>(corners.size()));
  }
  auto nodes = static_cast<idx_t>(bay.nodes.size());
  std::vector<idx_t> node_owner(nodes);
  idx_t shared_by_neighbours = 3;
  idx_t parts = ranks;
  idx_t cut = 0;
  if (METIS_PartMeshDual(&elements, &nodes, starts.data(), corners.data(), nullptr, nullptr,
                         &shared_by_neighbours, &parts, nullptr, nullptr, &cut, owner.data(),
                         node_owner.data()) != METIS_OK) {
    throw SolveError(fmt::format("{}: METIS could not partition the mesh", bay.name));
  }
  return owner;
}

Weight spring(const FrequencyTable& stiffness, const FrequencyTable& loss_factor, double scale = 1) {
  return {[=](double hz) { return scale * stiffness.at(hz) * std::complex<double>(1, loss_factor.at(hz)); }};
}

void add_term(UnitCell& cell, Entries matrix, std::string name, Weight weight) {
  matrix.name = std::move(name);
  matrix.rows = matrix.columns = cell.order;
  matrix.symmetric = true;
  cell.terms.push_back({std::move(matrix), std::move(weight)});
}

void add_solids(UnitCell& cell, const Mesh& bay, const RailModel& model, std::span<const idx_t> owner,
                int rank) {
  const auto& assigned = cell.geometry.material;
  for (int m = 0; m < std::ssize(model.materials); ++m) {
    if (std::ranges::find(assigned, m) == assigned.end()) continue;
    std::vector<Row> mine;
    for (Row e = 0; e < std::ssize(assigned); ++e) {
      if (assigned[e] == m && owner[e] == rank) mine.push_back(e);
    }
    const Material& material = model.materials[m];
    const std::string name = material.group.empty() ? "the rail" : material.group;
    const auto [alpha, beta] = material.rayleigh;
    auto [stiffness, mass] = assemble_solid(bay, mine, material.poisson);
    Weight elastic = spring(material.young, material.loss_factor);
    elastic.viscous = beta * material.young;
    add_term(cell, std::move(stiffness), "the stiffness of " + name, std::move(elastic));
    add_term(cell, std::move(mass), "the mass of " + name, {{}, alpha * material.density, material.density});
  }
}

/// The energy of springs of total stiffness 1 in one direction is ∫ (u − s)² / area, where s is the sleeper's
/// translation. `sleeper` is its row, or −1 on rigid ground.
Entries pad_matrix(const WinklerFoundation& bed, int direction, Row sleeper) {
  Entries matrix;
  for (const auto& [nodes, product] : bed.products) {
    matrix.add(3 * nodes.first + direction, 3 * nodes.second + direction, product / bed.area);
  }
  if (sleeper < 0) return matrix;
  for (const auto& [node, share] : bed.shares) matrix.add(sleeper, 3 * node + direction, -share / bed.area);
  matrix.add(sleeper, sleeper, 1);
  return matrix;
}

/// The supports' terms are small, so the root holds them whole.
void add_supports(UnitCell& cell, const Mesh& bay, const RailModel& model, bool root) {
  auto next_row = static_cast<Row>(3 * bay.nodes.size());
  for (const Support& support : model.supports) {
    const WinklerFoundation bed = support_bed(bay, model, support);
    for (int d = 0; d < 3; ++d) {
      add_term(cell, root ? pad_matrix(bed, d, support.sleeper ? next_row + d : -1) : Entries{},
               fmt::format("the pad in {}", "xyz"[d]),
               spring(support.stiffness[d], support.loss_factor, support.per_metre ? bed.run : 1));
    }
    for (int d = 0; support.sleeper && d < 3; ++d, ++next_row) {
      Entries matrix;
      if (root) matrix.add(next_row, next_row, 1);
      Weight weight = spring(support.sleeper->ballast_stiffness[d], support.sleeper->ballast_loss_factor);
      weight.mass = support.sleeper->mass;
      add_term(cell, std::move(matrix), fmt::format("the sleeper in {}", "xyz"[d]), std::move(weight));
    }
  }
}

/// A cell with its unknowns and faces, and no terms yet.
UnitCell empty_cell(const Mesh& bay, const RailModel& model) {
  const EndFaces faces = match_end_faces(bay.nodes, bay.name, [&](Row node) {
    return bay.labels[node] != 0 ? std::to_string(bay.labels[node]) : "in the middle of an edge";
  });
  const auto nodes = static_cast<Row>(bay.nodes.size());
  const auto sleepers =
      std::ranges::count_if(model.supports, [](const Support& s) { return s.sleeper.has_value(); });
  UnitCell cell{faces.period, 3 * (nodes + static_cast<Row>(sleepers))};
  for (std::size_t k = 0; k < 3 * faces.left.size(); ++k) {
    cell.left.push_back(3 * faces.left[k / 3] + static_cast<Row>(k % 3));
    cell.right.push_back(3 * faces.right[k / 3] + static_cast<Row>(k % 3));
  }
  cell.geometry.nodes = bay.nodes;
  cell.geometry.elements = bay.solids();
  cell.geometry.material = assign_materials(bay, model);
  for (Row row = 0; row < cell.order; ++row) {
    cell.geometry.node.push_back(row / 3 < nodes ? row / 3 : -1);
    cell.geometry.direction.push_back(static_cast<std::int8_t>(row % 3));
  }
  return cell;
}

}  // namespace

double FrequencyTable::at(double hz) const {
  const auto above = std::ranges::upper_bound(rows, hz, {}, &std::pair<double, double>::first);
  if (above == rows.begin()) return rows.front().second;
  if (above == rows.end()) return rows.back().second;
  const auto below = above - 1;
  return std::lerp(below->second, above->second, (hz - below->first) / (above->first - below->first));
}

UnitCell rail_cell(Mesh mesh, const RailModel& model, const Comm& comm) {
  UnitCell cell;
  std::vector<idx_t> owner;
  comm.agree([&] {
    require_valid(model);
    mesh = bay_mesh(std::move(mesh), model, comm.size());
    cell = empty_cell(mesh, model);
    if (comm.is_root()) owner = partition(mesh, comm.size());
  });
  comm.broadcast(owner);
  comm.agree([&] {
    add_solids(cell, mesh, model, owner, comm.rank());
    add_supports(cell, mesh, model, comm.is_root());
  });
  return cell;
}

}  // namespace isotrope
