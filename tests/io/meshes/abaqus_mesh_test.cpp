#include <set>

#include <fmt/core.h>

#include "io/meshes/mesh_file.hpp"
#include "support/inputs.hpp"

namespace isotrope::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class AbaqusMesh : public Inputs {
 protected:
  /// The labels of the nodes of a group's elements.
  static std::vector<std::int64_t> labels_in(const Mesh& mesh, int dimension, const std::string& name) {
    std::vector<std::int64_t> labels;
    const Group* group = find_group(mesh, dimension, name);
    for (const Row element : group == nullptr ? std::vector<Row>() : group->elements) {
      for (const Row node : mesh.elements.at(dimension)[element]) labels.push_back(mesh.labels[node]);
    }
    return labels;
  }

  const std::string deck = sample("bricks.inp");
};

TEST_F(AbaqusMesh, SetsAndSurfacesBecomeGroups) {
  write("wedges.inp", "2, 4, 3, 5, 14, 13, 15\n");
  for (const std::string& content :
       {deck, replaced(deck, "\n", "\r\n"), replaced(deck, "Element, type", "ELEMENT,TYPE"),
        replaced(deck, "4, 11, 12", "4,\n11, 12"), replaced(deck, "_Pad_S3, S3", "Bar-1.1, S3"),
        replaced(deck, "2, 4, 3, 5, 14, 13, 15\n", "*Include, input=wedges.inp\n"),
        replaced(deck, "*End Assembly", "*Transform, nset=\"Far seat\"\n0,1,0,1,0,0\n*End Assembly")}) {
    const Mesh mesh = read_mesh(write("a.inp", content));
    EXPECT_EQ(mesh.nodes.at(4), (Point{0, 0.125, 0}));
    EXPECT_THAT(labels_in(mesh, 3, "HEAD"), ElementsAre(4, 3, 5, 14, 13, 15, 14, 13, 15, 24, 23, 25));
    EXPECT_EQ(labels_in(mesh, 3, "Bar-1.Foot").size(), 16);
    EXPECT_EQ(labels_in(mesh, 3, "Bar-1").size(), 28);
    EXPECT_THAT(labels_in(mesh, 2, "pad"), ElementsAre(1, 11, 12, 2));
    EXPECT_THAT(labels_in(mesh, 2, "Far seat"), ElementsAre(11, 21, 22, 12));
  }
  const Mesh mesh = read_mesh(write("a.inp", replaced(deck, "_Pad_S3, S3", "Bar-1.Head,")));
  EXPECT_EQ(labels_in(mesh, 2, "Pad").size(), 2 * 3 + 4 * 4);
}

TEST_F(AbaqusMesh, BrokenDecksAreRefusedWithThePlace) {
  for (const auto& [from, to, naming] : std::vector<std::array<std::string, 3>>{
           {"C3D6", "B31", "a.inp:23: elements of the type"},
           {"C3D8R", "C3D20", "a.inp:21: element 1 has 8 nodes, and its type has 20"},
           {"23, 25\n", "23,\n", "a.inp:26: element 4 lacks"},
           {"23, 25\n", "23, 26\n", "element 4 uses node 26"},
           {"\n3, 11, 12", "\n1, 11, 12", "a.inp:22: element 1 is defined twice"},
           {"\n25, 0.05", "\n24, 0.05", "node 24 is defined twice"},
           {"_Pad_S3, S3", "Seat, S3", "a.inp:37"},
           {"_Pad_S3, S3", "Bar-1.2, S6", "side S6 of a wedge"},
           {"internal, instance=Bar-1", "instance=Bar-2", "which the deck does not have"},
           {"1, 3, 2\n", "1, 3, 0\n", "a.inp:27"},
           {"*Solid Section", "*Shell Section", "a.inp:28: shells"},
           {"*Solid Section", "*Elgen", "list every element"}}) {
    EXPECT_THAT(message([&, &a = from, &b = to] { read_mesh(write("a.inp", replaced(deck, a, b))); }),
                HasSubstr(naming));
  }
  EXPECT_THAT(message([&] { read_mesh(write("a.inp", "*Node\n1, 0, 0, 0\n")); }), HasSubstr("no elements"));
  EXPECT_THAT(message([&] { read_mesh(write("a.inp", "")); }), HasSubstr("the file is empty"));
}

TEST_F(AbaqusMesh, GmshsMixedMeshesHaveTheirNodesInPlaceInBothFormats) {
  if (world.size() > 1 || std::system("command -v gmsh >/dev/null") != 0)
    GTEST_SKIP() << "needs gmsh, on one rank";
  // A brick, wedges beside it, and tetrahedra that meet it through a pyramid.
  write(
      "a.geo",
      R"(SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 1, 1}; Coherence;
Transfinite Curve {:} = 2; Transfinite Surface {1}; Recombine Surface {1};
Extrude {0, 0, 1} {Surface {1, 2}; Layers {1}; Recombine;} Extrude {0, 0, -1} {Surface {1};}
Physical Volume("all") = {Volume {:}}; Physical Surface("end") = {1, 2}; Mesh.MeshSizeMin = 2;
)");
  for (const std::string name : {"0.msh", "0.inp", "1.msh", "1.inp"}) {
    const std::string command =
        fmt::format("cd '{}' && gmsh -v 1 -3 -order 2 -string 'Mesh.SecondOrderIncomplete={};' a.geo -o {}",
                    path().string(), name[0], name);
    ASSERT_EQ(std::system(command.c_str()), 0);
    const Mesh mesh = read_mesh(path() / name);
    std::set<int> counts;
    for (Row e = 0; e < mesh.solids().size(); ++e) {
      const auto element = mesh.solids()[e];
      const ElementKind& kind = kind_of(3, element);
      counts.insert(kind.nodes());
      for (int k = 0; k < kind.nodes(); ++k) {
        const Point straight =
            element_kind(kind.shape, Interpolation::linear).position(mesh.nodes, element, kind.reference[k]);
        EXPECT_THAT(mesh.nodes[element[k]], testing::Pointwise(testing::DoubleNear(1e-9), straight))
            << name << kind.name;
      }
    }
    // Gmsh leaves the pyramid out of a deck, and the hole must be noticed.
    EXPECT_EQ(counts.erase(name[0] == '0' ? 14 : 13) == 1, find_mismatched_face(mesh.solids()) == -1) << name;
    EXPECT_EQ(counts, (name[0] == '0' ? std::set{10, 18, 27} : std::set{10, 15, 20})) << name;
    EXPECT_NE(find_group(mesh, 2, "end"), nullptr);
  }
}

}  // namespace
}  // namespace isotrope::test
