/// The FE packages' and MATLAB's formats. The samples all hold the same bar.
#include <fmt/core.h>
#include <matio.h>

#include "io/cases/case_file.hpp"
#include "io/matrices/matrix_summary.hpp"
#include "io/matrices/unknown_lists.hpp"
#include "support/inputs.hpp"

namespace isotrope::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

const ComplexMatrix stiffness{{2, -1, 0}, {-1, 4, -1.5}, {0, -1.5, 3}};
const ComplexMatrix mass{{0.5, 0, 0}, {0, 1.25, 0}, {0, 0, 0.5}};
const std::string abaqus = "stiffness = 'bar_STIF1.mtx'\nmass = 'bar_MASS1.mtx'\nnodes = 'bar.inp'\n";

class Exports : public Inputs {
 protected:
  Exports() { std::filesystem::copy(samples, path()); }

  UnitCell loaded(const std::string& keys) {
    return load_cell(read_case(write("case", "[cell]\nperiod = 0.6\n" + keys + "\n[sweep]\nhz = [1]"), world),
                     world);
  }
  std::string load_error(const std::string& keys) {
    return message([&] { loaded(keys); });
  }
  void append(const std::string& name, const std::string& lines) { write(name, read(name) + lines); }

  /// Returns the file's bytes.
  std::string mat_file(mat_ft version, matio_compression compression) {
    mat_t* file = Mat_CreateVer((path() / "made.mat").c_str(), nullptr, version);
    const auto add = [&](const char* name, matio_classes kind, matio_types type, void* data, int flags) {
      std::array<std::size_t, 2> size{2, 2};
      matvar_t* variable =
          Mat_VarCreate(name, kind, type, 2, size.data(), data, flags | MAT_F_DONT_COPY_DATA);
      EXPECT_EQ(Mat_VarWrite(file, variable, compression), 0);
      Mat_VarFree(variable);
    };
    std::array<std::int16_t, 4> whole{1, 2, 0, -4};
    std::array<double, 4> real{1.5, 2, std::nan(""), 0};
    std::array<double, 2> imaginary{0, -1};
    std::array<mat_uint32_t, 2> rows{1, 0};
    std::array<mat_uint32_t, 3> starts{0, 1, 2};
    std::array<mat_uint32_t, 3> no_starts{};
    mat_complex_split_t parts{real.data(), imaginary.data()};
    mat_sparse_t sparse{2, rows.data(), 2, starts.data(), 3, 2, &parts};
    mat_sparse_t zero{1, rows.data(), 0, no_starts.data(), 3, 0, real.data()};
    std::string text = "abcd";
    add("dense", MAT_C_INT16, MAT_T_INT16, whole.data(), 0);
    add("invalid", MAT_C_DOUBLE, MAT_T_DOUBLE, real.data(), 0);
    add("text", MAT_C_CHAR, MAT_T_UINT8, text.data(), 0);
    add("zero", MAT_C_SPARSE, MAT_T_DOUBLE, &zero, 0);
    add("sparse", MAT_C_SPARSE, MAT_T_DOUBLE, &sparse, MAT_F_COMPLEX);
    Mat_Close(file);
    return read("made.mat");
  }
};

TEST_F(Exports, EveryFormatGivesTheSameMatrixHoweverItWasSaved) {
  for (const std::string file : {"stiffness.mtx", "stiffness.rsa", "bar_STIF1.mtx", "bar.sti", "bar.pch"}) {
    const std::string text = sample(file);
    for (const auto& saved :
         {text, lower_case(text), "Exported on 3 May\n" + replaced(text, "\n", "  \r\n\r\n"),
          "\xFE\xFF" + widened(text, 2, true), gzipped(*this, text)}) {
      expect_matrix(saved, stiffness, file == "bar.pch" ? ":kaax" : "");
    }
  }
  expect_matrix(sample("bar.pch"), mass, ":MAAX");
}

TEST_F(Exports, ListsMayHoldOneTriangleOrBoth) {
  expect_matrix(sample("bar.sti") + "2 1 -1\n3 2 -1.5\n", stiffness);
  expect_matrix(sample("bar_STIF1.mtx") + "10,3,20,3,-1\n20,3,30,3,-1.5\n", stiffness);
  expect_matrix(replaced(sample("bar_STIF1.mtx"), "30,3, 20,3", "20,3, 30,3"), stiffness);
  expect_refusal("3 3 5\n" + sample("bar.sti"), "banner");
  expect_refusal("1 1 2.5\n1 3 6.5\n7 8 9.5\n", "dense 3 × 3");
  expect_refusal("one two three\n", "not a matrix in a known format");
  expect_refusal(sample("bar.sti") + "3 3\n", "a:6: expected a value");
  expect_refusal("", "empty");
  expect_refusal(sample("bar.inp"), "input deck");
}

