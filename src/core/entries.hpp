/// A sparse matrix as a list of entries: what readers and element assembly make, and the sparse layer takes.
#pragma once

#include <complex>
#include <cstdint>
#include <string>
#include <vector>

namespace isotrope {

/// A row or column of a sparse matrix, from 0. METIS and MUMPS count in 32 bits too.
using Row = std::int32_t;

/// This rank's share of a matrix. Any rank may hold any entry, and repeated entries add up.
struct Entries {
  /// What messages call the matrix: its file, as a rule.
  std::string name;
  Row rows = 0;
  Row columns = 0;
  /// If true, an entry off the diagonal stands for its mirror image as well (not conjugated).
  bool symmetric = false;
  /// The same on every rank. If false, `imaginary` is empty.
  bool complex = false;
  std::vector<Row> row;
  std::vector<Row> column;
  std::vector<double> real;
  std::vector<double> imaginary;

  void add(Row i, Row j, double value) {
    row.push_back(i);
    column.push_back(j);
    real.push_back(value);
  }
  void add(Row i, Row j, double real_part, double imaginary_part) {
    add(i, j, real_part);
    imaginary.push_back(imaginary_part);
  }
  /// Drops the imaginary part unless the matrix is complex.
  void add(Row i, Row j, std::complex<double> value) {
    add(i, j, value.real());
    if (complex) imaginary.push_back(value.imag());
  }
  [[nodiscard]] std::complex<double> value(std::size_t k) const {
    return {real[k], complex ? imaginary[k] : 0};
  }

  /// Lists `image(value)` at (j, i) for each entry (i, j) off the diagonal.
  void add_mirror_images(const auto& image) {
    for (std::size_t k = 0, count = row.size(); k < count; ++k) {
      if (row[k] != column[k]) add(column[k], row[k], image(value(k)));
    }
    symmetric = false;
  }
};

}  // namespace isotrope
