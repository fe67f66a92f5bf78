/// From the parts, instances and sets of an Abaqus or CalculiX deck to one mesh with groups. A free side is
/// one that belongs to one element only.
#include <algorithm>

#include <fmt/core.h>

#include "core/limits.hpp"
#include "io/meshes/deck_sets.hpp"
#include "io/meshes/mesh_file.hpp"

namespace isotrope {
namespace {

/// Where the labels of one body have gone in the mesh.
struct PlacedBody {
  const DeckScope* scope;
  std::map<std::int64_t, Row> nodes;
  /// The dimension, and the place among the elements of that dimension.
  std::map<std::int64_t, std::pair<int, Row>> elements;
};

/// An instance has what its part has, and what it adds to that.
std::vector<const DeckScope*> with_part(const DeckScope* scope) {
  return scope->part == nullptr ? std::vector{scope} : std::vector{scope->part, scope};
}

class DeckMesher {
 public:
  explicit DeckMesher(const std::string& path) { mesh_.name = path; }

  void add_body(const DeckScope* scope, const std::vector<Node>& nodes) {
    PlacedBody& body = bodies_.emplace_back(PlacedBody{scope});
    for (const Node& node : nodes) add_node(body, node);
    for (const DeckScope* source : with_part(scope)) {
      for (const auto& [label, element] : source->elements) {
        const int dimension = element.first->dimension;
        Elements& elements = mesh_.elements.at(dimension);
        body.elements[label] = {dimension, elements.size()};
        if (!scope->name.empty()) group(dimension, as_utf8(scope->name)).elements.push_back(elements.size());
        for (const std::int64_t node : element.second) {
          const auto found = body.nodes.find(node);
          if (found == body.nodes.end())
            fail_at(mesh_.name,
                    fmt::format("element {} uses node {}, which the deck does not define", label, node));
          elements.nodes.push_back(found->second);
        }
        elements.close();
      }
    }
  }

  Mesh finish() && {
    dimension_ = mesh_.solids().empty() ? 2 : 3;
    boundary_ = boundary_sides(mesh_.elements.at(dimension_), dimension_);
    free_sides_ = side_elements(mesh_.elements.at(dimension_), dimension_, boundary_);
    // A node set stands for the free sides between its nodes, unless a surface has that name.
    for (const auto kind : {DeckSet::Kind::elements, DeckSet::Kind::sides, DeckSet::Kind::nodes}) {
      std::set<std::string> taken;
      for (const auto& [key, known] : groups_) {
        if (kind == DeckSet::Kind::nodes && key.first == dimension_ - 1) taken.insert(key.second);
      }
      for (const PlacedBody& body : bodies_) add_sets(body, kind, taken);
    }
    for (auto& [key, made] : groups_) mesh_.groups.push_back(std::move(made));
    std::ranges::sort(mesh_.groups, {}, &Group::tag);
    for (int dimension = 1; dimension <= 3; ++dimension) merge_repeated_elements(mesh_, dimension);
    return std::move(mesh_);
  }

 private:
  /// A dimension and an element of it.
  using Members = std::vector<std::pair<int, Row>>;

  void add_node(PlacedBody& body, const Node& node) {
    if (!std::isfinite(node.at[0] + node.at[1] + node.at[2]))
      fail_at(mesh_.name, fmt::format("the coordinates of node {} overflow", node.label));
    const auto [place, fresh] = body.nodes.try_emplace(node.label, static_cast<Row>(mesh_.nodes.size()));
    if (!fresh && mesh_.nodes[place->second] != node.at)
      fail_at(mesh_.name, fmt::format("node {} is defined twice, with different places", node.label));
    if (!fresh) return;
    mesh_.nodes.push_back(node.at);
    mesh_.labels.push_back(node.label);
  }

  Group& group(int dimension, const std::string& name) {
    const auto tag = static_cast<int>(groups_.size() + 1);
    return groups_.try_emplace({dimension, lower_case(name)}, Group{dimension, tag, name}).first->second;
  }

  /// A part's set goes by its own name in all instances together, and by "instance.name" in each.
  void add_sets(const PlacedBody& body, DeckSet::Kind kind, const std::set<std::string>& taken) {
    for (const DeckScope* source : with_part(body.scope)) {
      for (const auto& [key, set] : source->sets) {
        if (key.first != kind || taken.contains(key.second)) continue;
        for (const auto& [dimension, element] :
             kind == DeckSet::Kind::nodes ? sides_between(body, set) : members_of(body, set, kind)) {
          group(dimension, set.name).elements.push_back(element);
          if (!body.scope->name.empty())
            group(dimension, as_utf8(body.scope->name) + "." + set.name).elements.push_back(element);
        }
      }
    }
  }

