#include "track/rail_mesh.hpp"

#include <algorithm>
#include <limits>

#include <fmt/format.h>

#include "core/failure.hpp"
#include "core/limits.hpp"
#include "fem/end_faces.hpp"

namespace isotrope {
namespace {

/// Of the mesh's size: how far a node may be from a plane that it lies in.
constexpr double plane_tolerance = 1e-6;

/// In metres. A section outside these heights is taken for a mistake in the unit.
constexpr double tallest_section = 5;
constexpr double lowest_scaled_section = 0.005;

void require_kind_of_mesh(const Mesh& mesh, const RailModel& model) {
  const bool solid = !mesh.solids().empty();
  if (model.extrusion && solid) {
    fail_at(mesh.name, "it holds solid elements, so it is a bay: name it with mesh = instead of section =");
  }
  if (model.extrusion && mesh.faces().empty()) {
    fail_at(mesh.name,
            "the section has no triangles or quadrilaterals. Gmsh saves them only if a physical surface "
            "holds them");
  }
  if (!model.extrusion && !solid) {
    fail_at(mesh.name,
            "it has no tetrahedra, bricks or wedges. Gmsh saves them only if a physical volume holds them; a "
            "cross-section is "
            "named with section =, period and slices");
  }
}

void require_plausible_size(const Mesh& mesh, const RailModel& model) {
  const Box box = bounding_box(mesh.nodes);
  if (model.extrusion && box.extent(2) > plane_tolerance * box.diagonal()) {
    fail_at(mesh.name, fmt::format("the section does not lie at right angles to the rail's axis, {}",
                                   "xyz"[model.axis]));
  }
  const std::string size =
      model.extrusion ? fmt::format("a section {:g} m high", box.extent(1))
                      : fmt::format("a bay {:g} m long and {:g} m high", box.extent(2), box.extent(1));
  if (box.extent(1) > tallest_section || box.extent(2) > longest_bay) {
    fail_at(mesh.name, fmt::format("this makes {}. If the mesh is in millimetres, add unit = \"mm\"", size));
  }
  if (model.unit < 1 && box.extent(1) < lowest_scaled_section) {
    fail_at(mesh.name, fmt::format("this makes {}. If the mesh is in metres, remove unit", size));
  }
}

/// An estimate of the pairs of nodes that share an element, for each node. Bricks have more than tetrahedra.
double pairs_per_node(const Mesh& mesh, const RailModel& model) {
  const int dimension = model.extrusion ? 2 : 3;
  const Elements& elements = mesh.elements.at(dimension);
  const bool simplices = elements.nodes.size() <=
                         elements.ends.size() * element_kind(model.extrusion ? ElementShape::triangle
                                                                             : ElementShape::tetrahedron,
                                                             interpolation_of(elements, dimension))
                                                    .parents.size();
  return (model.order == 1 ? 7 : 13) * (simplices ? 1 : 2.3);
}

/// For the bay that the mesh is, or that its slices and refinements will make.
void require_room_to_assemble(const Mesh& mesh, const RailModel& model, int ranks) {
  constexpr double bytes_per_node = 500;  // For the mesh, which the root holds.
  // Two nodes of an element have a block of integrals, and then twelve entries in vectors that grow by
  // doubling.
  constexpr double bytes_per_pair = 500;
  const double layers = model.extrusion ? 1.0 * model.order * model.extrusion->slices + 1 : 1;
  const double nodes = static_cast<double>(mesh.nodes.size()) * layers * std::pow(8, model.refinements);
  std::string setting = model.extrusion ? fmt::format("slices = {}", model.extrusion->slices)
                                        : fmt::format("order = {}", model.order);
  if (model.refinements > 0) setting += fmt::format(" and refinements = {}", model.refinements);
  const std::string& source = model.extrusion ? model.origin : mesh.name;
  if (nodes > std::numeric_limits<Row>::max() / 8.0)
    fail_at(source, fmt::format("{} makes too many nodes: {:g}", setting, nodes));
  require_memory(nodes * (bytes_per_node + pairs_per_node(mesh, model) * bytes_per_pair / ranks),
                 fmt::format("{}: with {}, assembling the mesh of {:.0f} nodes", source, setting, nodes));
}

void require_one_body(const Mesh& mesh, int dimension) {
  if (const int pieces = count_pieces(mesh.elements.at(dimension), static_cast<Row>(mesh.nodes.size()));
      pieces > 1) {
    fail_at(mesh.name,
            fmt::format("the mesh falls into {} pieces that share no node. In Gmsh, join parts that "
                        "touch with Coherence or BooleanFragments. In Abaqus, merge them: a *Tie is not read",
                        pieces));
  }
  if (const Row node = find_mismatched_face(mesh.solids()); node >= 0) {
    const auto [x, y, z] = mesh.nodes[node];
    fail_at(mesh.name,
            fmt::format("at ({:.6g}, {:.6g}, {:.6g}) m, a face with four corners lies against triangles, "
                        "which cannot follow its motion. Put pyramids between bricks and tetrahedra. Gmsh "
                        "saves those only in a .msh file",
                        x, y, z));
  }
}

auto lowest_nodes(const Mesh& bay) {
  return [&nodes = bay.nodes, box = bounding_box(bay.nodes)](Row node) {
    return nodes[node][1] - box.low[1] <= plane_tolerance * box.diagonal();
  };
}

Elements underside(const Mesh& bay) {
  const Elements boundary = boundary_faces(solids_on_underside(bay));
  const auto lowest = lowest_nodes(bay);
  Elements result;
  for (Row e = 0; e < boundary.size(); ++e) {
    if (std::ranges::all_of(boundary[e].first(kind_of(2, boundary[e]).corners), lowest))
      result.add(boundary[e]);
  }
  return result;
}

Elements named_surface(const Mesh& bay, const RailModel& model, const Placement& support) {
  Elements result;
  for (const Row e : require_group(bay, model, 2, support.surface, support.origin).elements) {
    result.add(bay.faces()[e]);
  }
  if (std::ranges::count(result.nodes, -1) > 0) {
    fail_at(support.origin,
            fmt::format("\"{}\" does not share its nodes with the body of {}", support.surface, bay.name));
  }
  return result;
}

}  // namespace

Mesh bay_mesh(Mesh mesh, const RailModel& model, int ranks) {
  require_kind_of_mesh(mesh, model);
  for (Point& point : mesh.nodes) point = in_rail_frame(point, model.unit, model.axis, model.up);
  const int dimension = model.extrusion ? 2 : 3;
  mesh = body_of_order(mesh, dimension, model.order);
  require_plausible_size(mesh, model);
  require_one_body(mesh, dimension);
  require_room_to_assemble(mesh, model, ranks);
  for (int level = 0; level < model.refinements; ++level) mesh = refined(mesh, dimension);
  if (!model.extrusion) return mesh;
  return extruded(mesh, model.extrusion->period, model.extrusion->slices << model.refinements);
}

const Group& require_group(const Mesh& bay, const RailModel& model, int dimension, const std::string& name,
                           const std::string& origin) {
  const Group* found = find_group(bay, dimension, name);
  if (found != nullptr && !found->elements.empty()) return *found;
  std::vector<std::string> known;
  for (const Group& group : bay.groups) {
    if (group.dimension != dimension || group.elements.empty()) continue;
    known.push_back(group.name.empty() ? std::to_string(group.tag) : fmt::format("\"{}\"", group.name));
  }
  constexpr std::array kinds{"point", "curve", "surface", "volume"};
  fail_at(origin, fmt::format("{} has no physical {} \"{}\". It has {}", bay.name,
                              kinds[dimension - (model.extrusion ? 1 : 0)], name,
                              known.empty() ? "none" : fmt::to_string(fmt::join(known, ", "))));
}

Elements solids_on_underside(const Mesh& bay) {
  const auto lowest = lowest_nodes(bay);
  Elements result;
  for (Row e = 0; e < bay.solids().size(); ++e) {
    if (std::ranges::count_if(bay.solids()[e], lowest) >= 3) result.add(bay.solids()[e]);
  }
  return result;
}

Elements support_surface(const Mesh& bay, const RailModel& model, const Placement& place) {
  return place.surface.empty() ? underside(bay) : named_surface(bay, model, place);
}

}  // namespace isotrope
