/// What must be known of a MATLAB file before matio reads it. matio does not notice that a file is cut short,
/// and it lists the variables by a recursion as deep as their cells and structs.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace isotrope {

inline constexpr std::size_t deepest_matlab_nesting = 100;

/// Version 5 is a chain of elements, one for each variable.
struct MatElement {
  /// Of its content, after the tag.
  std::int64_t start = 0;
  std::uint32_t bytes = 0;
  bool compressed = false;
  bool big_endian = false;
};

/// Nothing if the chain is broken.
std::optional<std::vector<MatElement>> find_mat_elements(const std::string& path);
/// Nothing if the element's zlib stream is cut short or has the wrong checksum.
std::optional<double> unpacked_size(const std::string& path, const MatElement& element);

bool nests_too_deep(const std::string& path, std::span<const MatElement> elements);
/// The same for version 7.3, where a struct is a group and a cell is an array of references.
bool hdf5_nests_too_deep(const std::string& path);

}  // namespace isotrope
