#include "track/rail_model.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "core/failure.hpp"
#include "fem/elements.hpp"
#include "fem/end_faces.hpp"
#include "track/attachments.hpp"
#include "track/mesh_shares.hpp"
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

void add_solids(UnitCell& cell, const Mesh& bay, const RailModel& model, const MeshShare& share) {
  for (const int m : share.materials) {
    std::vector<Row> mine;
    for (Row e = 0; e < std::ssize(share.material); ++e) {
      if (share.material[e] == m) mine.push_back(e);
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
UnitCell empty_cell(const std::vector<Point>& nodes, const EndFaces& faces) {
  UnitCell cell{faces.period, 3 * static_cast<Row>(nodes.size())};
  for (std::size_t k = 0; k < 3 * faces.left.size(); ++k) {
    cell.left.push_back(3 * faces.left[k / 3] + static_cast<Row>(k % 3));
    cell.right.push_back(3 * faces.right[k / 3] + static_cast<Row>(k % 3));
  }
  cell.geometry.nodes = nodes;
  for (Row row = 0; row < cell.order; ++row) {
    cell.geometry.node.push_back(row / 3);
    cell.geometry.direction.push_back(static_cast<std::int8_t>(row % 3));
  }
  return cell;
}

}  // namespace

UnitCell rail_cell(Mesh mesh, const RailModel& model, const Comm& comm) {
  EndFaces faces;
  std::vector<int> material;
  comm.agree([&] {
    if (!comm.is_root()) return;
    require_valid(model);
    mesh = bay_mesh(std::move(mesh), model, comm.size());
    faces = match_end_faces(mesh.nodes, mesh.name, [&](Row node) {
      return mesh.labels[node] != 0 ? std::to_string(mesh.labels[node]) : "in the middle of an edge";
    });
    material = assign_materials(mesh, model);
  });
  comm.broadcast_bytes(&faces.period, sizeof faces.period);
  comm.broadcast(faces.left);
  comm.broadcast(faces.right);
  const MeshShare share = share_mesh(mesh, material, comm);
  UnitCell cell;
  comm.agree([&] {
    cell = empty_cell(mesh.nodes, faces);
    add_solids(cell, mesh, model, share);
    add_attachments(cell, mesh, model, comm.is_root());
  });
  if (comm.is_root()) cell.geometry.elements = std::move(mesh.elements[3]);
  cell.geometry.material = std::move(material);
  return cell;
}

}  // namespace isotrope
