/// NumPy's, SciPy's, Octave's and old MATLAB's files, and dense tables. The samples are those programs' own
/// output.
#include <fmt/core.h>
#include <matio.h>

#include "io/matrices/matlab_structure.hpp"
#include "io/matrices/table_kind.hpp"
#include "support/inputs.hpp"

namespace isotrope::test {
namespace {

using namespace std::string_literals;

const ComplexMatrix general{{1, 5, 0, 0}, {0, 2, 0, -1.5}, {7, 0, 0, 0}, {0, 0, 3, 4}};
const ComplexMatrix complex_general = general * Complex(1, 2);

class Arrays : public Inputs {
 protected:
  static std::string npy(const std::string& type, const std::string& shape, const std::string& data) {
    const std::string header =
        fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': {}, }}\n", type, shape);
    return "\x93NUMPY\1\0"s + static_cast<char>(header.size()) + '\0' + header + data;
  }

  /// The number K = 2, beside a variable that holds one of its own kind so many times over.
  std::string nested_mat(mat_ft version, matio_compression compression, bool structs, std::size_t depth) {
    std::array<std::size_t, 2> size{1, 1};
    double two = 2;
    const auto number = [&](const char* name) {
      return Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, size.data(), &two, 0);
    };
    matvar_t* nest = number("nest");
    for (std::size_t level = 0; level < depth; ++level) {
      std::array<matvar_t*, 2> members{nest, nullptr};
      nest = Mat_VarCreate("nest", structs ? MAT_C_STRUCT : MAT_C_CELL, structs ? MAT_T_STRUCT : MAT_T_CELL,
                           2, size.data(), members.data(), 0);
    }
    mat_t* file = Mat_CreateVer((path() / "made.mat").c_str(), nullptr, version);
    for (matvar_t* variable : {number("K"), nest}) {
      EXPECT_EQ(Mat_VarWrite(file, variable, compression), 0);
      Mat_VarFree(variable);
    }
    Mat_Close(file);
    return read("made.mat");
  }

  TableKind kind_of(const std::string& text) {
    TextReader in(write("a", text));
    return recognise_table(in);
  }
};

TEST_F(Arrays, EveryProgramsFileGivesTheSameMatrix) {
  for (const char* file : {"general.npy", "general.csv", "general_csr.npz", "general_csc.npz",
                           "general_coo.npz", "general_dia.npz", "general_bsr.npz"}) {
    expect_matrix(sample(file), general);
    expect_matrix(gzipped(*this, sample(file)), general);
  }
  for (const char* file : {"general_named.npz", "general_v4.mat", "general.octave"}) {
    expect_matrix(sample(file), general, ":A");
    expect_matrix(sample(file), complex_general, ":Z");
    expect_refusal(sample(file), "name one of the file's matrices");
  }
  for (const char* file : {"general_v4.mat", "general.octave"}) {
    expect_matrix(sample(file), general, ":S");
    expect_matrix(sample(file), complex_general, ":SZ");
    expect_refusal(sample(file), "not a numeric matrix", ":t");
  }
}

TEST_F(Arrays, BinaryNumbersOfEveryTypeAndOrderAreRead) {
  expect_matrix(npy(">i2", "(1, 2)", "\xFF\xFE\1\0"s), ComplexMatrix{{-2, 256}});
  expect_matrix(npy("<u2", "(2,)", "\xFF\xFF\1\0"s), ComplexMatrix{{65535}, {1}});
  expect_matrix(npy("|b1", "(1L, 2L)", "\0\1"s), ComplexMatrix{{0, 1}});
  expect_matrix(npy("<f2", "()", "\0\xBE"s), ComplexMatrix{{-1.5}});
  // Version 4, big-endian, with numbers of one byte.
  expect_matrix("\0\0\4\x1A\0\0\0\1\0\0\0\2\0\0\0\0\0\0\0\2K\0\7\x09"s, ComplexMatrix{{7, 9}});
}

TEST_F(Arrays, BrokenArraysAreRefusedForTheirCause) {
  const std::string array = sample("general.npy");
  expect_refusal(array.substr(0, array.size() - 1), "the file ends before");
  expect_refusal(array + array, "goes on after its array");
  expect_refusal(npy("<f8", "(100000, 100000)", ""), "cannot hold");
  expect_refusal(npy("|O", "()", ""), "save_npz");
  expect_refusal(npy("<f16", "()", ""), "\"<f16\" is not read");
  expect_refusal(npy("<f2", "(1, 2)", "\0\0\0\x7E"s), "entry (1, 2) is not a finite number");
  expect_refusal(sample("general_named.npz"), "not a numeric matrix of two dimensions", ":cube");
  const std::string archive = sample("general_csr.npz");
  expect_refusal(archive.substr(0, archive.size() / 2), "cut short");
  expect_refusal(replaced(archive, "\xF8\xBF", "\xF9\xBF"), "damaged");
  expect_refusal(replaced(archive, ".npy", ".xml"), "spreadsheet");
  const std::string old = sample("general_v4.mat");
  expect_refusal(old.substr(0, old.size() - 1), "the file ends before", ":A");
  expect_refusal("Octave-1-L\0"s, "-v7");
}

TEST_F(Arrays, OctavesSpecialMatricesAreReadAndItsMembersAreNoVariables) {
  const std::string text = sample("general.octave");
  expect_matrix(text, ComplexMatrix{{2, 0}, {0, 2}}, ":D");
  expect_matrix(text, ComplexMatrix{{1, 2, 3}, {4, 5, 6}}, ":W");
  expect_matrix(text, ComplexMatrix{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}}, ":P");
  expect_matrix(replaced(text, "\n", "\r\n"), ComplexMatrix{{2.5}}, ":x");
  expect_refusal(text, "the choices are c, s, t, A, S, Z");
  expect_refusal(replaced(text, "# nnz: 7", "# nnz: 6"), "more numbers", ":S");
  expect_refusal(replaced(text, "# nnz: 7", "# nnz: 8"), "fewer numbers", ":S");
  expect_refusal(replaced(text, " 7 0 0 0", " 7 0 NaN 0"), "not a finite number", ":A");
  // One triangle stays one, and the last row and column may be empty.
  expect_matrix("# name: A\n# type: sparse matrix\n# nnz: 1\n# rows: 3\n# columns: 3\n1 2 5\n",
                ComplexMatrix{{0, 5, 0}, {0, 0, 0}, {0, 0, 0}});
}

