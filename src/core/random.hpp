/// Seeded random numbers that depend on their position alone, so that a distributed vector is the same on
/// any number of ranks.
#pragma once

#include <cstdint>

#include "isotrope/core/types.hpp"

namespace isotrope {

/// Number `position` of the sequence `seed`: uniform, with mean 0 and variance 1. (SplitMix64's mixer.)
inline double random_at(std::uint64_t seed, std::uint64_t position) {
  const auto mix = [](std::uint64_t z) {
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31U);
  };
  constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15U;
  constexpr double root_of_three = 1.7320508075688772;
  const std::uint64_t bits = mix(mix((seed + 1) * golden_ratio) + (position + 1) * golden_ratio);
  return root_of_three * (static_cast<double>(bits >> 11U) * 0x1p-52 - 1);
}

/// The first `size` numbers of that sequence.
inline RealVector random_vector(Index size, std::uint64_t seed) {
  return RealVector::NullaryExpr(size, [seed](Index i) { return random_at(seed, i); });
}

}  // namespace isotrope
