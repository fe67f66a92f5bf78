/// The numbers in an MSH file, which are read alike from text and from binary data.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include <fmt/core.h>

#include "io/text/text_reader.hpp"

namespace isotrope {

/// The numbers of a section, from text or from bytes of either order.
class MshNumbers {
 public:
  explicit MshNumbers(TextReader& in) : in_(in) {}

  /// Reads the 1 that shows the byte order. `size_bytes` is the width of what `size` reads.
  void start_binary(std::int64_t size_bytes) {
    binary_ = true;
    wide_sizes_ = size_bytes == 8;
    const auto one = in_.binary<std::int32_t>("the byte-order mark");
    swapped_ = one != 1;
    if (swapped_ && one != 1 << 24) in_.fail("the binary data are damaged: was the file copied as text?");
  }
  [[nodiscard]] bool binary() const { return binary_; }

  /// In text, a record is a line.
  void begin(std::string_view what) {
    if (!binary_) in_.require_next(what);
  }
  void end() {
    if (!binary_) in_.end_of_line();
  }
  /// For lists that may have any number of values on a line.
  void continue_or_begin(std::string_view what) {
    if (!binary_ && !in_.has_field()) in_.require_next(what);
  }

  std::int64_t integer(std::string_view what) {
    return binary_ ? bytes<std::int32_t>(what) : in_.integer(what);
  }
  std::int64_t size(std::string_view what) {
    return binary_ && wide_sizes_ ? bytes<std::int64_t>(what) : integer(what);
  }
  double real(std::string_view what) {
    const double value = binary_ ? bytes<double>(what) : in_.real(what);
    if (!std::isfinite(value)) in_.fail(fmt::format("{} is not a finite number", what));
    return value;
  }
  /// Reads past values that we do not need, whatever they are.
  void skip_reals(std::int64_t count, std::string_view what) {
    for (std::int64_t k = 0; k < count; ++k) binary_ ? void(bytes<double>(what)) : void(in_.word(what));
  }

 private:
  template <class T>
  T bytes(std::string_view what) {
    auto raw = in_.binary<std::array<char, sizeof(T)>>(what);
    if (swapped_) std::ranges::reverse(raw);
    return std::bit_cast<T>(raw);
  }

  TextReader& in_;
  bool binary_ = false;
  bool swapped_ = false;
  bool wide_sizes_ = true;
};

}  // namespace isotrope