TEST_F(Exports, ComplexAndUnsymmetricKindsAreRead) {
  const Complex i(0, 1);
  expect_matrix("\n3 1 1 1\nCHA 2 2 2\n(3I3) (3I3) (3F4.1)\n1 3 3\n1 2\n 1.0 0.0 2.0\n-1.0\n",
                ComplexMatrix{{1, 2. + i}, {2. - i, 0}});
  expect_matrix("Pattern\n2 1 1 0\nPRA 1 2 1\n(3I3) (3I3)\n1 1 2\n1\n", ComplexMatrix{{0, 1}});
  expect_matrix("DMIG,K,0,1,3\nDMIG\tK\t5\t1\t\t7\t\t1.\t-2.\n", ComplexMatrix{{0, 0}, {1. - 2. * i, 0}});
  EXPECT_LT(std::abs(whole(read_entries(write("a", "DMIG,K,0,6,4,,1\nDMIG,K,5,1,,5,1,2.,90."), world))(0, 0) -
                     2. * i),
            1e-15);
}

TEST_F(Exports, BrokenFilesAreRefused) {
  const std::string rsa = sample("stiffness.rsa");
  expect_refusal(replaced(rsa, "12233", "12234"), "a:7: row 4 is outside");
  expect_refusal(replaced(rsa, " 1 3 5 6", " 1 5 3 6"), "a:6: column pointer 3");
  expect_refusal(replaced(rsa, "RSA", "RSE"), "element matrices");
  expect_refusal(replaced(rsa, "     5             0", " 50000000000 0"), "cannot hold");
  expect_refusal(rsa.substr(0, rsa.find("-1.5")), "ends before the last of its 5 values");
  expect_refusal(rsa.substr(0, rsa.find("D 00")), "a:9: ");
  expect_refusal(rsa.substr(0, rsa.find("00 3.0")), "a:9: expected 2 numbers");
  const std::string pch = sample("bar.pch");
  expect_refusal(pch, "the choices are KAAX, MAAX");
  expect_refusal(pch, "did you mean \"KAAX\"?", ":KAA");
  expect_refusal(pch + "DMIG,KAAX,10,3,,20,3,-1.\n", "both", ":KAAX");
  expect_refusal(replaced(pch, "+,30,3,.5", "+,30,3"), "a:20: the entry for point 30 has no value", ":MAAX");
  expect_refusal(replaced(pch, "DMIG,MAAX,20,3,,20,3,1.25", "DMIG MAAX 20 3 20 3 1.25"),
                 "a:18: the card's fields", ":MAAX");
}

TEST_F(Exports, MatlabFilesOfEveryVersionAreRead) {
  const ComplexMatrix sparse{{0, Complex(2, -1)}, {1.5, 0}};
  for (const auto version : {MAT_FT_MAT5, MAT_FT_MAT73}) {
    for (const auto compression : {MAT_COMPRESSION_NONE, MAT_COMPRESSION_ZLIB}) {
      const std::string file = mat_file(version, compression);
      const auto found = [&](const std::string& bytes, const char* name) {
        return whole(read_entries(write("a", bytes) + name, world));
      };
      EXPECT_EQ(found(file, ":dense"), (ComplexMatrix{{1, 0}, {2, -4}}));
      EXPECT_EQ(found(file, ":zero"), ComplexMatrix::Zero(2, 2));
      EXPECT_EQ(found(gzipped(*this, file), ":sparse"), sparse);
      expect_refusal(file, "the choices are dense, invalid", "");
      expect_refusal(file, "entry (1, 2) of \"invalid\" is not a finite number", ":invalid");
      expect_refusal(file, "not a numeric matrix", ":text");
      expect_refusal(file.substr(0, file.size() - 9), "cut short", ":sparse");
    }
  }
  std::string damaged = mat_file(MAT_FT_MAT5, MAT_COMPRESSION_ZLIB);
  damaged.back() ^= 1;
  expect_refusal(damaged, "damaged", ":sparse");
}

