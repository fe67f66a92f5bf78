/// Numbers as binary files store them, in either order of bytes.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

namespace isotrope {

struct BinaryType {
  /// As NumPy has them: 'f' for IEEE 754, 'i' for a signed and 'u' for an unsigned integer.
  char kind = 'f';
  /// 1, 2, 4 or 8, and not 1 for 'f'.
  std::size_t bytes = 8;
  bool big_endian = false;

  [[nodiscard]] double decode(const char* data) const;
};

/// Fills a buffer with so many bytes, or throws.
using ReadBytes = std::function<void(char*, std::size_t)>;

/// The result grows as the bytes arrive, so a damaged count allocates no more than the file holds.
std::vector<double> read_binary_numbers(const ReadBytes& read, BinaryType type, std::size_t count);

}  // namespace isotrope
