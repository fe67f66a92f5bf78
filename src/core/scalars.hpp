/// Constants and traits of the two scalar types.
#pragma once

#include <cmath>
#include <limits>
#include <type_traits>

#include "isotrope/core/types.hpp"

namespace isotrope {

/// The distance from 1 to the next double.
inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

template <class Scalar>
inline constexpr bool is_complex = std::is_same_v<Scalar, Complex>;

/// The power of 2 that brings `size` into [1, 2), or 1 if there is none.
inline double unit_scale(double size) { return std::isnormal(size) ? std::ldexp(1.0, -std::ilogb(size)) : 1; }

/// Scaling by a power of 2 makes no rounding errors. 1 if there is none near x.
inline double nearest_power_of_two(double x) {
  return std::isnormal(x) ? std::exp2(std::round(std::log2(x))) : 1;
}

}  // namespace isotrope
