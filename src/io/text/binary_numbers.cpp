#include "io/text/binary_numbers.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace isotrope {
namespace {

/// IEEE 754's binary16: a sign, five bits of exponent and ten of fraction.
double from_half(std::uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10U & 31U);
  const auto fraction = static_cast<double>(bits & 1023U);
  if (exponent == 31) return std::numeric_limits<double>::quiet_NaN();
  const double size = exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction + 1024, exponent - 25);
  return bits >> 15U != 0 ? -size : size;
}

}  // namespace

double BinaryType::decode(const char* data) const {
  std::uint64_t bits = 0;
  for (std::size_t k = 0; k < bytes; ++k)
    bits = bits << 8U | static_cast<unsigned char>(data[big_endian ? k : bytes - 1 - k]);
  if (kind == 'u') return static_cast<double>(bits);
  if (kind == 'i') {
    const std::size_t unused = 64 - 8 * bytes;
    return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
  }
  if (bytes == 2) return from_half(bits);
  return bytes == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits)) : std::bit_cast<double>(bits);
}

std::vector<double> read_binary_numbers(const ReadBytes& read, BinaryType type, std::size_t count) {
  constexpr std::size_t at_once = 1U << 13U;
  std::vector<char> block(std::min(count, at_once) * type.bytes);
  std::vector<double> numbers;
  while (numbers.size() < count) {
    const std::size_t bytes = std::min(count - numbers.size(), at_once) * type.bytes;
    read(block.data(), bytes);
    for (std::size_t at = 0; at < bytes; at += type.bytes) numbers.push_back(type.decode(&block[at]));
  }
  return numbers;
}

}  // namespace isotrope
