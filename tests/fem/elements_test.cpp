/// The elements and the extrusion, as a bar assembles them.
#include "fem/elements.hpp"

#include <set>

#include "core/random.hpp"
#include "support/rail_cells.hpp"

namespace isotrope::test {
namespace {

/// Every kind of solid alone, each beside bricks, pyramids beside tetrahedra, and bricks that repeat nodes.
std::vector<Mesh> blocks_of_every_kind() {
  std::vector<Mesh> meshes;
  for (const Interpolation interpolation : interpolations) {
    for (const ElementShape shape : solid_shapes)
      meshes.push_back(interpolated(bar_of(shape, 0.2, 0.1, 3), interpolation));
    for (const ElementShape shape : {ElementShape::wedge, ElementShape::pyramid})
      meshes.push_back(interpolated(bar_of(shape, 0.2, 0.1, 3, true), interpolation));
  }
  meshes.push_back(body_of_order(refined(bar_of(ElementShape::pyramid, 0.2, 0.1, 1, true), 3), 3, 2));
  Mesh& collapsed = meshes.emplace_back(bar_of(ElementShape::wedge, 0.2, 0.1, 3));
  const Elements wedges = std::exchange(collapsed.elements[3], {});
  for (Row e = 0; e < wedges.size(); ++e) {
    const auto w = wedges[e];
    collapsed.elements[3].add(std::array{w[0], w[1], w[2], w[2], w[3], w[4], w[5], w[5]});
  }
  return meshes;
}

TEST(ElementKinds, EachShapeFunctionIsOneAtItsOwnNodeAndZeroAtTheOthers) {
  for (int shape = 0; shape <= static_cast<int>(ElementShape::brick); ++shape) {
    for (const Interpolation interpolation : interpolations) {
      const ElementKind& kind = element_kind(static_cast<ElementShape>(shape), interpolation);
      for (int at = 0; at < kind.nodes(); ++at) {
        const ShapeValues shapes = kind.shapes_at(kind.reference[at]);
        for (int node = 0; node < kind.nodes(); ++node)
          EXPECT_EQ(shapes.value[node], at == node ? 1 : 0) << kind.name;
      }
    }
  }
}

TEST_F(RailCell, PassesThePatchTestOnDistortedAndCurvedElements) {
  const auto meshes = blocks_of_every_kind();
  for (std::size_t trial = 0; trial < 2 * meshes.size(); ++trial) {
    SCOPED_TRACE(trial);
    Mesh mesh = meshes[trial / 2];
    const int order = 1 + static_cast<int>(trial % 2);
    const auto inner = [](const Point& p) {
      return std::abs(p[0]) < 0.099 && std::abs(p[1] - 0.05) < 0.049 && std::abs(p[2] - 0.3) < 0.299;
    };
    std::uint64_t draw = 0;
    for (Point& point : mesh.nodes) {
      for (int axis = 0; axis < 3 && inner(point); ++axis) point[axis] += 0.001 * random_at(1, draw++);
    }
    const UnitCell cell = rail_cell(mesh, on_a_bay(order), world);
    // ε = [1 1 0; 1 −2 2; 0 2 3], with a rotation and a translation.
    const auto u = sampled(cell, [](double x, double y, double z) {
      return Point{x + 5 * y + 7, -3 * x - 2 * y + 4 * z, 3 * z};
    });
    const auto forces = times(cell.terms[0].matrix, u);
    for (Row row = 0; row < cell.order; ++row) {
      if (inner(cell.geometry.nodes[row / 3])) {
        EXPECT_NEAR(forces[row], 0, 1e-13);
      }
    }
    const double shear = 1 / 2.6;
    EXPECT_NEAR(form(cell.terms[0].matrix, u, u), 0.012 * (1.5 * shear * 4 + 2 * shear * 24), 1e-11);
    EXPECT_NEAR(energy(cell, 1, upward), 0.012, 1e-14);
  }
}

TEST_F(RailCell, QuadraticElementsHoldPureBendingExactly) {
  const auto bent = [](double x, double height, double z) {
    const double y = height - 0.05;
    return Point{0.3 * x * y, (z * z + 0.3 * (y * y - x * x)) / 2, -y * z};
  };
  const auto square = [](double, double, double z) { return Point{z * z, 0, 0}; };
  const auto expect_exact = [&](const UnitCell& cell) {
    EXPECT_NEAR(energy(cell, 0, bent) / (0.6 * 0.2 * std::pow(0.1, 3) / 12), 1, 1e-9);
    EXPECT_NEAR(energy(cell, 1, square), 0.02 * std::pow(0.6, 5) / 5, 1e-16);
  };
  auto meshes = blocks_of_every_kind();
  // A brick of 20 nodes holds all quadratics only if it is a parallelepiped, which the collapsed ones are
  // not.
  meshes.back() = interpolated(meshes.back(), Interpolation::lagrange);
  for (const Mesh& mesh : meshes) expect_exact(rail_cell(mesh, on_a_bay(2), world));
  for (const int rows : {0, 1, 2})
    expect_exact(rail_cell(rectangle_with_quadrilaterals(0.2, 0.1, 2, 2, rows), steel_bar(0.6, 3), world));
}

TEST_F(RailCell, ABedOnQuadrilateralsIsCutToItsLength) {
  for (const Interpolation interpolation : interpolations) {
    for (const double skew : {0.0, 0.04}) {
      Mesh mesh = bar_of(ElementShape::brick, 0.2, 0.1, 3);
      mesh.nodes[10][2] += skew;
      mesh = interpolated(mesh, interpolation);
      const WinklerFoundation bed = integrate_bed(mesh.nodes, mesh.faces(), 0.17, 0.33);
      double moment = 0;
      for (const auto& [node, share] : bed.shares) moment += share * mesh.nodes[node][2];
      const double tolerance = skew == 0 ? 1e-13 : 1e-3;
      EXPECT_NEAR(bed.area / (0.2 * 0.16), 1, tolerance);
      EXPECT_NEAR(moment / bed.area, 0.25, tolerance);
      EXPECT_NEAR(bed.run, 0.16, 1e-15);
    }
  }
}

TEST_F(RailCell, RefinementKeepsACurvedShapeItsGroupsAndItsEndFaces) {
  for (const ElementShape shape : solid_shapes) {
    for (const Interpolation interpolation : interpolations) {
      Mesh mesh = interpolated(bar_of(shape, 0.2, 0.1, 1), interpolation);
      for (Point& point : mesh.nodes) point[1] *= 1 + 10 * point[0] * point[0];
      RailModel model = on_a_bay(interpolation == Interpolation::linear ? 1 : 2);
      const double volume = energy(rail_cell(mesh, model, world), 1, upward);
      model.refinements = 1;
      EXPECT_NEAR(energy(rail_cell(mesh, model, world), 1, upward) / volume, 1, 1e-13);
      const Mesh finer = refined(mesh, 3);
      EXPECT_EQ(boundary_faces(finer.solids()).size(), 4 * boundary_faces(mesh.solids()).size());
      EXPECT_EQ(find_group(finer, 2, "bottom")->elements.size(), 4 * mesh.faces().size());
      EXPECT_NEAR(integrate_bed(finer.nodes, finer.faces(), -1, 1).area, 0.12, 1e-14);
    }
  }
}

TEST_F(RailCell, ABrickAgainstTetrahedraIsRefused) {
  Mesh mesh = bar_of(ElementShape::tetrahedron, 0.2, 0.1, 1);
  const Elements tetrahedra = std::exchange(mesh.elements[3], {});
  mesh.elements[3].add(std::array{0, 1, 4, 3, 9, 10, 13, 12});
  for (Row e = 6; e < tetrahedra.size(); ++e) mesh.elements[3].add(tetrahedra[e]);
  EXPECT_THAT(refusal(mesh, on_a_bay(1)), testing::HasSubstr("Put pyramids between"));
}

TEST_F(RailCell, ABarVibratesAsATimoshenkoBeam) {
  const RealVector hz = out_of_phase_hz(rail_cell(rectangle(0.08, 0.04, 2, 1), steel_bar(0.6, 12), world));
  for (const auto& [mode, depth] : {std::pair(0, 0.04), {2, 0.08}}) {
    const double k = pi / 0.6;
    const double slenderness = k * k * depth * depth / 12;
    const double euler = k * std::sqrt(slenderness * steel.young.at(0) / steel.density) / (2 * pi);
    EXPECT_NEAR(hz[mode] / euler, 1 / std::sqrt(1 + slenderness * (1 + 2.6 / 0.85)), 4e-3);
    EXPECT_NEAR(hz[mode + 1] / hz[mode], 1, 2e-3);
  }
}

TEST_F(RailCell, ExtrusionConformsAndEachElementIsAssembledOnce) {
  const Mesh bay = block(2);
  EXPECT_EQ(boundary_faces(bay.solids()).size(), 2 * 8 + 3 * 8 * 2);
  const UnitCell cell = rail_cell(bay, on_a_bay(2), world);
  const Entries& k = cell.terms[0].matrix;
  std::set<std::pair<Row, Row>> places;
  for (std::size_t e = 0; e < k.row.size(); ++e)
    EXPECT_TRUE(k.row[e] >= k.column[e] && places.emplace(k.row[e], k.column[e]).second);
  const auto alone = static_cast<double>(rail_cell(bay, on_a_bay(2), Comm()).terms[0].matrix.row.size());
  EXPECT_LE(world.max(static_cast<double>(k.row.size())), 1.4 * alone / world.size());
}

}  // namespace
}  // namespace isotrope::test
