/// The checkpoints of the first release, which are read and left as they are. They hold only sweeps, and have
/// neither the method nor checksums.
#pragma once

#include <filesystem>

#include "bloch/model.hpp"
#include "study/point_records.hpp"

namespace isotrope {

bool holds_version1(const std::filesystem::path& folder);

/// Nothing unless the folder holds a sweep with this model's signature. A frequency that is seen to be
/// damaged is left out. It does not communicate.
std::optional<Numbered<SweepPoint>> read_version1(const std::filesystem::path& folder, const Model& model,
                                                  const std::vector<double>& hz, int pairs);

}  // namespace isotrope
