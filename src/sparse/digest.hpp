/// Exact hashes of content, by the 128-bit XXH3. They tell data apart that differ in one bit, and are no
/// defence against someone who forges it.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/entries.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

/// The hash of a sequence of values. Where one ends and the next begins is part of it.
class Digest {
 public:
  Digest& add(std::string_view bytes);
  Digest& add(double number) { return add_bytes_of(&number, 1); }
  Digest& add(const Digest& other) { return add_bytes_of(other.words_.data(), other.words_.size()); }
  /// For numbers, or arrays of them.
  template <class T>
  Digest& add(const std::vector<T>& values) {
    return add_bytes_of(values.data(), values.size());
  }
  /// Collective. It depends neither on the order of the entries nor on which rank holds which.
  Digest& add(const Entries& matrix, const Comm& comm);

  /// 32 digits.
  [[nodiscard]] std::string hex() const;
  bool operator==(const Digest&) const = default;

 private:
  template <class T>
  Digest& add_bytes_of(const T* values, std::size_t count) {
    static_assert(std::is_trivially_copyable_v<T>);
    return add(std::string_view(reinterpret_cast<const char*>(values), count * sizeof(T)));
  }

  std::array<std::uint64_t, 2> words_{};
};

/// Collective.
bool same_on_all_ranks(const Digest& digest, const Comm& comm);

}  // namespace isotrope