TEST_F(Arrays, DenseTablesAreReadAsPeopleSaveThem) {
  const std::string text = sample("general.csv");
  for (
      const std::string& saved :
      {replaced(text, ",", "\t"), replaced(replaced(text, ",", ";"), ".", ","),
       "Stiffness\na,b,c,d\n# N/m\n" + text, ",0,1,2,3\n0,1,5,0,0\n1,0,2,0,-1.5\n2,7,0,0,0\n3,0,0,3,4\n"s,
       "\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",1,5,0,0\n\"2\",0,2,0,-1.5\n\"3\",7,0,0,0\n\"4\",0,0,3,4\n"s}) {
    expect_matrix(saved, general);
  }
  expect_matrix(" (-1e+00+2e-01j) (3+0j)\n0 1-2i\n",
                ComplexMatrix{{Complex(-1, 0.2), 3}, {0, Complex(1, -2)}});
  expect_matrix("1\n2.5\n", ComplexMatrix{{1}, {2.5}});
  expect_refusal(replaced(text, "7,0,0,0", "7,0,0"), "a:3: the row has 3 numbers");
  expect_refusal(replaced(text, "7,", "\"7,000\","), "thousands");
  expect_refusal("0,1,2,3\n" + text, "may be a header");
}

TEST_F(Arrays, ADenseTableIsToldFromAListOfEntries) {
  expect_matrix("1 2 3\n4 5 6\n7 8 9\n", ComplexMatrix{{1, 2, 3}, {4, 5, 6}, {7, 8, 9}});
  expect_matrix("2 1 0\n1 2 1\n0 1 2\n", ComplexMatrix{{2, 1, 0}, {1, 2, 1}, {0, 1, 2}});
  expect_matrix("1.0 1.0 2.0\n", ComplexMatrix{{1, 1, 2}});
  expect_matrix("1 1 2\n2 1 1\n2 2 3\n", ComplexMatrix{{2, 1}, {1, 3}});
  expect_matrix(
      "6,1,1,1,1\n1,7,3,4,1\n1,3,6,3,1\n1,4,3,7,1\n1,1,1,1,6\n",
      ComplexMatrix{{6, 1, 1, 1, 1}, {1, 7, 3, 4, 1}, {1, 3, 6, 3, 1}, {1, 4, 3, 7, 1}, {1, 1, 1, 1, 6}});
  expect_refusal("2 1 1\n1 2 1\n1 1 2\n", "a dense matrix or a list");
  expect_refusal("1 2 3\n4 5 6\n7 8 9\n10 11 12\n", "a dense matrix or a list");
  expect_refusal("0 0 2.5\n1 0 1.5\n1 1 3.5\n", "count from 1");
  expect_refusal("1.0 1.0 2.5\n2.0 1.0 1.5\n2.0 2.0 3.5\n3.0 3.0 1.0\n", "written as reals");
  expect_refusal(replaced(sample("bar.sti"), "3 3", "3 0"), "a:5: rows and columns count from 1");
}

