/// MATLAB's files, versions 5 to 7.3, through matio. It reads a variable whole, so the root does that and
/// deals the entries out.
#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>

#include <fmt/core.h>
#include <matio.h>
#include <unistd.h>
#include <zlib.h>

#include "core/limits.hpp"
#include "io/matrices/matrix_formats.hpp"

namespace isotrope {
namespace {

using Variable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

constexpr std::size_t header_bytes = 128;
constexpr std::size_t inflation_bytes = 1U << 16U;

/// matio reports through one global function, and may go on after a fault.
thread_local std::string first_complaint;

void note_complaint(int level, char* message) {
  if (level <= MATIO_LOG_LEVEL_CRITICAL && first_complaint.empty()) first_complaint = message;
}

/// A file that matio can open: the reader's own, or an unpacked copy that goes away.
class PlainFile {
 public:
  explicit PlainFile(TextReader& in) : path_(in.path()) {
    if (in.source().seekable()) return;
    path_ = std::filesystem::temp_directory_path() / "isotrope-XXXXXX";
    const int descriptor = mkstemp(path_.data());
    if (descriptor < 0) fail_at(in.path(), "cannot make a temporary file to unpack it");
    close(descriptor);
    copy_.reset(path_.c_str());
    std::ofstream out(path_, std::ios::binary);
    for (std::string block; out && !(block = in.peek()).empty(); out << block)
      in.read_bytes(block.data(), block.size(), "");
    if (!out.flush()) fail_at(in.path(), "there is no room to unpack it in " + path_);
  }
  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
  std::unique_ptr<const char, int (*)(const char*)> copy_{nullptr, unlink};
};

/// The size of a zlib stream's content, if the stream is whole and its checksum right.
std::optional<double> inflated_size(std::istream& file, std::uint32_t bytes) {
  z_stream stream{};
  int code = inflateInit(&stream);
  std::vector<Bytef> in(inflation_bytes);
  std::vector<Bytef> out(inflation_bytes);
  while (code == Z_OK) {
    if (stream.avail_in == 0) {
      file.read(reinterpret_cast<char*>(in.data()), std::min<std::streamsize>(bytes, inflation_bytes));
      stream.next_in = in.data();
      stream.avail_in = static_cast<uInt>(file.gcount());
      bytes -= stream.avail_in;
    }
    stream.next_out = out.data();
    stream.avail_out = inflation_bytes;
    code = inflate(&stream, Z_NO_FLUSH);
  }
  const auto size = static_cast<double>(stream.total_out);
  inflateEnd(&stream);
  return code == Z_STREAM_END ? std::optional(size) : std::nullopt;
}

class MatFile {
 public:
  explicit MatFile(TextReader& in) : name_(in.path()), plain_(in) {
    Mat_LogInitFunc("isotrope", note_complaint);
    first_complaint.clear();
    file_.reset(Mat_Open(plain_.path().c_str(), MAT_ACC_RDONLY));
    check(file_ != nullptr && Mat_GetVersion(file_.get()) != MAT_FT_MAT4);
    if (!is_hdf5()) find_elements();
    while (Variable variable{Mat_VarReadNextInfo(file_.get()), Mat_VarFree}) {
      // MATLAB keeps its objects' data in a last variable without a name.
      if (variable->name == nullptr || *variable->name == 0) {
        if (names_.size() < elements_.size()) elements_.erase(elements_.begin() + std::ssize(names_));
        continue;
      }
      names_.emplace_back(variable->name);
      variables_.push_back(std::move(variable));
    }
    check(!names_.empty() || first_complaint.empty());
  }

