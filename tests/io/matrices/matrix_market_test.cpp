#include <csignal>

#include <fmt/core.h>
#include <sys/resource.h>

#include "io/text/fields.hpp"
#include "io/text/output_file.hpp"
#include "support/inputs.hpp"

namespace isotrope::test {
namespace {

using MatrixMarket = Inputs;
using testing::HasSubstr;

const std::string clean =
    "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2.5e+00\n2 1 -1.0e+00\n2 2 3.0e+00\n";
const ComplexMatrix expected{{2.5, -1}, {-1, 3}};

/// Several blocks long. Entry k is k + 0.5, on line k + 2.
std::string long_diagonal(int order) {
  std::string text = fmt::format("%%MatrixMarket matrix coordinate real general\n{0} {0} {0}\n", order);
  for (int k = 1; k <= order; ++k) text += fmt::format("{0} {0} {0}.500000000000000000000000000000000\n", k);
  return text;
}

TEST_F(MatrixMarket, FilesAsPeopleSaveThemGiveTheSameMatrix) {
  for (const std::string& text : {clean,
                                  replaced(clean, "\n", "\r\n"),
                                  replaced(clean, "\n", "\r"),
                                  "\xEF\xBB\xBF" + clean,
                                  "\xFF\xFE" + widened(clean, 2, false),
                                  widened(clean, 2, true),
                                  widened(clean, 4, false),
                                  "A title\n\n " + replaced(clean, "\n", " \n\n"),
                                  replaced(clean, " ", "\t"),
                                  replaced(clean, " ", ", "),
                                  replaced(replaced(clean, " ", ";"), ".", ","),
                                  replaced(clean, ".", ","),
                                  replaced(clean, "e+", "D+0"),
                                  replaced(clean, "e+", "+"),
                                  replaced(clean, "-1", "\u22121"),
                                  replaced(clean, " ", "\u00A0"),
                                  replaced(clean, "2 1 ", "1 2 "),
                                  replaced(clean, "00\n", "00 % Tr\xE4ger\n"),
                                  clean + ";;\n\x1A",
                                  replaced(clean, "e+", std::string(90, '0') + "e+"),
                                  clean.substr(0, clean.size() - 1),
                                  replaced(clean, "3\n1 1 2.5", "4\n1 1 2\n1 1 +.5"),
                                  gzipped(*this, clean)}) {
    expect_matrix(text, expected);
  }
}

TEST_F(MatrixMarket, EveryKindIsRead) {
  const Complex i(0, 1);
  const auto file = [](const char* rest) { return std::string("%%MATRIXMARKET Matrix ") + rest; };
  expect_matrix(file("array integer general\n2 3\n1\n2\n0\n4\n5\n6\n"), ComplexMatrix{{1, 0, 5}, {2, 4, 6}});
  expect_matrix(file("array real symmetric\n2 2\n2.5\n-1\n3\n"), expected);
  expect_matrix(file("array real skew-symmetric\n3 3\n1\n2\n3\n"),
                ComplexMatrix{{0, -1, -2}, {1, 0, -3}, {2, 3, 0}});
  expect_matrix(file("array complex hermitian\n2 2\n1 0\n0 1\n2 0\n"), ComplexMatrix{{1, -i}, {i, 2}});
  expect_matrix(file("coordinate complex symmetric\n2 2 1\n2 1 0 1\n"), ComplexMatrix{{0, i}, {i, 0}});
  expect_matrix(file("coordinate pattern general\n2 2 1\n1 2\n"), ComplexMatrix{{0, 1}, {0, 0}});
  expect_matrix(file("coordinate real general\n0 0 0\n"), ComplexMatrix());
}

TEST_F(MatrixMarket, BrokenFilesAreRefusedWithLineAndCause) {
  expect_refusal(replaced(clean, "2 2 3.0e+00\n", ""),
                 "a:2: the header promises 3 entries, but the file holds only 2");
  expect_refusal(clean + "1 1 1\n", "a:2: the header promises 3 entries, but the file holds more");
  expect_refusal(replaced(clean, "2 1 ", "3 1 "), "a:4: row 3 is outside the declared 2 × 2 matrix");
  expect_refusal(replaced(clean, "2 1 ", "2 0 "), "count from 1");
  expect_refusal(replaced(clean, "3.0e+00", "nan"), "a:5: expected a value, found \"nan\"");
  expect_refusal(replaced(clean, "3.0e+00", "1e999"), "not a finite number");
  expect_refusal(replaced(clean, "3.0e+00", "3 1"), "a:5: expected 3 fields, found 4");
  expect_refusal(replaced(clean, "2 2 3\n", "2 2 900000000000\n"), "cannot hold");
  expect_refusal(replaced(clean, "2 2 3.0", "1 2 3.0"), "both (2, 1) and (1, 2)");
  expect_refusal(replaced(clean, "symmetric", "skew-symmetric"), "must be 0");
  const std::string printed = replaced(clean, "e+", "00000000e+");
  if (world.size() == 1)
    expect_refusal(printed.substr(0, printed.size() - 2), "a:5: the file seems to be cut short");
  expect_refusal(gzipped(*this, clean).substr(0, 50), "cut short");
}

TEST_F(MatrixMarket, TheRanksShareALongFileAndKnowItsLines) {
  constexpr int order = 9000;
  const std::string text = long_diagonal(order);
  const std::string broken = replaced(text, " 8990.5", " x");
  const std::vector<std::function<std::string(std::string)>> savers{
      [](auto plain) { return plain; },
      [](auto plain) { return "\xEF\xBB\xBF" + replaced(plain, "\n", "\r\n"); },
      [](auto plain) { return replaced(plain, "\n", "\r"); },
      [](auto plain) { return widened(plain, 2, false); }, [&](auto plain) { return gzipped(*this, plain); }};
  for (const auto& saved : savers) {
    const Entries entries = read_entries(write("a", saved(text)), world);
    EXPECT_EQ(world.sum(std::reduce(entries.real.begin(), entries.real.end())), order * (order + 2) / 2);
    EXPECT_LT(std::ssize(entries.real), 1.1 * order / world.size());
    EXPECT_THAT(message([&] { read_entries(write("a", saved(broken)), world); }), HasSubstr("a:8992: "));
  }
}

TEST_F(MatrixMarket, WrittenMatricesComeBackExactly) {
  const ComplexMatrix matrix = ComplexMatrix::Random(3, 5) * 1e-300;
  write_matrix(path() / "x", matrix);
  EXPECT_EQ(read_dense(path() / "x").complex, matrix);
  write_matrix(path() / "x", RealMatrix(matrix.real()));
  EXPECT_EQ(read_dense(path() / "x").real, matrix.real());
}

TEST_F(MatrixMarket, AMatrixTooLargeToBeDenseIsRefused) {
  const auto file = write("a", replaced(clean, "2 2 3\n", "9000000 9000000 3\n"));
  EXPECT_THAT(message([&] { read_dense(file); }), HasSubstr("GiB"));
  expect_refusal(replaced(clean, "2 2 3\n", "2147483648 2147483648 3\n"), "a:2: expected a number of rows");
}

TEST_F(Inputs, AFailedWriteLeavesTheEarlierFile) {
  write_file(path() / "x", "earlier");
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small{100, before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  EXPECT_THROW(write_file(path() / "x", std::string(1000, 'x')), SolveError);
  setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);
  EXPECT_EQ(read("x"), "earlier");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(path()), {}), 1);
  EXPECT_THROW(write_file(path() / "absent/x", ""), InputError);
}

TEST(Fields, DoubtfulNumbersAreRefused) {
  for (const char* text : {"", "1.234,5", "1-2", "+-1", "0x10", "inf", "1e", "1 000"}) {
    EXPECT_FALSE(parse_real(text)) << text;
  }
  EXPECT_EQ(parse_real("1e-400"), 0);
  EXPECT_EQ(parse_real("1.5-3"), 1.5e-3);
  EXPECT_EQ(parse_integer("1.70000e+01"), 17);
  EXPECT_FALSE(parse_integer("17.000"));
  EXPECT_FALSE(parse_integer("1.5"));
}

}  // namespace
}  // namespace isotrope::test
