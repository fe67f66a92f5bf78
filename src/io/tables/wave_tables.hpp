/// Waves and responses as CSV: one header row, commas, decimal points, all digits, and an empty cell where a
/// value does not exist. The last column is the format's version, so that no reader has to skip a comment.
#pragma once

#include <filesystem>
#include <span>

#include "io/tables/measured.hpp"
#include "isotrope/waves/runs.hpp"

namespace isotrope {

/// One row for each wave. A frequency without waves has one row, which says that it did not converge.
void write_waves_csv(const std::filesystem::path& path, std::span<const SweepRun> sweeps);

/// One row for each stop band.
void write_stop_bands_csv(const std::filesystem::path& path, std::span<const SweepRun> sweeps);

/// One row for each frequency. The transfer receptances are numbered from 1.
void write_response_csv(const std::filesystem::path& path, std::span<const ResponseRun> runs);

/// One row for each third-octave band.
void write_third_octaves_csv(const std::filesystem::path& path, std::span<const ResponseRun> runs);

/// The verdicts of those curves that have any.
void write_measured_bands_csv(const std::filesystem::path& path, std::span<const MeasuredCurve> curves);

}  // namespace isotrope