  [[nodiscard]] bool is_hdf5() const { return Mat_GetVersion(file_.get()) == MAT_FT_MAT73; }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// A numeric matrix with its data.
  const matvar_t& read(const std::string& name) {
    const std::size_t place = pick_matrix(name_, name, names_);
    matvar_t& variable = *variables_[place];
    const bool sparse = variable.class_type == MAT_C_SPARSE;
    if (variable.class_type < MAT_C_SPARSE || variable.class_type > MAT_C_UINT64 || variable.rank != 2) {
      fail_at(name_, fmt::format("{} is not a numeric matrix of two dimensions", excerpt(names_[place])));
    }
    check(variable.dims != nullptr);
    const auto rows = static_cast<double>(variable.dims[0]);
    const auto columns = static_cast<double>(variable.dims[1]);
    const double numbers = sparse ? columns : rows * columns;
    if (std::max(rows, columns) > largest_order || numbers > most_bytes(place)) {
      fail_at(name_,
              fmt::format("the header promises a {} × {} matrix, which the file cannot hold", rows, columns));
    }
    require_memory(3 * sizeof(double) * numbers, name_);
    first_complaint.clear();
    check(Mat_VarReadDataAll(file_.get(), &variable) == 0 && first_complaint.empty());
    return variable;
  }

  void check(bool sound) const {
    if (sound) return;
    fail_at(name_, "the MATLAB file is damaged or cut short" +
                       (first_complaint.empty() ? "" : ": " + excerpt(first_complaint)));
  }

 private:
  struct Element {
    std::streamoff start = 0;
    std::uint32_t bytes = 0;
    bool compressed = false;
  };

  /// Version 5 is a chain of elements, one for each variable. matio does not notice that the last is cut
  /// short.
  void find_elements() {
    std::ifstream file(plain_.path(), std::ios::binary);
    const auto size = static_cast<std::streamoff>(std::filesystem::file_size(plain_.path()));
    const bool big_endian = file.seekg(header_bytes - 2).get() == 'M';
    const auto word = [&] {
      std::uint32_t value = 0;
      for (unsigned k = 0; k < 4; ++k) value |= (file.get() & 0xFFU) << 8 * (big_endian ? 3 - k : k);
      return value;
    };
    for (std::streamoff at = header_bytes; at < size; at = elements_.back().start + elements_.back().bytes) {
      file.seekg(at);
      const std::uint32_t type = word();
      elements_.push_back({at + 8, word(), type == MAT_T_COMPRESSED});
      check((type == MAT_T_COMPRESSED || type == MAT_T_MATRIX) && at + 8 + elements_.back().bytes <= size);
    }
  }

  /// Of a variable's data, unpacked.
  [[nodiscard]] double most_bytes(std::size_t place) const {
    if (is_hdf5())
      return ByteSource::best_deflation * static_cast<double>(std::filesystem::file_size(plain_.path()));
    check(place < elements_.size());
    const Element& element = elements_[place];
    if (!element.compressed) return element.bytes;
    std::ifstream file(plain_.path(), std::ios::binary);
    const auto size = inflated_size(file.seekg(element.start), element.bytes);
    check(size.has_value());
    return *size;
  }

