#include "track/rail_model.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <metis.h>

#include "core/failure.hpp"
#include "fem/elements.hpp"
#include "fem/end_faces.hpp"
#include "isotrope/core/errors.hpp"
#include "track/attachments.hpp"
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

/// E(1 + iη + iωβ). A dashpot's constant cannot vary with frequency, so with a table it counts as a loss.
Weight elastic_weight(const Material& material) {
  const double beta = material.rayleigh[1];
  const bool constant = material.young.rows.size() == 1;
  const auto modulus = [material, viscous = constant ? 0 : beta](double hz) {
    return lossy(material.young, material.loss_factor, hz) +
           std::complex<double>(0, omega_of(hz) * viscous * material.young.at(hz));
  };
  return {modulus, constant ? beta * material.young.at(0) : 0};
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
    const double alpha = material.rayleigh[0];
    auto [stiffness, mass] = assemble_solid(bay, mine, material.poisson);
    add_term(cell, std::move(stiffness), "the stiffness of " + name, elastic_weight(material));
    add_term(cell, std::move(mass), "the mass of " + name, {{}, alpha * material.density, material.density});
  }
}

/// A cell with the solid's unknowns and faces, and no terms yet.
UnitCell empty_cell(const Mesh& bay, const RailModel& model) {
  const EndFaces faces = match_end_faces(bay.nodes, bay.name, [&](Row node) {
    return bay.labels[node] != 0 ? std::to_string(bay.labels[node]) : "in the middle of an edge";
  });
  const auto nodes = static_cast<Row>(bay.nodes.size());
  UnitCell cell{faces.period, 3 * nodes};
  for (std::size_t k = 0; k < 3 * faces.left.size(); ++k) {
    cell.left.push_back(3 * faces.left[k / 3] + static_cast<Row>(k % 3));
    cell.right.push_back(3 * faces.right[k / 3] + static_cast<Row>(k % 3));
  }
  cell.geometry.nodes = bay.nodes;
  cell.geometry.elements = bay.solids();
  cell.geometry.material = assign_materials(bay, model);
  for (Row row = 0; row < cell.order; ++row) {
    cell.geometry.node.push_back(row / 3);
    cell.geometry.direction.push_back(static_cast<std::int8_t>(row % 3));
  }
  return cell;
}

}  // namespace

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
    add_attachments(cell, mesh, model, comm.is_root());
  });
  return cell;
}

}  // namespace isotrope
