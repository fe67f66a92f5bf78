/// NumPy's .npy, and the ZIP archives of such arrays: numpy.savez names each, and scipy.sparse.save_npz
/// stores the parts of one sparse matrix.
#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <zip.h>

#include "io/matrices/matrix_formats.hpp"
#include "io/matrices/numpy_array.hpp"
#include "io/text/plain_file.hpp"

namespace isotrope {
namespace {

/// A vector is a column, and a number a matrix of one entry.
MatrixFile dense_from_numpy(const NumpyArray& array, const std::string& path, const std::string& name) {
  std::vector<std::size_t> shape = array.shape;
  if (array.text || shape.size() > 2)
    fail_at(path, fmt::format("{} is not a numeric matrix of two dimensions",
                              name.empty() ? "the array" : excerpt(name)));
  shape.resize(2, 1);
  if (std::max(shape[0], shape[1]) > largest_order)
    fail_at(path, fmt::format("a matrix has at most {} rows and columns", largest_order));
  Entries entries{.name = path,
                  .rows = static_cast<Row>(shape[0]),
                  .columns = static_cast<Row>(shape[1]),
                  .complex = array.complex};
  for (std::size_t k = 0; k < array.size(); ++k) {
    const auto [i, j] =
        array.by_columns ? std::pair(k % shape[0], k / shape[0]) : std::pair(k / shape[1], k % shape[1]);
    add_stored(entries, i, j, array.item(k), name);
  }
  return {.format = "NumPy, dense", .entries = std::move(entries)};
}

class NumpyArchive {
 public:
  explicit NumpyArchive(TextReader& in) : path_(in.path()), plain_(in) {
    constexpr std::string_view suffix = ".npy";
    zip_.reset(zip_open(plain_.path().c_str(), ZIP_RDONLY, nullptr));
    if (!zip_) fail_at(path_, "the ZIP archive is damaged or cut short");
    for (zip_int64_t k = 0; k < zip_get_num_entries(zip_.get(), 0); ++k) {
      const char* stored = zip_get_name(zip_.get(), k, 0);
      const std::string_view name = stored != nullptr ? stored : "";
      if (name.ends_with(suffix)) names_.emplace_back(name.substr(0, name.size() - suffix.size()));
    }
    if (names_.empty())
      fail_at(path_,
              "the ZIP archive holds no NumPy array. Unpack other files, and save a spreadsheet as CSV");
  }

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] bool has(std::string_view name) const { return std::ranges::count(names_, name) > 0; }
  [[nodiscard]] bool is_sparse() const { return has("format") && has("shape") && has("data"); }

  [[nodiscard]] NumpyArray read(const std::string& name) const {
    const std::string place = fmt::format("{}:{}", path_, name);
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
        zip_fopen(zip_.get(), (name + ".npy").c_str(), 0), zip_fclose);
    if (!file) fail_at(place, fmt::format("cannot open the array: {}", zip_strerror(zip_.get())));
    const auto check = [&](bool sound) {
      if (!sound) fail_at(place, "the array is damaged or cut short");
    };
    const auto bytes = [&](char* out, std::size_t count) {
      check(zip_fread(file.get(), out, count) == static_cast<zip_int64_t>(count));
    };
    zip_stat_t stored{};
    check(zip_stat(zip_.get(), (name + ".npy").c_str(), 0, &stored) == 0);
    NumpyArray array = read_numpy_array(bytes, static_cast<double>(stored.size), place);
    char more = 0;
    check(zip_fread(file.get(), &more, 1) == 0);  // libzip compares the checksum at the end.
    return array;
  }

 private:
  std::string path_;
  PlainFile plain_;
  std::unique_ptr<zip_t, decltype(&zip_discard)> zip_{nullptr, zip_discard};
  std::vector<std::string> names_;
};

/// The five formats that SciPy saves.
class ScipyMatrix {
 public:
  explicit ScipyMatrix(const NumpyArchive& archive) : archive_(archive), data_(archive.read("data")) {
    entries_ = {.name = archive.path(), .complex = data_.complex};
    const auto shape = integers("shape");
    if (shape.size() != 2) fail_at(archive.path(), "the sparse array does not have two dimensions");
    check(!data_.text && shape[0] >= 0 && shape[1] >= 0 && std::max(shape[0], shape[1]) <= largest_order);
    entries_.rows = static_cast<Row>(shape[0]);
    entries_.columns = static_cast<Row>(shape[1]);
  }

  MatrixFile read() && {
    std::string format;
    for (const std::int64_t letter : integers("format")) format += static_cast<char>(letter);
    if (format == "csr" || format == "csc" || format == "bsr") {
      add_compressed(format == "csc");
    } else if (format == "coo") {
      add_coordinates();
    } else if (format == "dia") {
      add_diagonals();
    } else {
      fail_at(archive_.path(),
              fmt::format("SciPy's format {} is not read: save the matrix as csr", excerpt(format)));
    }
    return {.format = "SciPy sparse, " + format, .entries = std::move(entries_)};
  }

