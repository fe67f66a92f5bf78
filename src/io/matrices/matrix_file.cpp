/// Hands a matrix file to the reader of its format, and writes dense matrices as Matrix Market arrays.
#include "io/matrices/matrix_file.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include <fmt/core.h>

#include "core/limits.hpp"
#include "core/scalars.hpp"
#include "core/suggestion.hpp"
#include "io/matrices/matrix_formats.hpp"
#include "io/text/output_file.hpp"

namespace isotrope {
namespace {

template <class Scalar>
Matrix<Scalar> scattered(const Entries& entries, double copies) {
  require_memory(copies * sizeof(Scalar) * entries.rows * entries.columns,
                 fmt::format("{}: a dense {} × {} problem", entries.name, entries.rows, entries.columns));
  Matrix<Scalar> matrix = Matrix<Scalar>::Zero(entries.rows, entries.columns);
  for (std::size_t k = 0; k < entries.row.size(); ++k) {
    const Row i = entries.row[k];
    const Row j = entries.column[k];
    Scalar value = entries.real[k];
    if constexpr (is_complex<Scalar>) value.imag(entries.imaginary[k]);
    matrix(i, j) += value;
    if (entries.symmetric && i != j) matrix(j, i) += value;
  }
  return matrix;
}

void write_number(OutputFile& file, double value, char after) {
  std::array<char, 32> text{};
  char* end = std::to_chars(text.begin(), text.end() - 1, value, std::chars_format::scientific, 16).ptr;
  *end++ = after;
  file.write({text.data(), end});
}

template <class Scalar>
void write_array(const std::string& path, const Matrix<Scalar>& matrix) {
  OutputFile file(path);
  file.write(fmt::format("%%MatrixMarket matrix array {} general\n{} {}\n",
                         is_complex<Scalar> ? "complex" : "real", matrix.rows(), matrix.cols()));
  for (const Scalar value : std::span(matrix.data(), matrix.size())) {
    write_number(file, std::real(value), is_complex<Scalar> ? ' ' : '\n');
    if (is_complex<Scalar>) write_number(file, std::imag(value), '\n');
  }
  file.commit();
}

template <class T>
void deal_out(std::vector<T>& values, const Comm& comm) {
  std::vector<int> counts(comm.size());
  for (int rank = 0; rank < comm.size(); ++rank)
    counts[rank] = static_cast<int>((values.size() + rank) / comm.size());
  values = comm.exchange(std::move(values), counts);
}

/// The root reads the file and deals its entries out.
MatrixFile read_on_root(const std::function<MatrixFile()>& read, const Comm& comm) {
  MatrixFile file;
  Entries& entries = file.entries;
  comm.agree([&] {
    if (comm.is_root()) file = read();
  });
  comm.broadcast(file.format);
  comm.broadcast_bytes(&entries.rows, sizeof entries.rows);
  comm.broadcast_bytes(&entries.columns, sizeof entries.columns);
  deal_out(entries.row, comm);
  deal_out(entries.column, comm);
  deal_out(entries.real, comm);
  deal_out(entries.imaginary, comm);
  return file;
}

MatrixFile read_kind(FileKind kind, TextReader& in, const std::string& name, const Comm& comm) {
  const auto unnamed = [&]() -> TextReader& {
    if (name.empty()) return in;
    fail_at(in.path(), fmt::format("this kind of file has no named matrices: leave out :{}", name));
  };
  switch (kind) {
    case FileKind::matrix_market:
      return read_matrix_market(unnamed(), comm);
    case FileKind::harwell_boeing:
      return read_harwell_boeing(unnamed(), comm);
    case FileKind::table:
      return read_matrix_table(unnamed(), comm);
    case FileKind::bulk_data:
      return read_dmig(in, name, comm);
    case FileKind::octave_text:
      return read_octave(in, name, comm);
    case FileKind::matlab:
      return read_on_root([&] { return read_matlab(in, name); }, comm);
    case FileKind::matlab4:
      return read_on_root([&] { return read_matlab4(in, name); }, comm);
    case FileKind::numpy:
      return read_on_root([&] { return read_npy(unnamed()); }, comm);
    case FileKind::zip:
      return read_on_root([&] { return read_npz(in, name); }, comm);
    default:
      fail_at(in.path(), fmt::format("expected a matrix, but the file is {}", spelled(kind)));
  }
}

}  // namespace

void add_stored(Entries& entries, std::size_t i, std::size_t j, std::complex<double> value,
                std::string_view variable) {
  if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) {
    fail_at(entries.name, fmt::format("entry ({}, {}){} is not a finite number", i + 1, j + 1,
                                      variable.empty() ? "" : " of " + excerpt(variable)));
  }
  if (value != 0.0) entries.add(static_cast<Row>(i), static_cast<Row>(j), value);
}

