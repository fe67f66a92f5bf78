#include "io/matrices/matlab_structure.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>

#include <hdf5.h>
#include <matio.h>
#include <zlib.h>

#include "core/limits.hpp"
#include "io/text/binary_numbers.hpp"

namespace isotrope {
namespace {

/// A type and a length, or the flags of an array.
using TwoWords = std::array<char, 8>;

std::uint32_t word_of(const TwoWords& words, std::size_t k, bool big_endian) {
  return static_cast<std::uint32_t>(BinaryType{'u', 4, big_endian}.decode(&words.at(4 * k)));
}

/// An element's array from its tag on, inflated if need be.
class ElementStream {
 public:
  ElementStream(std::istream& file, const MatElement& element)
      : file_(file), compressed_(element.compressed), left_(element.bytes) {
    if (!compressed_) left_ += sizeof(TwoWords);
    file_.clear();
    file_.seekg(element.start + element.bytes - static_cast<std::int64_t>(left_));
    code_ = inflateInit(&stream_);
  }
  ElementStream(const ElementStream&) = delete;
  ElementStream& operator=(const ElementStream&) = delete;
  ~ElementStream() { inflateEnd(&stream_); }

  /// False at the end, or at damage.
  bool read(char* out, std::size_t count) {
    const std::size_t got = compressed_ ? inflate_into(out, count) : take(out, count);
    position_ += got;
    return got == count;
  }
  bool skip(std::uint64_t count) {
    for (; count > passed_.size(); count -= passed_.size()) {
      if (!read(passed_.data(), passed_.size())) return false;
    }
    return read(passed_.data(), count);
  }
  [[nodiscard]] std::uint64_t position() const { return position_; }
  [[nodiscard]] bool checksum_seen() const { return code_ == Z_STREAM_END; }

 private:
  std::size_t take(char* out, std::size_t count) {
    file_.read(out, static_cast<std::streamsize>(std::min<std::uint64_t>(count, left_)));
    left_ -= file_.gcount();
    return file_.gcount();
  }

  std::size_t inflate_into(char* out, std::size_t count) {
    stream_.next_out = reinterpret_cast<Bytef*>(out);
    stream_.avail_out = static_cast<uInt>(count);
    while (code_ == Z_OK && stream_.avail_out > 0) {
      if (stream_.avail_in == 0) {
        stream_.next_in = reinterpret_cast<Bytef*>(packed_.data());
        stream_.avail_in = static_cast<uInt>(take(packed_.data(), packed_.size()));
      }
      code_ = inflate(&stream_, Z_NO_FLUSH);
    }
    return count - stream_.avail_out;
  }

