/// The band edges of a bar in each kind of solid, against those that CalculiX finds for the same deck.
#include <map>
#include <sstream>

#include <fmt/format.h>

#include "io/meshes/mesh_file.hpp"
#include "support/folder.hpp"
#include "support/rail_cells.hpp"

namespace isotrope::test {
namespace {

class Calculix : public RailCell, public Folder {
 protected:
  static constexpr int edges = 8;

  void SetUp() override {
    if (world.size() > 1 || std::system("command -v ccx >/dev/null") != 0)
      GTEST_SKIP() << "needs CalculiX, on one rank";
  }

  /// With the end faces tied by λ = −1.
  static std::string deck_of(const Mesh& mesh) {
    const std::map<ElementShape, std::string> orders{
        {ElementShape::tetrahedron, "0 1 2 3 01 12 20 03 13 23"},
        {ElementShape::wedge, "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25"},
        {ElementShape::brick, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37"}};
    std::string deck = "*NODE\n";
    for (int label = 0; const auto& [x, y, z] : mesh.nodes)
      deck += fmt::format("{},{:.12f},{:.12f},{:.12f}\n", ++label, x, y, z);
    for (Row e = 0; e < mesh.solids().size(); ++e) {
      const auto nodes = mesh.solids()[e];
      const ElementKind& kind = kind_of(3, nodes);
      const auto edge = [&](int k, int axis) {
        return mesh.nodes[nodes[k]][axis % 3] - mesh.nodes[nodes[0]][axis % 3];
      };
      double volume = 0;
      for (int a = 0, top = kind.corners - 1; a < 3; ++a)
        volume += edge(1, a) * (edge(2, a + 1) * edge(top, a + 2) - edge(2, a + 2) * edge(top, a + 1));
      deck += fmt::format("*ELEMENT,TYPE=C3D{},ELSET=BAR\n{}", kind.nodes(), e + 1);
      for (int count = 0; const int k : kind.nodes_named(orders.at(kind.shape))) {
        const auto [x, y, z] = kind.reference[k];
        deck += fmt::format(",{}{}", ++count == 16 ? "\n" : "",
                            nodes[volume > 0 ? k : kind.node_at({y, x, z})] + 1);
      }
      deck += '\n';
    }
    const UnitCell cell = rail_cell(mesh, model_of(mesh), Comm());
    deck += "*EQUATION\n";
    for (std::size_t k = 0; k < cell.left.size(); ++k)
      deck +=
          fmt::format("2\n{0},{2},1.,{1},{2},1.\n", cell.right[k] / 3 + 1, cell.left[k] / 3 + 1, k % 3 + 1);
    return deck + fmt::format(
                      "*MATERIAL,NAME=STEEL\n*ELASTIC\n210e9,0.3\n*DENSITY\n7850.\n*SOLID "
                      "SECTION,ELSET=BAR,MATERIAL=STEEL\n"
                      "*STEP\n*FREQUENCY\n{}\n*END STEP\n",
                      edges);
  }

  static RailModel model_of(const Mesh& mesh) { return on_a_bay(kind_of(3, mesh.solids()[0]).order()); }

  RealVector theirs(const Mesh& mesh) {
    write("bar.inp", deck_of(mesh));
    EXPECT_EQ(std::system(fmt::format("cd '{}' && ccx bar >log", path().string()).c_str()), 0) << read("log");
    std::istringstream table(read("bar.dat"));
    RealVector hz = RealVector::Zero(edges);
    int found = 0;
    for (std::string line; found < edges && std::getline(table, line);) {
      std::istringstream row(line);
      if (std::array<double, 3> before{}; row >> before[0] >> before[1] >> before[2] >> hz[found]) ++found;
    }
    return hz;
  }

  /// The largest relative difference, which the test's record keeps.
  double difference(const Mesh& mesh, const RealVector& reference, const std::string& name) {
    const RealVector ours = out_of_phase_hz(rail_cell(mesh, model_of(mesh), world)).head(reference.size());
    const double worst = (ours.array() / reference.array() - 1).abs().maxCoeff();
    RecordProperty(name, fmt::format("{:.1e}", worst));
    return worst;
  }
};

TEST_F(Calculix, FindsTheSameBandEdgesFromTheSameDeck) {
  // It has our rule for bricks, and fewer points in wedges and tetrahedra.
  for (const auto& [shape, order, mixed, tolerance] : {std::tuple(ElementShape::brick, 1, false, 1e-6),
                                                       {ElementShape::brick, 2, false, 1e-6},
                                                       {ElementShape::wedge, 1, false, 5e-2},
                                                       {ElementShape::wedge, 2, false, 1e-3},
                                                       {ElementShape::wedge, 2, true, 1e-3},
                                                       {ElementShape::tetrahedron, 2, false, 1e-2}}) {
    Mesh mesh = body_of_order(bar_of(shape, 0.08, 0.05, 6, mixed), 3, order);
    if (order == 1) mesh = refined(mesh, 3);
    const RealVector reference = theirs(mesh);
    const std::string name =
        fmt::format("C3D{}{}", mesh.solids()[mesh.solids().size() - 1].size(), mixed ? "_mixed" : "");
    EXPECT_LE(difference(read_mesh(path() / "bar.inp"), reference, name), tolerance) << name;
  }
}

/// The four lowest edges are those of bending with one half wave in the bay.
TEST_F(Calculix, AgreesOnAFineMeshWithTheKindsThatItLacks) {
  const RealVector reference =
      theirs(body_of_order(bar_of(ElementShape::brick, 0.08, 0.05, 24), 3, 2)).head(4);
  for (const auto& [shape, interpolation] : {std::pair(ElementShape::brick, Interpolation::lagrange),
                                             {ElementShape::wedge, Interpolation::lagrange},
                                             {ElementShape::pyramid, Interpolation::serendipity},
                                             {ElementShape::pyramid, Interpolation::lagrange}}) {
    const Mesh mesh = interpolated(bar_of(shape, 0.08, 0.05, 6), interpolation);
    const std::string name = fmt::format("nodes_{}", mesh.solids()[0].size());
    EXPECT_LE(difference(mesh, reference, name), 5e-3) << name;
  }
}

}  // namespace
}  // namespace isotrope::test
