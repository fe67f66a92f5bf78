/// A property of a material or a spring that may vary with frequency.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <utility>
#include <vector>

namespace isotrope {

/// A constant, or a table over frequency that is linear between its rows and constant beyond them.
struct FrequencyTable {
  /// Frequency in Hz, ascending, and value.
  std::vector<std::pair<double, double>> rows;

  FrequencyTable(double constant = 0) : rows{{0, constant}} {}
  explicit FrequencyTable(std::vector<std::pair<double, double>> table) : rows(std::move(table)) {}
  bool operator==(const FrequencyTable&) const = default;

  [[nodiscard]] double at(double hz) const {
    const auto above = std::ranges::upper_bound(rows, hz, {}, &std::pair<double, double>::first);
    if (above == rows.begin()) return rows.front().second;
    if (above == rows.end()) return rows.back().second;
    const auto below = above - 1;
    return std::lerp(below->second, above->second, (hz - below->first) / (above->first - below->first));
  }
};

/// Along x, y and z. One value stands for all three.
struct LossFactors {
  std::array<FrequencyTable, 3> along;

  LossFactors(double all = 0) : along{all, all, all} {}
  LossFactors(const FrequencyTable& all) : along{all, all, all} {}
  explicit LossFactors(std::array<FrequencyTable, 3> each) : along(std::move(each)) {}
};

/// k(1 + iη).
inline std::complex<double> lossy(const FrequencyTable& stiffness, const FrequencyTable& loss_factor,
                                  double hz) {
  return stiffness.at(hz) * std::complex<double>(1, loss_factor.at(hz));
}

}  // namespace isotrope
