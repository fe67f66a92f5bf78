/// One array in NumPy's format (numpy.lib.format, versions 1 to 3): a mark, a Python dictionary with the
/// type, the order and the shape, and then the items.
#pragma once

#include <complex>
#include <string>
#include <vector>

#include "io/text/binary_numbers.hpp"

namespace isotrope {

struct NumpyArray {
  std::vector<std::size_t> shape;
  bool by_columns = false;
  bool complex = false;
  /// A complex item is two of them, and text one for each character.
  std::vector<double> numbers;
  bool text = false;

  [[nodiscard]] std::size_t size() const { return numbers.size() / (complex ? 2 : 1); }
  /// The item that is stored in the given place, and the one with the given indices.
  [[nodiscard]] std::complex<double> item(std::size_t place) const;
  [[nodiscard]] std::complex<double> at(std::initializer_list<std::size_t> indices) const;
};

/// Throws InputError with `place` at the start of its message. The source yields at most `most_bytes`.
NumpyArray read_numpy_array(const ReadBytes& read, double most_bytes, const std::string& place);

}  // namespace isotrope
