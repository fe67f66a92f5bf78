/// What the tests of the readers share.
#pragma once

#include <gmock/gmock.h>

#include "io/matrices/matrix_file.hpp"
#include "isotrope/core/errors.hpp"
#include "support/folder.hpp"

namespace isotrope::test {

/// Each rank has its own folder with the same files.
class Inputs : public testing::Test, public Folder {
 protected:
  /// The sum of all ranks' entries.
  [[nodiscard]] ComplexMatrix whole(const Entries& entries) const {
    DenseMatrix matrix = to_dense(entries);
    matrix.make_complex();
    world.sum_all({reinterpret_cast<double*>(matrix.complex.data()), 2 * std::size_t(matrix.complex.size())});
    return matrix.complex;
  }

  void expect_matrix(const std::string& content, const ComplexMatrix& expected,
                     const std::string& name = "") {
    const ComplexMatrix found = whole(read_entries(write("a", content) + name, world));
    ASSERT_EQ(std::pair(found.rows(), found.cols()), std::pair(expected.rows(), expected.cols())) << content;
    EXPECT_EQ(found, expected) << content;
  }

  void expect_refusal(const std::string& content, const std::string& naming, const std::string& name = "") {
    EXPECT_THAT(message([&] { read_entries(write("a", content) + name, world); }), testing::HasSubstr(naming))
        << content;
  }

  static std::string message(const std::function<void()>& work) {
    try {
      work();
    } catch (const InputError& error) {
      return error.what();
    }
    return "no error";
  }

  Comm world{MPI_COMM_WORLD};
};

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline std::string gzipped(const Folder& folder, const std::string& content) {
  EXPECT_EQ(std::system(("gzip -f " + folder.write("plain", content)).c_str()), 0);
  return folder.read("plain.gz");
}

inline const std::filesystem::path samples = ISOTROPE_SOURCE "/tests/io/samples";

inline std::string sample(const std::string& name) {
  std::ostringstream content;
  content << std::ifstream(samples / name, std::ios::binary).rdbuf();
  return content.str();
}

/// From ASCII, without a byte-order mark.
inline std::string widened(const std::string& text, std::size_t width, bool big_endian) {
  std::string wide(width * text.size(), '\0');
  for (std::size_t i = 0; i < text.size(); ++i) wide[i * width + (big_endian ? width - 1 : 0)] = text[i];
  return wide;
}

}  // namespace isotrope::test
