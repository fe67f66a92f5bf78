/// Small meshes, and models on them.
#pragma once

#include "track/rail_model.hpp"

namespace isotrope::test {

/// A rectangle that stands on y = 0, symmetric about x = 0 if `across` is even. Its groups are the curve
/// "bottom" and the surface "upper half".
inline Mesh rectangle(double width, double height, int across, int up) {
  Mesh mesh{"rectangle"};
  mesh.elements = {{{}, {2, {}}, {3, {}}, {}}};
  mesh.groups = {{1, 1, "bottom", {}}, {2, 2, "upper half", {}}};
  for (int j = 0; j <= up; ++j) {
    for (int i = 0; i <= across; ++i) {
      const Row a = static_cast<Row>(mesh.nodes.size());
      const Row b = a + 1, c = b + across + 1, d = c - 1;
      mesh.nodes.push_back({width * (1.0 * i / across - 0.5), height * j / up, 0});
      if (i == across || j == up) continue;
      for (const Row node : 2 * i < across ? std::array{a, b, c, a, c, d} : std::array{a, b, d, b, c, d}) {
        mesh.elements[2].nodes.push_back(node);
      }
      auto& upper = mesh.groups[1].elements;
      if (2 * j >= up) upper.insert(upper.end(), {mesh.triangles().size() - 2, mesh.triangles().size() - 1});
      if (j > 0) continue;
      mesh.groups[0].elements.push_back(i);
      mesh.elements[1].nodes.insert(mesh.elements[1].nodes.end(), {a, b});
    }
  }
  return mesh;
}

inline const Material steel{.young = 210e9, .poisson = 0.3, .density = 7850};

inline RailModel steel_bar(double period, int slices, int order = 2) {
  return {.origin = "case:1", .extrusion = Extrusion{period, slices}, .order = order, .materials = {steel}};
}

}  // namespace isotrope::test
