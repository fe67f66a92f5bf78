/// Small meshes, and models on them.
#pragma once

#include <utility>

#include "track/rail_model.hpp"

namespace isotrope::test {

/// A rectangle that stands on y = 0, symmetric about x = 0 if `across` is even. Its groups are the curve
/// "bottom" and the surface "upper half".
inline Mesh rectangle(double width, double height, int across, int up) {
  Mesh mesh{"rectangle"};
  mesh.groups = {{1, 1, "bottom", {}}, {2, 2, "upper half", {}}};
  for (int j = 0; j <= up; ++j) {
    for (int i = 0; i <= across; ++i) {
      const Row a = static_cast<Row>(mesh.nodes.size());
      const Row b = a + 1, c = b + across + 1, d = c - 1;
      mesh.nodes.push_back({width * (1.0 * i / across - 0.5), height * j / up, 0});
      if (i == across || j == up) continue;
      mesh.elements[2].add(std::array{a, b, 2 * i < across ? c : d});
      mesh.elements[2].add(std::array{2 * i < across ? a : b, c, d});
      auto& upper = mesh.groups[1].elements;
      if (2 * j >= up) upper.insert(upper.end(), {mesh.faces().size() - 2, mesh.faces().size() - 1});
      if (j > 0) continue;
      mesh.groups[0].elements.push_back(i);
      mesh.elements[1].add(std::array{a, b});
    }
  }
  return mesh;
}

/// The same, with quadrilaterals in its lowest `rows` rows.
inline Mesh rectangle_with_quadrilaterals(double width, double height, int across, int up, int rows) {
  Mesh mesh = rectangle(width, height, across, up);
  const Elements triangles = std::exchange(mesh.elements[2], {});
  mesh.groups.pop_back();
  for (Row e = 0; e < triangles.size(); ++e) {
    if (e >= 2 * across * rows) mesh.elements[2].add(triangles[e]);
    if (e < 2 * across * rows && e % 2 == 0)
      mesh.elements[2].add(
          std::array{triangles[e][0], triangles[e][1], triangles[e + 1][1], triangles[e + 1][2]});
  }
  return mesh;
}

/// A bar 0.6 m long in linear elements of one shape, two across and two up, on y = 0. With `mixed`, only the
/// upper half has that shape, and the lower is of bricks.
inline Mesh bar_of(ElementShape shape, double width, double height, int slices, bool mixed = false) {
  const int rows = shape == ElementShape::tetrahedron ? 0 : 2;
  Mesh mesh = extruded(rectangle_with_quadrilaterals(width, height, 2, 2, rows), 0.6, slices);
  if (shape == ElementShape::tetrahedron || shape == ElementShape::brick) return mesh;
  const Elements bricks = std::exchange(mesh.elements[3], {});
  const ElementKind& kind = element_kind(ElementShape::brick, Interpolation::linear);
  for (Row e = 0; e < bricks.size(); ++e) {
    const auto b = bricks[e];
    if (mixed && e % 4 < 2) {
      mesh.elements[3].add(b);
    } else if (shape == ElementShape::wedge) {
      mesh.elements[3].add(std::array{b[0], b[1], b[2], b[4], b[5], b[6]});
      mesh.elements[3].add(std::array{b[0], b[2], b[3], b[4], b[6], b[7]});
    } else {
      const auto apex = static_cast<Row>(mesh.nodes.size());
      mesh.nodes.push_back(kind.position(mesh.nodes, b, {}));
      for (const LocalNodes& side : kind.sides)
        mesh.elements[3].add(std::array{b[side[0]], b[side[1]], b[side[2]], b[side[3]], apex});
    }
  }
  return mesh;
}

/// One element with all its nodes makes `body_of_order` give them to the others too.
inline Mesh interpolated(Mesh mesh, Interpolation interpolation) {
  mesh = body_of_order(mesh, 3, interpolation == Interpolation::linear ? 1 : 2);
  if (interpolation != Interpolation::lagrange) return mesh;
  const Elements solids = std::exchange(mesh.elements[3], {});
  std::vector<Row> first(solids[0].begin(), solids[0].end());
  const ElementKind& kind = kind_of(3, first);
  for (const Point& at : std::span(element_kind(kind.shape, interpolation).reference).subspan(first.size())) {
    first.push_back(static_cast<Row>(mesh.nodes.size()));
    mesh.nodes.push_back(kind.position(mesh.nodes, solids[0], at));
  }
  for (Row e = 0; e < solids.size(); ++e) mesh.elements[3].add(e == 0 ? first : solids[e]);
  return body_of_order(mesh, 3, 2);
}

inline constexpr std::array solid_shapes{ElementShape::tetrahedron, ElementShape::pyramid,
                                         ElementShape::wedge, ElementShape::brick};
inline constexpr std::array interpolations{Interpolation::linear, Interpolation::serendipity,
                                           Interpolation::lagrange};

inline const Material steel{.young = 210e9, .poisson = 0.3, .density = 7850};

inline RailModel steel_bar(double period, int slices, int order = 2) {
  return {.origin = "case:1", .extrusion = Extrusion{period, slices}, .order = order, .materials = {steel}};
}

}  // namespace isotrope::test
