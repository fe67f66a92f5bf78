/// MATLAB's files, versions 5 to 7.3, through matio. It reads a variable whole.
#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <mutex>

#include <fmt/core.h>
#include <matio.h>

#include "core/limits.hpp"
#include "io/matrices/matlab_structure.hpp"
#include "io/matrices/matrix_formats.hpp"
#include "io/text/plain_file.hpp"

namespace isotrope {
namespace {

using Variable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

/// Neither matio nor HDF5 can be used by two threads at once.
std::mutex matio_mutex;

/// matio reports through one global function, and may go on after a fault.
thread_local std::string first_complaint;

void note_complaint(int level, char* message) {
  if (level <= MATIO_LOG_LEVEL_CRITICAL && first_complaint.empty()) first_complaint = message;
}

class MatFile {
 public:
  explicit MatFile(TextReader& in) : name_(in.path()), plain_(in) {
    Mat_LogInitFunc("isotrope", note_complaint);
    first_complaint.clear();
    file_.reset(Mat_Open(plain_.path().c_str(), MAT_ACC_RDONLY));
    check(file_ != nullptr && Mat_GetVersion(file_.get()) != MAT_FT_MAT4);
    check_structure();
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
  void check_structure() {
    if (!is_hdf5()) {
      auto elements = find_mat_elements(plain_.path());
      check(elements.has_value());
      elements_ = std::move(*elements);
    }
    if (is_hdf5() ? hdf5_nests_too_deep(plain_.path()) : nests_too_deep(plain_.path(), elements_)) {
      fail_at(name_, fmt::format("a cell or struct in the file is nested more than {} deep: save the matrix "
                                 "without it",
                                 deepest_matlab_nesting));
    }
  }

  /// Of a variable's data, unpacked.
  [[nodiscard]] double most_bytes(std::size_t place) const {
    if (is_hdf5())
      return ByteSource::best_deflation * static_cast<double>(std::filesystem::file_size(plain_.path()));
    check(place < elements_.size());
    const auto size = unpacked_size(plain_.path(), elements_[place]);
    check(size.has_value());
    return *size;
  }

  std::string name_;
  PlainFile plain_;
  std::unique_ptr<mat_t, decltype(&Mat_Close)> file_{nullptr, Mat_Close};
  std::vector<MatElement> elements_;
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
      file.check(i < variable.dims[0]);
      add_stored(entries, i, j, {number(parts.Re, k), entries.complex ? number(parts.Im, k) : 0},
                 variable.name);
    }
  }
  return entries;
}

}  // namespace

std::vector<std::string> matlab_names(TextReader& in) {
  const std::lock_guard lock(matio_mutex);
  return MatFile(in).names();
}

MatrixFile read_matlab(TextReader& in, const std::string& name) {
  const std::lock_guard lock(matio_mutex);
  MatFile file(in);
  const matvar_t& variable = file.read(name);
  return {.format = fmt::format("MATLAB {}, {}", file.is_hdf5() ? "v7.3" : "v5",
                                variable.class_type == MAT_C_SPARSE ? "sparse" : "dense"),
          .entries = to_entries(variable, file, in.path())};
}

}  // namespace isotrope