  std::istream& file_;
  bool compressed_;
  std::uint64_t left_;
  std::uint64_t position_ = 0;
  z_stream stream_{};
  int code_ = Z_OK;
  std::array<char, 1U << 14U> packed_{};
  std::array<char, 1U << 14U> passed_{};
};

/// Every kind of container holds its members as arrays within its own, so the tags alone give the depth.
bool element_nests_too_deep(std::istream& file, const MatElement& element) {
  ElementStream stream(file, element);
  std::vector<std::uint64_t> ends;
  for (TwoWords words; stream.read(words.data(), words.size());) {
    const std::uint32_t type = word_of(words, 0, element.big_endian);
    const std::uint64_t bytes = word_of(words, 1, element.big_endian);
    while (!ends.empty() && ends.back() < stream.position()) ends.pop_back();
    if (type == MAT_T_MATRIX) {
      if (ends.size() > deepest_matlab_nesting) return true;
      ends.push_back(stream.position() + bytes);
    } else if (stream.position() == 2 * words.size()) {
      // The variable's flags, with its class. Text and numbers hold no arrays, and need not be inflated.
      if (!stream.read(words.data(), words.size())) break;
      const std::uint32_t kind = word_of(words, 0, element.big_endian) & 0xFFU;
      if (kind >= MAT_C_CHAR && kind <= MAT_C_UINT64) break;
    } else if (const bool data_in_tag = type >> 16U != 0; !data_in_tag && !stream.skip((bytes + 7) / 8 * 8)) {
      break;
    }
  }
  return false;
}

/// Owns any of HDF5's handles, or the negative number that stands for a failure.
class Hdf5Handle {
 public:
  explicit Hdf5Handle(hid_t id) : id_(id) {}
  Hdf5Handle(const Hdf5Handle&) = delete;
  Hdf5Handle& operator=(const Hdf5Handle&) = delete;
  ~Hdf5Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

std::vector<std::string> member_names(hid_t group) {
  std::vector<std::string> names;
  const auto note = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
    // #refs# holds what the cells refer to, and #subsystem# the objects' data.
    if (*name != '#') static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  H5Literate(group, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, note, &names);
  return names;
}

std::vector<hobj_ref_t> references_in(hid_t dataset) {
  if (H5Tget_class(Hdf5Handle(H5Dget_type(dataset))) != H5T_REFERENCE) return {};
  const hssize_t count = H5Sget_simple_extent_npoints(Hdf5Handle(H5Dget_space(dataset)));
  if (count <= 0) return {};
  require_memory(static_cast<double>(count) * sizeof(hobj_ref_t), "a cell in the MATLAB file");
  std::vector<hobj_ref_t> references(count);
  if (H5Dread(dataset, H5T_STD_REF_OBJ, H5S_ALL, H5S_ALL, H5P_DEFAULT, references.data()) < 0) return {};
  std::ranges::sort(references);
  references.erase(std::unique(references.begin(), references.end()), references.end());
  return references;
}

/// Damage is left for matio to report.
bool object_nests_too_deep(hid_t object, std::size_t depth) {
  if (object < 0) return false;
  if (depth > deepest_matlab_nesting + 1) return true;
  if (H5Iget_type(object) == H5I_DATASET) {
    return std::ranges::any_of(references_in(object), [&](const hobj_ref_t& reference) {
      return object_nests_too_deep(Hdf5Handle(H5Rdereference2(object, H5P_DEFAULT, H5R_OBJECT, &reference)),
                                   depth + 1);
    });
  }
  return std::ranges::any_of(member_names(object), [&](const std::string& name) {
    return object_nests_too_deep(Hdf5Handle(H5Oopen(object, name.c_str(), H5P_DEFAULT)), depth + 1);
  });
}

}  // namespace

std::optional<std::vector<MatElement>> find_mat_elements(const std::string& path) {
  constexpr std::int64_t header_bytes = 128;
  std::ifstream file(path, std::ios::binary);
  const auto size = static_cast<std::int64_t>(std::filesystem::file_size(path));
  const bool big_endian = file.seekg(header_bytes - 2).get() == 'M';
  std::vector<MatElement> elements;
  for (std::int64_t at = header_bytes; at < size; at = elements.back().start + elements.back().bytes) {
    TwoWords tag{};
    file.seekg(at).read(tag.data(), tag.size());
    const std::uint32_t type = word_of(tag, 0, big_endian);
    elements.push_back({at + 8, word_of(tag, 1, big_endian), type == MAT_T_COMPRESSED, big_endian});
    if ((type != MAT_T_COMPRESSED && type != MAT_T_MATRIX) || at + 8 + elements.back().bytes > size)
      return std::nullopt;
  }
  return elements;
}

std::optional<double> unpacked_size(const std::string& path, const MatElement& element) {
  if (!element.compressed) return element.bytes;
  std::ifstream file(path, std::ios::binary);
  ElementStream stream(file, element);
  stream.skip(std::numeric_limits<std::uint64_t>::max());
  return stream.checksum_seen() ? std::optional(static_cast<double>(stream.position())) : std::nullopt;
}

bool nests_too_deep(const std::string& path, std::span<const MatElement> elements) {
  std::ifstream file(path, std::ios::binary);
  return std::ranges::any_of(
      elements, [&](const MatElement& element) { return element_nests_too_deep(file, element); });
}

bool hdf5_nests_too_deep(const std::string& path) {
  return object_nests_too_deep(Hdf5Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT)), 0);
}

}  // namespace isotrope