std::vector<std::string> matrix_names(FileKind kind, TextReader& in) {
  if (kind == FileKind::bulk_data) return dmig_names(in);
  if (kind == FileKind::matlab) return matlab_names(in);
  if (kind == FileKind::matlab4) return matlab4_names(in);
  if (kind == FileKind::octave_text) return octave_names(in);
  if (kind == FileKind::zip) return npz_names(in);
  return {};
}

std::size_t pick_matrix(const std::string& path, const std::string& name,
                        const std::vector<std::string>& names) {
  if (names.empty()) fail_at(path, "the file holds no matrix");
  if (name.empty() && names.size() == 1) return 0;
  if (name.empty()) {
    fail_at(path, fmt::format("name one of the file's matrices, as in {}:{}; {}", path, names[0],
                              did_you_mean("", names)));
  }
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    fail_at(path, fmt::format("there is no matrix {}: {}", excerpt(name), did_you_mean(name, names)));
  return found - names.begin();
}

MatrixFile read_matrix_file(const std::string& argument, const Comm& comm) {
  const auto [path, name] = split_argument(argument);
  std::optional<TextReader> in;
  FileKind kind{};
  comm.agree([&, &file = path] {
    if (std::error_code ignored; comm.size() > 1 && is_other(std::filesystem::status(file, ignored))) {
      fail_at(file, "several ranks cannot read one pipe: save it as a file");
    }
    kind = recognise(in.emplace(file).peek());
  });
  MatrixFile file = read_kind(kind, *in, name, comm);
  Entries& entries = file.entries;
  entries.name = argument;
  entries.complex = comm.any(std::ranges::any_of(entries.imaginary, [](double part) { return part != 0; }));
  if (!entries.complex) entries.imaginary = std::vector<double>();
  return file;
}

Entries read_entries(const std::string& argument, const Comm& comm) {
  // About 30 complex vectors, which any solver needs.
  constexpr double least_bytes_per_row = 500;
  Entries entries = read_matrix_file(argument, comm).entries;
  comm.agree([&] {
    require_memory(least_bytes_per_row * std::max(entries.rows, entries.columns) / comm.size(),
                   fmt::format("{}: a {} × {} problem", argument, entries.rows, entries.columns));
  });
  return entries;
}

void DenseMatrix::make_complex() {
  if (is_complex) return;
  complex = real.cast<Complex>();
  real = RealMatrix();
  is_complex = true;
}

DenseMatrix to_dense(const Entries& entries, double copies) {
  DenseMatrix matrix{.name = entries.name, .is_complex = entries.complex};
  if (entries.complex) {
    matrix.complex = scattered<Complex>(entries, copies);
  } else {
    matrix.real = scattered<double>(entries, copies);
  }
  return matrix;
}

DenseMatrix read_dense(const std::string& argument, double copies) {
  return to_dense(read_entries(argument, Comm()), copies);
}

void write_matrix(const std::string& path, const RealMatrix& matrix) { write_array(path, matrix); }
void write_matrix(const std::string& path, const ComplexMatrix& matrix) { write_array(path, matrix); }

}  // namespace isotrope