 private:
  void check(bool sound) const {
    if (!sound) fail_at(archive_.path(), "the arrays of the sparse matrix do not fit together");
  }

  /// By rows, if the array has two dimensions.
  [[nodiscard]] std::vector<std::int64_t> integers(const std::string& name) const {
    const NumpyArray array = archive_.read(name);
    std::vector<std::int64_t> result;
    for (std::size_t k = 0; k < array.size(); ++k) {
      const auto number = array.shape.size() == 2 && !array.text
                              ? array.at({k / array.shape[1], k % array.shape[1]})
                              : array.item(k);
      check(std::abs(number.real()) <= 0x1p53 && number == std::trunc(number.real()));
      result.push_back(static_cast<std::int64_t>(number.real()));
    }
    return result;
  }

  void add(std::int64_t i, std::int64_t j, std::complex<double> value) {
    check(i >= 0 && i < entries_.rows && j >= 0 && j < entries_.columns);
    add_stored(entries_, i, j, value, "");
  }

  /// Compressed rows or columns, of single entries or of blocks.
  void add_compressed(bool by_columns) {
    const auto starts = integers("indptr");
    const auto indices = integers("indices");
    if (data_.shape.size() == 1) data_.shape.resize(3, 1);
    check(data_.shape.size() == 3 && data_.shape[0] == indices.size());
    const auto height = static_cast<std::int64_t>(data_.shape[1]);
    const auto width = static_cast<std::int64_t>(data_.shape[2]);
    check(std::min(height, width) > 0 &&
          std::ssize(starts) == (by_columns ? entries_.columns : entries_.rows) / height + 1 &&
          starts[0] == 0 && std::ranges::is_sorted(starts) && starts.back() <= std::ssize(indices));
    for (std::int64_t line = 0; line + 1 < std::ssize(starts); ++line) {
      for (auto k = starts[line]; k < starts[line + 1]; ++k) {
        check(indices[k] >= 0 && indices[k] <= largest_order);
        for (std::int64_t item = 0; item < height * width; ++item) {
          const std::int64_t outer = line * height + item / width;
          const std::int64_t inner = indices[k] * width + item % width;
          add(by_columns ? inner : outer, by_columns ? outer : inner,
              data_.at({std::size_t(k), std::size_t(item / width), std::size_t(item % width)}));
        }
      }
    }
  }

  /// Newer versions may keep the rows and the columns in one array.
  void add_coordinates() {
    auto places = integers(archive_.has("coords") ? "coords" : "row");
    if (!archive_.has("coords")) {
      check(places.size() == data_.size());
      std::ranges::copy(integers("col"), std::back_inserter(places));
    }
    check(places.size() == 2 * data_.size());
    for (std::size_t k = 0; k < data_.size(); ++k) add(places[k], places[data_.size() + k], data_.item(k));
  }

  /// Item j of a diagonal stands in column j. What falls outside the matrix is padding.
  void add_diagonals() {
    const auto offsets = integers("offsets");
    check(data_.shape.size() == 2 && data_.shape[0] == offsets.size());
    for (std::size_t k = 0; k < offsets.size(); ++k) {
      for (std::size_t j = 0; j < std::min<std::size_t>(data_.shape[1], entries_.columns); ++j) {
        const auto column = static_cast<std::int64_t>(j);
        if (const std::int64_t row = column - offsets[k]; row >= 0 && row < entries_.rows)
          add(row, column, data_.at({k, j}));
      }
    }
  }

  const NumpyArchive& archive_;
  NumpyArray data_;
  Entries entries_;
};

}  // namespace

MatrixFile read_npy(TextReader& in) {
  const NumpyArray array =
      read_numpy_array(in.bytes_of("the array's end"), in.source().most_bytes(), in.path());
  if (!in.at_end()) in.fail("the file goes on after its array: save each array in a file of its own");
  return dense_from_numpy(array, in.path(), "");
}

std::vector<std::string> npz_names(TextReader& in) {
  const NumpyArchive archive(in);
  return archive.is_sparse() ? std::vector<std::string>() : archive.names();
}

MatrixFile read_npz(TextReader& in, const std::string& name) {
  const NumpyArchive archive(in);
  if (archive.is_sparse()) {
    if (!name.empty())
      fail_at(in.path(),
              fmt::format("the file holds one sparse matrix, without a name: leave out :{}", name));
    return ScipyMatrix(archive).read();
  }
  const std::string& chosen = archive.names()[pick_matrix(in.path(), name, archive.names())];
  return dense_from_numpy(archive.read(chosen), in.path(), chosen);
}

}  // namespace isotrope