TEST_F(Arrays, TheRanksShareALongDenseTable) {
  constexpr int rows = 9000;
  std::string text;
  ComplexMatrix wanted = ComplexMatrix::Zero(rows, 3);
  for (int i = 0; i < rows; ++i) {
    text += fmt::format("{}.5,0,{}\n", i, i + 1 == rows ? "2i" : "1");
    wanted.row(i) << i + 0.5, 0, i + 1 == rows ? Complex(0, 2) : 1;
  }
  const Entries entries = read_entries(write("a", text), world);
  EXPECT_TRUE(whole(entries) == wanted);
  EXPECT_LT(std::ssize(entries.real), 2.2 * rows / world.size());
}

TEST_F(Arrays, ATableIsRecognisedByMoreThanItsFirstRow) {
  EXPECT_EQ(kind_of("        1\n        2  0.172000000000\n"), TableKind::nodes);
  EXPECT_EQ(kind_of("1 0 0 0\n2 0 0 0.1\n3 0 0 0.2\n4 0 0 0.3\n"), TableKind::nodes);
  EXPECT_EQ(kind_of("        1\n        2\n"), TableKind::face);
  EXPECT_EQ(kind_of("1 2 3 4 5 6\n7 8\n"), TableKind::face);
  EXPECT_EQ(kind_of("7 1\n7 2\n8 1\n"), TableKind::dofs);
  EXPECT_EQ(kind_of(sample("bar.dof")), TableKind::dofs);
  EXPECT_EQ(kind_of("Frequency,Loudness\n1,2\n"), TableKind::measured);
  for (const std::string& text : {sample("general.csv"), sample("bar.sti"), "1 2\n3 4\n"s, "0.25\n1.5\n"s})
    EXPECT_EQ(kind_of(text), TableKind::matrix) << text;
}

TEST_F(Arrays, MatlabVariablesMayBeNestedOnlySoDeep) {
  for (const bool structs : {false, true}) {
    for (const auto& [version, compression] : {std::pair{MAT_FT_MAT5, MAT_COMPRESSION_NONE},
                                               {MAT_FT_MAT5, MAT_COMPRESSION_ZLIB},
                                               {MAT_FT_MAT73, MAT_COMPRESSION_NONE}}) {
      const auto error = [&, v = version, c = compression](std::size_t depth) {
        return message([&] { read_entries(write("a", nested_mat(v, c, structs, depth)) + ":K", world); });
      };
      EXPECT_EQ(error(deepest_matlab_nesting), "no error");
      EXPECT_THAT(error(deepest_matlab_nesting + 1), testing::HasSubstr("nested more than 100 deep"));
    }
  }
}

TEST_F(Arrays, HarwellBoeingFilesMayHaveLeftovers) {
  const auto file = [](const char* rows, const char* values) {
    return fmt::format("Title\n3 1 1 1\nRSA 2 2 3\n(4I3) (6I3) (4F5.1)\n  1  3  4\n{}\n{}\n", rows, values);
  };
  expect_matrix(file("  1  2  2     7  8", "  2.0  1.0  3.0 0D 1"), ComplexMatrix{{2, 1}, {1, 3}});
  expect_refusal(file("  1  2  2", "  2.0  1.0  3.05 1"), "not in columns");
}

}  // namespace
}  // namespace isotrope::test