  /// Labels that nothing has are passed over, as Abaqus does.
  void for_each_label(const PlacedBody& own, const DeckSet& set, auto PlacedBody::*table,
                      const auto& visit) const {
    for (const LabelRange& range : set.members) {
      const auto other = std::ranges::find(bodies_, range.instance,
                                           [](const PlacedBody& b) { return lower_case(b.scope->name); });
      if (!range.instance.empty() && other == bodies_.end())
        fail_at(mesh_.name, fmt::format("the set {} is of the instance {}, which the deck does not have",
                                        excerpt(set.name), excerpt(range.instance)));
      const auto& labels = (range.instance.empty() ? own : *other).*table;
      for (auto at = labels.lower_bound(range.first); at != labels.end() && at->first <= range.last; ++at) {
        if ((at->first - range.first) % range.step == 0) visit(at->second, range.side);
      }
    }
  }

  std::pair<int, Row> add_side(ElementSide side) {
    Elements& sides = mesh_.elements.at(dimension_ - 1);
    sides.add(side_elements(mesh_.elements.at(dimension_), dimension_, std::array{side})[0]);
    return {dimension_ - 1, sides.size() - 1};
  }

  Members members_of(const PlacedBody& body, const DeckSet& set, DeckSet::Kind kind) {
    Members members;
    std::set<Row> wholly;
    for_each_label(body, set, &PlacedBody::elements, [&](std::pair<int, Row> element, int side) {
      if (kind == DeckSet::Kind::elements || element.first < dimension_) return members.push_back(element);
      const ElementKind& own = kind_of(dimension_, mesh_.elements.at(dimension_)[element.second]);
      if (side > std::ssize(own.sides))
        fail_at(mesh_.name,
                fmt::format("the surface {} has side S{} of a {}", excerpt(set.name), side, own.name));
      side == 0 ? void(wholly.insert(element.second))
                : members.push_back(add_side({element.second, side - 1}));
    });
    for (const ElementSide side : boundary_) {
      if (wholly.contains(side.element)) members.push_back(add_side(side));
    }
    return members;
  }

  Members sides_between(const PlacedBody& body, const DeckSet& set) {
    std::vector<bool> listed(mesh_.nodes.size());
    for_each_label(body, set, &PlacedBody::nodes, [&](Row node, int) { listed[node] = true; });
    Members members;
    for (Row e = 0; e < free_sides_.size(); ++e) {
      const auto corners = free_sides_[e].first(kind_of(dimension_ - 1, free_sides_[e]).corners);
      if (std::ranges::all_of(corners, [&](Row node) { return listed[node]; }))
        members.push_back(add_side(boundary_[e]));
    }
    return members;
  }

  Mesh mesh_;
  std::vector<PlacedBody> bodies_;
  std::map<std::pair<int, std::string>, Group> groups_;
  /// Of the body, and the sides that only one of its elements has.
  int dimension_ = 3;
  std::vector<ElementSide> boundary_;
  Elements free_sides_;
};

}  // namespace

Mesh read_abaqus_mesh(const std::filesystem::path& path) {
  constexpr double bytes_per_element = 1000;  // With its sides, while the free ones are looked for.
  TextReader in(path);
  DeckSets sets;
  const auto nodes = read_deck_bodies(in, sets);
  const auto scopes = sets.bodies(path);
  double elements = 0;
  for (const DeckScope* scope : scopes) {
    for (const DeckScope* source : with_part(scope)) elements += static_cast<double>(source->elements.size());
  }
  if (elements == 0) fail_at(path.string(), "the deck defines no elements");
  require_memory(bytes_per_element * elements, path.string() + ": the assembly");
  DeckMesher mesher(path);
  for (std::size_t k = 0; k < scopes.size(); ++k) mesher.add_body(scopes[k], nodes.at(k));
  Mesh mesh = std::move(mesher).finish();
  if (!mesh.solids().empty() && !sets.structural_section().empty())
    fail_at(sets.structural_section(),
            "shells and membranes beside solids are not supported: mesh them as solids, or export the "
            "matrices for a [cell]");
  return mesh;
}

}  // namespace isotrope
