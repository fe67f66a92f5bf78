/// Results as bytes, in CBOR: how they travel between ranks, and how the store holds them.
#pragma once

#include <string>
#include <vector>

#include "isotrope/track/results.hpp"

namespace isotrope {

/// Of the records alone. The files around them have `store_version`.
inline constexpr int record_version = 1;

/// For the points of each kind of run. Each comes with its position among the run's frequencies.
template <class Point>
using Numbered = std::vector<std::pair<Index, Point>>;

template <class Point>
std::string encode(const Numbered<Point>& points);

/// Throws InputError if the bytes are no such record.
template <class Point>
Numbered<Point> decode(const std::string& bytes);

/// What the tables of one kind in an output folder show. Branches and stop bands are not stored.
struct Published {
  /// The hash of their cell.
  std::string cell;
  /// For sweeps: whether they only came along with a response.
  bool incidental = false;
  Results results;
};

std::string encode_published(Published published);
/// Throws InputError if the bytes are no such record.
Published decode_published(const std::string& bytes);

}  // namespace isotrope
