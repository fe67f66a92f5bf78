#include "io/matrices/numpy_array.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include <fmt/core.h>

#include "core/failure.hpp"
#include "core/limits.hpp"
#include "io/text/fields.hpp"

namespace isotrope {
namespace {

std::string read_dictionary(const ReadBytes& read, const std::string& place) {
  constexpr double longest = 1U << 16U;
  std::string start(8, '\0');
  read(start.data(), start.size());
  if (!start.starts_with("\x93NUMPY")) fail_at(place, "this is not a NumPy array");
  const int version = start[6];
  if (version < 1 || version > 3)
    fail_at(place, fmt::format("version {} of NumPy's format is not read", version));
  const double length = read_binary_numbers(read, {'u', version == 1 ? 2U : 4U}, 1)[0];
  if (length > longest) fail_at(place, "the array's header is too long to be that of a matrix");
  std::string dictionary(static_cast<std::size_t>(length), '\0');
  read(dictionary.data(), dictionary.size());
  std::erase(dictionary, ' ');
  std::ranges::replace(dictionary, '"', '\'');
  return dictionary;
}

/// What follows the key, up to the dictionary's end.
std::string_view after_key(std::string_view dictionary, std::string_view key, const std::string& place) {
  const std::string quoted = fmt::format("'{}':", key);
  const std::size_t at = dictionary.find(quoted);
  if (at == not_found) fail_at(place, fmt::format("the array's header is damaged: it has no {}", key));
  return dictionary.substr(at + quoted.size());
}

/// From "(3,4)", "(3,)" or "()". Python 2 wrote "(3L,4L)".
std::vector<std::size_t> parse_shape(std::string_view text, const std::string& place) {
  const std::size_t end = text.find(')');
  if (!text.starts_with('(') || end == not_found) fail_at(place, "the array's shape is damaged");
  std::string tuple(text.substr(1, end - 1));
  std::erase(tuple, 'L');
  std::vector<std::string_view> fields;
  split_fields(tuple, fields);
  std::vector<std::size_t> shape;
  for (const std::string_view field : fields) {
    const std::int64_t length = parse_integer(field).value_or(-1);
    if (length < 0) fail_at(place, "the array's shape is damaged");
    shape.push_back(length);
  }
  return shape;
}

struct ItemType {
  BinaryType number;
  std::size_t numbers = 1;
  char letter = 0;
};

/// From a description such as '<f8': the order of bytes, a letter and a size.
ItemType parse_item_type(std::string_view text, const std::string& place) {
  if (!text.starts_with('\'')) fail_at(place, "the array holds records, not numbers");
  const std::string_view description = text.substr(1, text.find('\'', 1) - 1);
  const char letter = description.size() > 1 ? description[1] : '?';
  if (letter == 'O') {
    fail_at(place, "the array holds pickled Python objects. Save a sparse matrix with scipy.sparse.save_npz");
  }
  const auto size =
      static_cast<std::size_t>(description.size() > 2 ? parse_integer(description.substr(2)).value_or(0) : 0);
  ItemType type{{letter, size, description.starts_with('>')}, 1, letter};
  if (letter == 'b') type.number.kind = 'u';
  if (letter == 'c') type = {{'f', size / 2, type.number.big_endian}, 2, letter};
  if (letter == 'S' || letter == 'U')
    type = {{'u', letter == 'S' ? 1U : 4U, type.number.big_endian}, size, letter};
  const auto [kind, bytes, big_endian] = type.number;
  if (!std::has_single_bit(bytes) || bytes > 8 || (kind == 'f' ? bytes == 1 : kind != 'i' && kind != 'u')) {
    fail_at(place, fmt::format("NumPy's type {} is not read: save the array as float64 or complex128",
                               excerpt(description)));
  }
  return type;
}

}  // namespace

std::complex<double> NumpyArray::item(std::size_t place) const {
  return complex ? std::complex(numbers[2 * place], numbers[2 * place + 1]) : numbers[place];
}

std::complex<double> NumpyArray::at(std::initializer_list<std::size_t> indices) const {
  std::size_t place = 0;
  for (std::size_t k = 0; k < indices.size(); ++k) {
    const std::size_t axis = by_columns ? indices.size() - 1 - k : k;
    place = place * shape[axis] + std::data(indices)[axis];
  }
  return item(place);
}

NumpyArray read_numpy_array(const ReadBytes& read, double most_bytes, const std::string& place) {
  const std::string dictionary = read_dictionary(read, place);
  const ItemType type = parse_item_type(after_key(dictionary, "descr", place), place);
  const std::string_view order = after_key(dictionary, "fortran_order", place);
  if (!order.starts_with("True") && !order.starts_with("False"))
    fail_at(place, "the array's order is damaged");
  NumpyArray array{.shape = parse_shape(after_key(dictionary, "shape", place), place),
                   .by_columns = order.starts_with("True"),
                   .complex = type.letter == 'c',
                   .text = type.letter == 'S' || type.letter == 'U'};
  auto count = static_cast<double>(type.numbers);
  for (const std::size_t length : array.shape) count *= static_cast<double>(length);
  if (!(count * static_cast<double>(type.number.bytes) <= most_bytes))
    fail_at(place, fmt::format("the header promises {} numbers, which the file cannot hold: is it cut short?",
                               count));
  require_memory(3 * sizeof(double) * count, place);
  array.numbers = read_binary_numbers(read, type.number, static_cast<std::size_t>(count));
  return array;
}

}  // namespace isotrope
