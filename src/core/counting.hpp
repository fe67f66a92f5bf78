/// Lists of consecutive positions.
#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

namespace isotrope {

/// `count` numbers from `first` up.
template <class Number>
std::vector<Number> counting(std::size_t count, std::ptrdiff_t first = 0) {
  std::vector<Number> numbers(count);
  std::iota(numbers.begin(), numbers.end(), static_cast<Number>(first));
  return numbers;
}

}  // namespace isotrope
