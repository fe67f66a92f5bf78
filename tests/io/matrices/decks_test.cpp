/// Whatever in a deck moves a node or turns its unknowns is applied or refused.
#include <Eigen/Geometry>
#include <fmt/core.h>

#include "io/cases/case_file.hpp"
#include "io/matrices/unknown_lists.hpp"
#include "support/inputs.hpp"

namespace isotrope::test {
namespace {

class Decks : public Inputs {
 protected:
  std::vector<Node> nodes(const std::string& text) { return read_nodes(write("a", text)); }

  void expect_places(const std::string& text, const std::vector<Point>& places) {
    const auto found = nodes(text);
    ASSERT_EQ(found.size(), places.size()) << text;
    for (std::size_t k = 0; k < places.size(); ++k)
      EXPECT_THAT(found[k].at, testing::Pointwise(testing::DoubleNear(1e-14), places[k]))
          << "node " << k << " of\n"
          << text;
  }

  void expect_error(const std::string& text, const std::string& naming) {
    EXPECT_THAT(message([&] { nodes(text); }), testing::HasSubstr(naming)) << text;
  }

  /// `matrix` is both stiffness and mass.
  UnitCell cell_with(const std::string& deck, const std::string& matrix, const std::string& keys = "") {
    write("nodes", deck);
    write("matrix", matrix);
    const std::string text =
        "[cell]\nperiod = 0.6\nstiffness = 'matrix'\nmass = 'matrix'\nnodes = 'nodes'\n" + keys +
        "\n[sweep]\nhz = [1]";
    return load_cell(read_case(write("case", text), world), world);
  }