  std::string name_;
  PlainFile plain_;
  std::unique_ptr<mat_t, decltype(&Mat_Close)> file_{nullptr, Mat_Close};
  std::vector<Element> elements_;
  std::vector<std::string> names_;
  std::vector<Variable> variables_;
};

template <class Number>
double number_as(const void* data, std::size_t k) {
  return static_cast<double>(static_cast<const Number*>(data)[k]);
}

/// Null for a type that is no number.
auto number_reader(matio_types type) -> double (*)(const void*, std::size_t) {
  switch (type) {
    case MAT_T_DOUBLE:
      return number_as<double>;
    case MAT_T_SINGLE:
      return number_as<float>;
    case MAT_T_INT8:
      return number_as<std::int8_t>;
    case MAT_T_UINT8:
      return number_as<std::uint8_t>;
    case MAT_T_INT16:
      return number_as<std::int16_t>;
    case MAT_T_UINT16:
      return number_as<std::uint16_t>;
    case MAT_T_INT32:
      return number_as<std::int32_t>;
    case MAT_T_UINT32:
      return number_as<std::uint32_t>;
    case MAT_T_INT64:
      return number_as<std::int64_t>;
    case MAT_T_UINT64:
      return number_as<std::uint64_t>;
    default:
      return nullptr;
  }
}

Entries to_entries(const matvar_t& variable, const MatFile& file, const std::string& name) {
  Entries entries{.name = name,
                  .rows = static_cast<Row>(variable.dims[0]),
                  .columns = static_cast<Row>(variable.dims[1]),
                  .complex = variable.isComplex != 0};
  if (entries.rows == 0 || entries.columns == 0) return entries;
  file.check(variable.data != nullptr);
  const auto* sparse =
      variable.class_type == MAT_C_SPARSE ? static_cast<const mat_sparse_t*>(variable.data) : nullptr;
  const auto columns = static_cast<std::size_t>(entries.columns);
  if (sparse != nullptr) {
    file.check(sparse->jc != nullptr && sparse->njc == columns + 1 &&
               std::is_sorted(sparse->jc, sparse->jc + sparse->njc));
    if (sparse->jc[columns] == 0) return entries;  // Version 7.3 then has no arrays of rows and values.
    file.check(sparse->ir != nullptr && sparse->data != nullptr &&
               sparse->jc[columns] <= std::min(sparse->nir, sparse->ndata));
  }
  void* data = sparse != nullptr ? sparse->data : variable.data;
  const auto parts =
      entries.complex ? *static_cast<const mat_complex_split_t*>(data) : mat_complex_split_t{data, data};
  const auto number = number_reader(variable.data_type);
  file.check(number != nullptr && parts.Re != nullptr && parts.Im != nullptr);
  const auto start = [&](std::size_t j) { return sparse != nullptr ? sparse->jc[j] : j * variable.dims[0]; };
  for (std::size_t j = 0; j < columns; ++j) {
    for (std::size_t k = start(j); k < start(j + 1); ++k) {
      const std::size_t i = sparse != nullptr ? sparse->ir[k] : k - start(j);
      const double real = number(parts.Re, k);
      const double imaginary = entries.complex ? number(parts.Im, k) : 0;
      file.check(i < variable.dims[0]);
      if (!std::isfinite(real) || !std::isfinite(imaginary)) {
        fail_at(name, fmt::format("entry ({}, {}) of {} is not a finite number", i + 1, j + 1,
                                  excerpt(variable.name)));
      }
      if (real != 0 || imaginary != 0)
        entries.add(static_cast<Row>(i), static_cast<Row>(j), std::complex(real, imaginary));
    }
  }
  return entries;
}

template <class T>
void deal_out(std::vector<T>& values, const Comm& comm) {
  std::vector<int> counts(comm.size());
  for (int rank = 0; rank < comm.size(); ++rank)
    counts[rank] = static_cast<int>((values.size() + rank) / comm.size());
  values = comm.exchange(std::move(values), counts);
}

}  // namespace

std::vector<std::string> matlab_names(TextReader& in) { return MatFile(in).names(); }

MatrixFile read_matlab(TextReader& in, const std::string& name, const Comm& comm) {
  MatrixFile result;
  Entries& entries = result.entries;
  comm.agree([&] {
    if (!comm.is_root()) return;
    MatFile file(in);
    const matvar_t& variable = file.read(name);
    entries = to_entries(variable, file, in.path());
    result.format = fmt::format("MATLAB {}, {}", file.is_hdf5() ? "v7.3" : "v5",
                                variable.class_type == MAT_C_SPARSE ? "sparse" : "dense");
  });
  comm.broadcast(result.format);
  comm.broadcast_bytes(&entries.rows, sizeof entries.rows);
  comm.broadcast_bytes(&entries.columns, sizeof entries.columns);
  deal_out(entries.row, comm);
  deal_out(entries.column, comm);
  deal_out(entries.real, comm);
  deal_out(entries.imaginary, comm);
  return result;
}

}  // namespace isotrope
