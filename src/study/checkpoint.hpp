/// The finished frequencies of a sweep, on disk. Each file is written whole or not at all, so that neither a
/// kill nor a full disk can spoil one. docs/sweeps.md describes the format. No call communicates.
#pragma once

#include <filesystem>

#include "bloch/model.hpp"
#include "study/point_records.hpp"

namespace isotrope {

class Checkpoint {
 public:
  /// With `resume`, throws InputError if the folder is of another model or of a later format. Without, the
  /// frequencies of another model are removed.
  Checkpoint(std::filesystem::path folder, const Signature& signature, bool resume);

  /// The stored ones of these frequencies. One whose file is damaged is left out, to be computed again.
  [[nodiscard]] Numbered<SweepPoint> load(const std::vector<double>& hz) const;
  /// Throws an Error if it cannot be written.
  void store(Index index, const SweepPoint& point) const;

 private:
  [[nodiscard]] std::filesystem::path file_of(Index index) const;

  std::filesystem::path folder_;
};

}  // namespace isotrope