  /// Three unknowns at each node.
  static std::string listed(const RealMatrix& matrix, bool one_triangle) {
    std::string text;
    for (Index i = 0; i < matrix.rows(); ++i) {
      for (Index j = 0; j < (one_triangle ? i + 1 : matrix.cols()); ++j)
        text +=
            fmt::format("{},{}, {},{}, {:.17e}\n", i / 3 + 1, i % 3 + 1, j / 3 + 1, j % 3 + 1, matrix(i, j));
    }
    return text;
  }
};

TEST_F(Decks, AnInstanceIsTranslatedAndThenTurned) {
  expect_places(sample("assembly.inp"), {{0, 0, 0}, {0, 0, 0.3}, {1, 0, 0.3}, {1, 0, 0.6}, {0, 5, 0}});
  EXPECT_EQ(nodes(sample("assembly.inp")).back().label, 5);
  const std::string own_mesh =
      "*Part, name=p\n*End Part\n*Instance, part=p\n1, 0, 0\n0, 0, 0, 0, 0, 2, 90\n*Node\n7, 1, 0, 3\n";
  expect_places(own_mesh, {{0, 2, 3}});
  EXPECT_EQ(nodes(own_mesh)[0].label, 7);
  expect_error(replaced(own_mesh, "0, 0, 2, 90", "0, 0, 0, 90"), "a:5: the two points");
  expect_error("*Part, name=p\n*Node\n1\n*End Part\n*Instance, part=q\n", "a:5: the deck has no part \"q\"");
}

TEST_F(Decks, ASystemPlacesTheNodesThatFollowIt) {
  expect_places(
      "*System\n1, 2, 3\n*Node\n1, 1\n*System\n0, 0, 0, 0, 1, 5\n*Node\n2, 1, 2, 3\n"
      "*System\n1, 0, 0, 1, 0, 2\n1, 3, 1\n*Node\n3, 1, 2, 3\n*System\n*Node\n4, 1\n*Node, system=C\n5, 2, "
      "90, 1\n",
      {{2, 2, 3}, {-2, 1, 3}, {-2, 2, 1}, {1, 0, 0}, {0, 2, 1}});
  expect_error("*System\n0, 0, 0, 1, 0, 0\n2, 0, 0\n*Node\n1\n", "lie on a line");
  for (const std::string keyword : {"ngen", "ncopy", "nmap", "transform"})
    expect_error("*Node\n1\n*" + keyword, "a:3: *" + keyword);
}

TEST_F(Decks, TheNumbersOfAnAssemblyAreCheckedAgainstItsMatrices) {
  const std::string diagonal = "1,3,1,3,2.\n2,3,2,3,2.\n3,3,3,3,2.\n4,3,4,3,2.\n";
  const std::string deck = replaced(sample("assembly.inp"), "1., 0., 0.3\n1., 0., 0.3, 1., 1.,",
                                    "0., 0., 0.3\n0., 0., 0.3, 0., 1.,");
  EXPECT_THAT(cell_with(deck, diagonal + "2,3,1,3,-1.\n4,3,3,3,-1.\n3,3,2,3,-1.\n").right,
              testing::ElementsAre(3));
  EXPECT_THAT(message([&] { cell_with(deck, diagonal + "3,3,1,3,-1.\n4,3,2,3,-1.\n"); }),
              testing::HasSubstr("do not couple nodes 1 and 2"));
}

TEST_F(Decks, GridPointsHaveTheirOwnSystemsOrTheDefaults) {
  const std::string deck = sample("systems.bdf");
  expect_places(deck, {{8, 0, 3}, {0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 2, 1}, {3, 1, 2}});
  const auto found = nodes(deck);
  EXPECT_EQ(found[0].axes, (Axes{{{-1, 0, 0}, {0, -1, 0}, {0, 0, 1}}}));
  EXPECT_FALSE(found[1].axes);
  EXPECT_EQ(found[4].axes, (Axes{{{0, 1, 0}, {0, 0, -1}, {-1, 0, 0}}}));
  EXPECT_EQ(found[5].axes, (Axes{{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}}));
  expect_error(replaced(deck, "CORD2C,6,5", "CORD2C,6,6"), "a:10: coordinate system 6 rests on itself");
  expect_error(replaced(deck, "GRID,5,7,2.,90.", "GRID,5,7,2.,0."), "polar axis");
  expect_error(replaced(deck, "CORD1R,8,2,3,4", "CORD1R,8,2,3,3"), "on a line");
  expect_error(replaced(deck, "ENDDATA", "SELOC,1"), "superelement");
  expect_error(replaced(deck, "GRDSET", "=,*1,=\nGRDSET"), "a:8: cards that replicate");
}

TEST_F(Decks, NastransIncludesAreFollowed) {
  std::filesystem::create_directory(path() / "parts");
  write("parts/outer.bdf", "GRID,1\ninclude 'inner.bdf' $ beside this file\nGRID,3,,3.\n");
  write("parts/inner.bdf", "GRID,2,,2.\nDMIG,K,0,6,1\nDMIG,K,2,1,,2,1,7.\n");
  const std::string deck = "INCLUDE 'parts\\\n   outer.bdf'\nGRID,4,,4.\n";
  expect_places(deck, {{0, 0, 0}, {2, 0, 0}, {3, 0, 0}, {4, 0, 0}});
  expect_matrix(deck, ComplexMatrix{{7}});
  expect_error("GRID,1\nINCLUDE 'absent'\n", "a:2: the included file \"absent\" is missing");
  expect_error("INCLUDE 'a'\n", "include itself");
}

TEST_F(Decks, UnknownsAlongANodesOwnAxesAreTurnedToTheGlobalOnes) {
  RealMatrix global(9, 9);
  for (Index k = 0; k < global.size(); ++k) global(k) = std::sin(static_cast<double>(k * k));
  global = (global + global.transpose()).eval();
  const Eigen::Matrix3d axes = Eigen::AngleAxisd(2, Eigen::Vector3d(1, 2, 3).normalized()).matrix();
  RealMatrix turn = RealMatrix::Identity(9, 9);
  turn.block<3, 3>(0, 0) = turn.block<3, 3>(3, 3) = axes;
  const std::string deck = fmt::format(
      "CORD2R,5,,0.,0.,0.,{},{},{}\n,{},{},{}\nGRDSET,,,,,,5\nGRID,1\nGRID,2,,,,.3\nGRID,3,,,,.6,0\n",
      axes(0, 2), axes(1, 2), axes(2, 2), axes(0, 0), axes(1, 0), axes(2, 0));
  const RealMatrix local = turn.transpose() * global * turn;
  for (const bool one_triangle : {true, false}) {
    const UnitCell cell = cell_with(deck, listed(local, one_triangle));
    std::vector<Index> places;
    for (Row row = 0; row < cell.order; ++row)
      places.push_back(3 * cell.geometry.node[row] + cell.geometry.direction[row]);
    EXPECT_LT((whole(cell.terms[0].matrix).real() - global(places, places)).norm(), 1e-13);
    for (int k = 0; k < 3; ++k) EXPECT_EQ(places.at(cell.left.at(k)) + 6, places.at(cell.right.at(k)));
  }
  const auto content_on = [&](const Comm& comm) {
    Digest content;
    load_cell(read_case(path() / "case", comm), comm, &content);
    return content;
  };
  const Digest shared = content_on(world);
  EXPECT_EQ(shared, content_on(Comm())) << "or a run would not resume on other ranks";
  cell_with(replaced(deck, "GRID,2,,,,.3", "GRID,2,,,,.3,0"), listed(local, false));
  EXPECT_NE(shared, content_on(world));
  const auto error = [&](const std::string& more, const std::string& keys) {
    return message([&] { cell_with(deck, listed(local, true) + more, keys); });
  };
  EXPECT_THAT(error("2,1,2,1,1e36\n", ""), testing::HasSubstr("node 2 has axes of its own"));
  EXPECT_THAT(error("", "[response]\nrow = 4"), testing::HasSubstr("skew axis"));
  write("left", "1 2 3");
  write("right", "7 8 9");
  EXPECT_THAT(error("", "left = 'left'\nright = 'right'"), testing::HasSubstr("point different ways"));
}

TEST_F(Decks, AnsysNodesAreReadInEachOfTheirLayouts) {
  const std::vector<Point> bar{{0, 0, 0}, {0, 0, 0.3}, {0, 0, 0.6}};
  const std::string archive = sample("bar.cdb");
  expect_places(archive, bar);
  expect_places("nblock,3\n(1i4,3e10.3)\n   1-1.000E+00-2.000E+00\n-1\nn,2,,3 $ n,3,4\n",
                {{-1, -2, 0}, {0, 3, 0}, {4, 0, 0}});
  expect_places("       1\n       2 0.500000000    -0.250000000E-01\n", {{0, 0, 0}, {0.5, -0.025, 0}});
  expect_places("Node Number\tX Location (m)\tY Location (m)\tZ Location (m)\t\n1\t0,\t5,e-002\t0,15\t\n",
                {{0, 0.05, 0.15}});
  expect_places("1,\t0,\t5,\t2\n", {{0, 5, 2}});
  EXPECT_EQ(nodes("/PREP7\nN,1,0,0,0,90,90\n")[0].axes, (Axes{{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}}));
  EXPECT_EQ(nodes("NODE X Y Z THXY THYZ THZX\n1 0 0 0 0 0 90\n")[0].axes,
            (Axes{{{0, 0, -1}, {0, 1, 0}, {1, 0, 0}}}));
  const auto written = [](const std::string& fourth) {
    return fmt::format("{0:9}{1:21.13e}{1:21.13e}{1:21.13e}{2}\n", 1, 0.0, fourth);
  };
  EXPECT_EQ(nodes(written("   90.00000000000     "))[0].axes, (Axes{{{0, 1, 0}, {-1, 0, 0}, {0, 0, 1}}}));
  expect_error(written("  9.0000000000000e+01"), "expected 4 fields");
  expect_error(archive.substr(0, archive.find("N,R5")), "ends before the -1");
  expect_error(replaced(archive, " 3.0000", "3.0000"), "a:7: the node does not fit");
  expect_error(replaced(archive, "FINISH", "NROTAT,ALL"), "NROTAT changes the nodes");
  expect_error(replaced(archive, "/PREP7", "CSYS,1"), "local coordinate system");
}

}  // namespace
}  // namespace isotrope::test
