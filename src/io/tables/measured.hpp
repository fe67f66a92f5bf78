/// Measured values, to lay over the computed ones.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace isotrope {

struct MeasuredCurve {
  /// A mobility or an accelerance is turned into the receptance's magnitude.
  enum class Quantity { receptance, decay_rate, wavenumber };

  Quantity quantity = Quantity::receptance;
  /// The column's heading.
  std::string label;
  /// Hz, and m/N, dB/m or rad/m.
  std::vector<std::pair<double, double>> values;
};

/// Reads the frequency response functions of a universal file, or a table whose headings name a frequency and
/// one or more of receptance, mobility, accelerance, decay rate and wavenumber, as in `Frequency
/// (Hz);Vertical decay rate (dB/m)`. Other columns and empty cells are left out. Throws InputError, also for
/// a unit that it does not know. It does not communicate.
std::vector<MeasuredCurve> read_measured(const std::string& path);

/// Whether the file is a table with such a header.
bool has_measured_header(const std::string& path);

}  // namespace isotrope
