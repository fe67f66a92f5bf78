#include "track/mesh_shares.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "sparse/deal.hpp"
#include "track/rail_mesh.hpp"

namespace isotrope {
namespace {

/// The rank of each solid, by recursive coordinate bisection. The matrices are dealt anew once they are
/// ordered, so this need only keep neighbours together.
void bisect(std::span<std::pair<Point, Row>> solids, int first, int ranks, std::vector<int>& owner) {
  if (ranks == 1 || solids.empty()) {
    for (const auto& solid : solids) owner[solid.second] = first;
    return;
  }
  std::vector<Point> points;
  for (const auto& solid : solids) points.push_back(solid.first);
  const Box box = bounding_box(std::exchange(points, {}));
  const int axis = std::max({0, 1, 2}, [&](int a, int b) { return box.extent(a) < box.extent(b); });
  const int lower = first_half(ranks);
  const std::size_t middle = solids.size() * lower / ranks;
  std::nth_element(solids.begin(), solids.begin() + static_cast<std::ptrdiff_t>(middle), solids.end(),
                   [&](const auto& a, const auto& b) {
                     return std::pair(a.first[axis], a.second) < std::pair(b.first[axis], b.second);
                   });
  bisect(solids.first(middle), first, lower, owner);
  bisect(solids.subspan(middle), first + lower, ranks - lower, owner);
}

std::vector<int> owners_of_solids(const Mesh& bay, int ranks) {
  std::vector<std::pair<Point, Row>> solids;
  for (Row e = 0; e < bay.solids().size(); ++e) solids.emplace_back(bay.nodes[bay.solids()[e].front()], e);
  std::vector<int> owner(solids.size());
  bisect(solids, 0, ranks, owner);
  return owner;
}

void broadcast_elements(Elements& elements, const Comm& comm) {
  comm.broadcast(elements.nodes);
  comm.broadcast(elements.ends);
}

void broadcast_surfaces(Mesh& bay, const Comm& comm) {
  broadcast_elements(bay.elements[2], comm);
  std::vector<Group> groups;
  std::ranges::copy_if(bay.groups, std::back_inserter(groups),
                       [](const Group& own) { return own.dimension == 2; });
  groups.resize(static_cast<std::size_t>(comm.max(static_cast<double>(groups.size()))), {2});
  for (Group& group : groups) {
    comm.broadcast_bytes(&group.tag, sizeof group.tag);
    comm.broadcast(group.name);
    comm.broadcast(group.elements);
  }
  if (!comm.is_root()) bay.groups = std::move(groups);
}

}  // namespace

MeshShare share_mesh(Mesh& bay, const std::vector<int>& material, const Comm& comm) {
  const std::set<int> present(material.begin(), material.end());
  MeshShare share{material, {present.begin(), present.end()}};
  if (comm.size() == 1) return share;
  if (!comm.is_root()) bay = {};
  comm.broadcast(share.materials);
  comm.broadcast(bay.name);
  comm.broadcast(bay.nodes);
  broadcast_surfaces(bay, comm);

  std::vector<int> owner;
  Elements lowest;
  comm.agree([&] {
    if (!comm.is_root()) return;
    owner = owners_of_solids(bay, comm.size());
    lowest = solids_on_underside(bay);
  });
  broadcast_elements(lowest, comm);
  // A solid travels as its material, the number of its nodes, and those.
  const std::vector<Row> arrived = deal<Row>(comm, [&](const auto& send) {
    for (Row e = 0; e < std::ssize(owner); ++e) {
      if (owner[e] == 0) continue;
      send(owner[e], material[e]);
      send(owner[e], static_cast<Row>(bay.solids()[e].size()));
      for (const Row node : bay.solids()[e]) send(owner[e], node);
    }
  });
  for (std::size_t e = 0; e < owner.size(); ++e) share.material[e] = owner[e] == 0 ? material[e] : -1;
  if (comm.is_root()) return share;

  // Those of the underside keep their order, which the supports' unknowns follow.
  std::map<std::vector<Row>, Row> places;
  for (Row e = 0; e < lowest.size(); ++e) places[{lowest[e].begin(), lowest[e].end()}] = e;
  share.material.assign(lowest.size(), -1);
  bay.elements[3] = std::move(lowest);
  for (auto next = arrived.begin(); next != arrived.end(); next += 2 + next[1]) {
    const std::vector<Row> nodes(next + 2, next + 2 + next[1]);
    if (const auto known = places.find(nodes); known != places.end()) {
      share.material[known->second] = *next;
    } else {
      bay.elements[3].add(nodes);
      share.material.push_back(*next);
    }
  }
  return share;
}

}  // namespace isotrope
