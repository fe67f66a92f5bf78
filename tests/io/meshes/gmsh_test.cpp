#include "io/meshes/gmsh.hpp"

#include <bit>
#include <set>

#include <fmt/core.h>

#include "support/inputs.hpp"

namespace isotrope::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// Tags with gaps, an unused node, a point, and a tetrahedron that two groups hold.
const std::string version_2 = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
2 7 "pad, left"
3 8 "rail"
$EndPhysicalNames
$Nodes
5
40 0 0 1
10 0 0 0
99 5 5 5
20 1.5e0 0 0
30 0 1 0
$EndNodes
$Elements
4
1 15 2 0 1 10
2 2 2 7 1 10 20 30
3 4 2 8 1 10 20 30 40
4 4 2 9 1 10 20 30 40
$EndElements
)";

const std::string version_4 = R"($MeshFormat
4.1 0 8
$EndMeshFormat
$Comments
Any text
$EndComments
$PhysicalNames
2
2 7 "pad, left"
3 8 "rail"
$EndPhysicalNames
$Entities
0 0 1 1
1 0 0 0 1.5 1 0 1 -7 0
1 0 0 0 1.5 1 1 2 8 9 1 1
$EndEntities
$Nodes
2 5 10 99
3 1 0 3
40
10
99
0 0 1
0 0 0
5 5 5
2 1 1 2
20
30
1.5e0 0 0 0.1 0.2
0 1 0 0.3 0.4
$EndNodes
$Elements
2 2 2 3
2 1 2 1
2 10 20 30
3 1 4 1
3 10 20 30 40
$EndElements
$Periodic
0
$EndPeriodic
)";

std::string big_endian_version_2() {
  std::string out;
  const auto put = [&]<class T>(std::initializer_list<T> values) {
    for (const T value : values) {
      const auto bytes = std::bit_cast<std::array<char, sizeof(T)>>(value);
      std::endian::native == std::endian::big ? out.append(bytes.begin(), bytes.end())
                                              : out.append(bytes.rbegin(), bytes.rend());
    }
  };
  out += "$MeshFormat\n2.2 1 8\n";
  put({1});
  const auto names = version_2.find("\n$EndMeshFormat");
  out += version_2.substr(names, version_2.find("40 0 0 1") - names);
  for (const auto& [tag, p] :
       {std::pair(40, Point{0, 0, 1}), {10, {}}, {99, {5, 5, 5}}, {20, {1.5, 0, 0}}, {30, {0, 1, 0}}}) {
    put({tag});
    put({p[0], p[1], p[2]});
  }
  out += "\n$EndNodes\n$Elements\n3\n";
  put({2, 1, 2, 2, 7, 1, 10, 20, 30, 4, 2, 1, 3, 8, 10, 20, 30, 40, 4, 9, 10, 20, 30, 40});
  return out + "\n$EndElements\n";
}

class Gmsh : public Inputs {
 protected:
  std::string refusal(const std::string& content) {
    return message([&] { read_gmsh(write("a.msh", content)); });
  }
};

TEST_F(Gmsh, EveryLayoutGivesTheSameMesh) {
  for (const std::string& content :
       {version_2, version_4, big_endian_version_2(), replaced(version_4, "\n", " \r\n\r\n"),
        replaced(version_2, "\n1", "\n  1"), "\xFF\xFE" + widened(version_2, 2, false),
        "A title\n" + version_4, replaced(version_2, "Nodes", "NODES")}) {
    const Mesh mesh = read_gmsh(write("a.msh", content));
    EXPECT_THAT(mesh.labels, ElementsAre(40, 10, 99, 20, 30));
    EXPECT_EQ(mesh.nodes[3], (Point{1.5, 0, 0}));
    EXPECT_THAT(mesh.solids().nodes, ElementsAre(1, 3, 4, 0));
    EXPECT_THAT(mesh.faces().nodes, ElementsAre(1, 3, 4));
    for (const Group* group :
         {find_group(mesh, 2, "pad, left"), find_group(mesh, 3, "rail"), find_group(mesh, 3, "9")}) {
      ASSERT_NE(group, nullptr);
      EXPECT_THAT(group->elements, ElementsAre(0));
    }
  }
}

