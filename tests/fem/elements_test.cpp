/// The elements and the extrusion, as a bar assembles them.
#include <set>

#include "core/random.hpp"
#include "support/rail_cells.hpp"

namespace isotrope::test {
namespace {

TEST_F(RailCell, PassesThePatchTestOnDistortedAndCurvedElements) {
  for (const auto& [mesh_order, order] : {std::pair(1, 1), {1, 2}, {2, 2}, {2, 1}}) {
    Mesh mesh = block(mesh_order);
    const auto inner = [](const Point& p) {
      return std::abs(p[0]) < 0.099 && std::abs(p[1] - 0.05) < 0.049 && std::abs(p[2] - 0.3) < 0.299;
    };
    std::uint64_t draw = 0;
    for (Point& point : mesh.nodes) {
      for (int axis = 0; axis < 3 && inner(point); ++axis) point[axis] += 0.002 * random_at(1, draw++);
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
    EXPECT_NEAR(energy(cell, 1, upward), 0.012, 1e-15);
  }
}

TEST_F(RailCell, QuadraticElementsHoldPureBendingExactly) {
  const UnitCell cell = rail_cell(rectangle(0.2, 0.1, 2, 2), steel_bar(0.6, 3), world);
  const auto bent = [](double x, double height, double z) {
    const double y = height - 0.05;
    return Point{0.3 * x * y, (z * z + 0.3 * (y * y - x * x)) / 2, -y * z};
  };
  EXPECT_NEAR(energy(cell, 0, bent) / (0.6 * 0.2 * std::pow(0.1, 3) / 12), 1, 1e-9);
  EXPECT_NEAR(energy(cell, 1,
                     [](double, double, double z) {
                       return Point{z * z, 0, 0};
                     }),
              0.02 * std::pow(0.6, 5) / 5, 1e-16);
}

TEST_F(RailCell, ABarVibratesAsATimoshenkoBeam) {
  const RealVector hz = out_of_phase_hz(rail_cell(rectangle(0.08, 0.04, 2, 1), steel_bar(0.6, 12), world));
  for (const auto& [mode, depth] : {std::pair(0, 0.04), {2, 0.08}}) {
    const double k = pi / 0.6;
    const double slenderness = k * k * depth * depth / 12;
    const double euler = k * std::sqrt(slenderness * steel.young / steel.density) / (2 * pi);
    EXPECT_NEAR(hz[mode] / euler, 1 / std::sqrt(1 + slenderness * (1 + 2.6 / 0.85)), 4e-3);
    EXPECT_NEAR(hz[mode + 1] / hz[mode], 1, 2e-3);
  }
}

TEST_F(RailCell, ExtrusionConformsAndEachElementIsAssembledOnce) {
  const Mesh bay = block(2);
  EXPECT_EQ(boundary_triangles(bay.tetrahedra()).size(), 2 * 8 + 3 * 8 * 2);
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