TEST_F(Exports, NodesComeFromDecksTablesAndCards) {
  write("inner.inp", "20, 0, 0, 0.2\n30, 0, 0, 0.5\n");
  for (const std::string& text :
       {sample("bar.inp"), sample("bar.pch"), sample("nodes.csv"),
        replaced(replaced(sample("nodes.csv"), ",", ";"), ".", ","),
        std::string("Bar\nZ (m)\tX (m)\tY (m)\tNode\n0\t0\t0\t10\n0,3\t0\t0\t20\n\n0,6\t0\t0\t30\n"),
        std::string("NODE X Y Z THXY THYZ THZX\n10 0 0 0 0 0 0\nNODE X Y Z THXY THYZ THZX\n20 0 0 .3 0 0 "
                    "0\n30 0 0 .6 0 0 0"),
        std::string("*Part\n*NODE,\n nset=a\n10,0,0,-.1\n*Include, Input=inner.inp\n*Instance\n0,0,.1\n")}) {
    const auto nodes = read_nodes(write("a", text));
    ASSERT_EQ(nodes.size(), 3U) << text;
    for (int k = 0; k < 3; ++k) {
      EXPECT_EQ(nodes[k].label, 10 * (k + 1)) << text;
      EXPECT_THAT(nodes[k].at, ElementsAre(0, 0, testing::DoubleEq(0.3 * k))) << text;
    }
  }
  const auto error = [&](const std::string& text) { return message([&] { read_nodes(write("a", text)); }); };
  const auto ansys =
      read_nodes(write("a", "        1\n        2-0.7500000000000E-001  0.1720000000000     \n"));
  EXPECT_THAT(ansys, ElementsAre(Node{1, {0, 0, 0}}, Node{2, {-0.075, 0.172, 0}}));
  EXPECT_THAT(error("*Include, input=a\n"), HasSubstr("include itself"));
  EXPECT_THAT(error("*Node, system=S\n1, 1, 90, 0\n"), HasSubstr("Cartesian"));
  EXPECT_THAT(error("*Node\n1, 0\n1, 1\n"), HasSubstr("node 1 is defined twice"));
  EXPECT_THAT(error("1,0,0,0\n2,0,0\n"), HasSubstr("a:2: expected a coordinate"));
  EXPECT_THAT(error("GRID,1,5,0.,0.,0.\n"), HasSubstr("local coordinate system"));
}

TEST_F(Exports, AHeaderSaysWhichColumnIsWhich) {
  EXPECT_EQ(read_nodes(write("a", ",y,Node,x,z,note\n0,2,7,1,3,checked twice\n"))[0], (Node{7, {1, 2, 3}}));
  EXPECT_EQ(read_nodes(write("a", "Nodes: z along, y up, x across\n7,1,2,3\n"))[0], (Node{7, {1, 2, 3}}));
  EXPECT_THAT(read_dofs(write("a", "direction;node;row\nUY;7;2\n1;8;1\n")),
              ElementsAre(Dof{8, 1}, Dof{7, 2}));
  EXPECT_THAT(read_face(write("a", "node,row\n7,1\n8,5\n"), 9), ElementsAre(0, 4));
  EXPECT_THAT(read_face(write("a", "Left face, by row\n7, 1\n"), 9), ElementsAre(6, 0));
}

TEST_F(Exports, ADamagedFirstRowDoesNotPassForATitle) {
  for (const std::string cell : {"NaN", "n/a", "#DIV/0!", "about 1", "\uFF11"}) {
    EXPECT_THAT(message([&] { read_face(write("a", "row\n" + cell + "\n2\n"), 9); }), HasSubstr("a:2: "))
        << cell;
    EXPECT_THAT(message([&] { read_dofs(write("a", cell + ",1\n1,2\n")); }), HasSubstr("a:1: ")) << cell;
    expect_refusal(cell + " 1 5\n" + sample("bar.sti"), "a:1: ");
  }
}

TEST_F(Exports, EachPackagesFilesMakeTheSameCell) {
  for (const std::string& keys :
       {abaqus, std::string("stiffness = 'bar.pch:KAAX'\nmass = 'bar.pch:MAAX'\nnodes = 'bar.pch'"),
        std::string("stiffness = 'bar.sti'\nmass = 'mass.mtx'\nnodes = 'bar.inp'\ndofs = 'bar.dof'"),
        std::string(
            "stiffness = 'stiffness.rsa'\nmass = 'mass.mtx'\nnodes = 'nodes.csv'\ndofs = 'bar.mapping'")}) {
    const UnitCell cell = loaded(keys);
    EXPECT_EQ(whole(cell.terms.at(0).matrix), stiffness);
    EXPECT_EQ(whole(cell.terms.at(1).matrix), mass);
    EXPECT_THAT(cell.left, ElementsAre(0));
    EXPECT_THAT(cell.right, ElementsAre(2));
    EXPECT_THAT(cell.geometry.node, ElementsAre(0, 1, 2));
    EXPECT_THAT(cell.geometry.direction, ElementsAre(2, 2, 2));
  }
}