TEST_F(Gmsh, BrokenFilesAreRefusedWithThePlace) {
  for (const auto& [from, to, naming] : std::vector<std::array<std::string, 3>>{
           {"2.2 0", "4 0", "a.msh:2: MSH version 4 is not read"},
           {"$Nodes\n5", "$Nodes\n4", "a.msh:15: expected $EndNodes"},
           {"$Nodes\n5", "$Nodes\n6", "a.msh:16"},
           {"$Nodes\n5", "$Nodes\n2000000000", "promises 2000000000 nodes"},
           {"99 5 5 5", "10 5 5 5", "a.msh:13: node 10 is listed twice"},
           {"1.5e0", "nan", "a.msh:14"},
           {"7 1 10 20 30", "7 1 10 20 31", "a.msh:20: an element uses node 31"},
           {"7 1 10 20 30", "7 1 10 20", "a.msh:20"},
           {"3 4 2 8", "3 29 2 8", "type 29"},
           {"4 4 2 9", "4 11 2 9", "a.msh:22"},
           {"$MeshFormat", "$NOD", "$MeshFormat"}}) {
    EXPECT_THAT(refusal(replaced(version_2, from, to)), HasSubstr(naming));
  }
  EXPECT_THAT(refusal("Point(1) = {0, 0, 0};\n"), HasSubstr("not a Gmsh mesh"));
  EXPECT_THAT(refusal(replaced(version_4, "2 5 10", "2 6 10")), HasSubstr("declares 6 nodes and holds 5"));
}

TEST_F(Gmsh, AFileCutAnywhereIsRefusedOrLacksItsElements) {
  for (const std::string& content : {version_2, version_4, big_endian_version_2()}) {
    for (std::size_t size = 0; size < content.find("$EndElements") + 5; size += 3) {
      Row elements = 0;
      message([&] { elements = read_gmsh(write("a.msh", content.substr(0, size))).faces().size(); });
      EXPECT_EQ(elements, 0) << size;
    }
  }
}

TEST_F(Gmsh, ReadsWhatGmshWrites) {
  if (world.size() > 1 || std::system("command -v gmsh >/dev/null") != 0)
    GTEST_SKIP() << "needs gmsh, on one rank";
  write("a.geo", R"(Point(1) = {0, 0, 0, 0.5}; Extrude {1, 0, 0} {Point {1};} Extrude {0, 1, 0} {Curve {1};}
Extrude {0, 0, 1} {Surface {5};} Physical Volume("a") = {1}; Physical Volume("b") = {1}; Physical Surface("end") = {5};
)");
  std::set<std::array<std::size_t, 4>> counts;
  for (const char* options :
       {"-format msh22", "-format msh22 -bin -save_parametric", "-format msh41 -save_parametric",
        "-format msh41 -bin", "-format msh41 -bin -part 2 -part_ghosts"}) {
    ASSERT_EQ(
        std::system(fmt::format("gmsh -3 -order 2 -v 1 {} '{}/a.geo'", options, path().string()).c_str()), 0);
    const Mesh mesh = body_of_order(read_gmsh(path() / "a.msh"), 3, 2);
    const auto bend = [&](Row e, int k, int axis) {
      const auto at = [&](int node) { return mesh.nodes[mesh.solids()[e][node]][axis]; };
      const LocalNodes& ends = kind_of(3, mesh.solids()[e]).parents[4 + k];
      return 2 * at(4 + k) - at(ends[0]) - at(ends[1]);
    };
    for (int i = 0; i < 18 * mesh.solids().size(); ++i)
      ASSERT_NEAR(bend(i / 18, i % 6, i / 6 % 3), 0, 1e-9) << options;
    counts.insert({mesh.nodes.size(), mesh.solids().nodes.size(), find_group(mesh, 3, "b")->elements.size(),
                   find_group(mesh, 2, "end")->elements.size()});
  }
  EXPECT_EQ(counts.size(), 1);
}

}  // namespace
}  // namespace isotrope::test
