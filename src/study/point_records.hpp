/// The results at one frequency as bytes, in CBOR: how they travel between ranks, and how checkpoints hold
/// them.
#pragma once

#include <string>
#include <vector>

#include "isotrope/waves/results.hpp"

namespace isotrope {

/// Of the records and of the checkpoints that hold them.
inline constexpr int record_version = 1;

/// For SweepPoint and ResponsePoint. Each comes with its position among the case's frequencies.
template <class Point>
using Numbered = std::vector<std::pair<Index, Point>>;

template <class Point>
std::string encode(const Numbered<Point>& points);

/// Throws InputError if the bytes are no such record.
template <class Point>
Numbered<Point> decode(const std::string& bytes);

}  // namespace isotrope