TEST_F(Exports, RotationsInternalNodesAndFixedUnknownsFindTheirPlaces) {
  // The rows are then (-1, 1), (10, 1), (10, 3), (10, 5), (20, 3), (30, 3), (30, 5).
  append("bar_STIF1.mtx", "30,5,30,5,7\n10,5,10,5,7\n10,1,10,1,1e36\n20,3,10,1,9\n-1,1,-1,1,8\n");
  const UnitCell cell = loaded(abaqus);
  EXPECT_THAT(cell.left, ElementsAre(2, 3));
  EXPECT_THAT(cell.right, ElementsAre(5, 6));
  EXPECT_THAT(cell.geometry.node, ElementsAre(-1, -1, 0, 0, 1, 2, 2));
  EXPECT_EQ(cell.geometry.direction[6], 4);
  const ComplexMatrix found = whole(cell.terms[0].matrix);
  EXPECT_EQ(found.row(1).norm(), found(1, 1).real());
  EXPECT_LT(found.norm(), 100);
  EXPECT_EQ(whole(cell.terms[1].matrix)(4, 4), 1.25);
  append("bar_STIF1.mtx", "30,1,30,1,1\n");
  EXPECT_THAT(load_error(abaqus), HasSubstr("node 30, direction 1 is free, but at its partner, node 10"));
}

TEST_F(Exports, AModelInOtherUnitsAndAxesIsConvertedOrNamed) {
  write("bar.inp", "10 0 0 0\n20 0 0 300\n30 0 0 600\n");
  EXPECT_THAT(load_error(abaqus), HasSubstr("unit = \"mm\""));
  write("bar.inp", "10 0 0 5\n20 300 0 5\n30 600 0 5\n");
  EXPECT_THAT(load_error(abaqus + "unit = 'mm'"), HasSubstr("set axis and up"));
  const UnitCell cell = loaded(abaqus + "unit = 'mm'\naxis = 'x'\nup = 'z'");
  EXPECT_THAT(cell.geometry.nodes[2], ElementsAre(0, 0.005, 0.6));
  EXPECT_THAT(cell.geometry.direction, ElementsAre(1, 1, 1));
  EXPECT_EQ(cell.terms[0].weight.at(1), 1000.0);
  EXPECT_EQ(cell.terms[1].weight.mass, 1000);
}

TEST_F(Exports, MissingPartsOfAModelAreNamed) {
  const std::string calculix = "stiffness = 'bar.sti'\nmass = 'mass.mtx'\nnodes = 'bar.inp'\n";
  EXPECT_THAT(load_error(calculix), HasSubstr("dofs"));
  EXPECT_THAT(loaded(calculix + "dofs_per_node = 1").right, ElementsAre(2));
  EXPECT_THAT(load_error(calculix + "dofs_per_node = 3"), HasSubstr("has 9 unknowns"));
  write("bar.sti", "1 1 2\n1 2 -1\n2 2 4\n");
  EXPECT_THAT(load_error(calculix + "dofs = 'bar.dof'"),
              HasSubstr("node 30, direction 3 has mass but no stiffness"));
  write("bar.inp", "*NODE\n10\n30, 0, 0, 0.6\n");
  EXPECT_THAT(load_error(abaqus), HasSubstr("node 20 is not defined"));
}

TEST_F(Exports, TheProgramsOwnFilesAreRead) {
  const std::filesystem::path folder = ISOTROPE_DATA "/exports";
  if (!exists(folder)) GTEST_SKIP() << "needs " << folder;
  for (const auto& [file, rows] :
       {std::pair{"K.txt", 6}, {"illc1033.rra", 1033}, {"test_case.pch1:KAAX", 10}})
    EXPECT_EQ(read_entries(folder / file, world).rows, rows) << file;
  EXPECT_EQ(read_nodes(folder / "test_case.bdf").size(), 5);
}

TEST_F(Exports, SymmetryIsFoundFromTheEntries) {
  const auto symmetry = [&](const char* above, const char* below, const char* corner) {
    const auto text = fmt::format("%%MatrixMarket matrix array complex general\n2 2\n{}\n{}\n{}\n0 0\n",
                                  corner, below, above);
    return find_symmetry(read_entries(write("a", text), world), world);
  };
  EXPECT_EQ(symmetry("1 2", "1 2", "5 1"), "symmetric");
  EXPECT_EQ(symmetry("1 2", "1 -2", "5 0"), "hermitian");
  EXPECT_EQ(symmetry("1 2", "-1 -2", "0 0"), "skew-symmetric");
  EXPECT_EQ(symmetry("1 0", "1.000001 0", "1e36 0"), "general");
}

}  // namespace
}  // namespace isotrope::test
