#include "io/text/markup.hpp"

#include "io/text/byte_source.hpp"

namespace isotrope {

std::string escaped(std::string_view text) {
  std::string result;
  for (const char c : as_utf8(std::string(text))) {
    if (std::string_view("&<>\"'").find(c) != std::string_view::npos) {
      result += "&#" + std::to_string(c) + ';';
    } else {
      result += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
  }
  return result;
}

std::string base64(std::span<const std::byte> bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string result;
  for (std::size_t start = 0; start < bytes.size(); start += 3) {
    const std::size_t left = bytes.size() - start;
    unsigned group = 0;
    for (std::size_t k = 0; k < 3; ++k) group = group << 8U | (k < left ? unsigned(bytes[start + k]) : 0U);
    for (std::size_t k = 0; k < 4; ++k) result += k <= left ? digits[group >> (18 - 6 * k) & 63U] : '=';
  }
  return result;
}

}  // namespace isotrope
