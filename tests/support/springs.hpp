/// Masses and springs in a row, as a Cell in memory, with their closed forms.
#pragma once

#include <numbers>

#include "isotrope/study/analysis.hpp"

namespace isotrope::test {

/// `lines` rows of unit masses that do not touch, four to a bay. The springs of line j have the stiffness (j
/// + 1)·k.
struct Springs {
  static constexpr Index masses = 4;
  static constexpr double loss = 0.02;
  double k = 1e6;
  Index lines = 3;

  /// Mass m of line j has the row m·lines + j.
  [[nodiscard]] CellMatrices matrices() const {
    const Index order = (masses + 1) * lines;
    Eigen::SparseMatrix<double> stiffness(order, order), mass(order, order);
    for (Index row = 0; row < masses * lines; ++row) {
      for (const Index i : {row, row + lines}) {
        mass.coeffRef(i, i) += 0.5;
        for (const Index j : {row, row + lines})
          stiffness.coeffRef(i, j) += (i == j ? k : -k) * static_cast<double>(row % lines + 1);
      }
    }
    CellMatrices cell{
        .period = 1, .stiffness = stiffness, .mass = mass, .structural_damping = loss * stiffness};
    for (Index j = 0; j < lines; ++j) {
      cell.left.push_back(j);
      cell.right.push_back(masses * lines + j);
    }
    return cell;
  }
  [[nodiscard]] Cell cell() const { return Cell(matrices()); }

  [[nodiscard]] Complex spring(Index line) const {
    return Complex(k, loss * k) * static_cast<double>(line + 1);
  }
  /// From mass to mass a wave changes by the z with z + 1/z = 2 − ω²/spring.
  [[nodiscard]] Complex step(double hz, Index line) const {
    const Complex half = 1.0 - std::pow(2 * std::numbers::pi * hz, 2) / spring(line) / 2.0;
    const Complex z = half + std::sqrt(half * half - 1.0);
    return std::abs(z) < 1 ? z : 1.0 / z;
  }

  /// The worst error in λ. The stiffest line has the least attenuated wave.
  [[nodiscard]] double error(const Sweep& sweep) const {
    double worst = sweep.converged && !sweep.points.empty() ? 0 : 1;
    for (const SweepPoint& point : sweep.points) {
      for (Index line = lines; const Wave& wave : point.waves)
        worst = std::max(worst, std::abs(wave.lambda - std::pow(step(point.hz, --line), masses)));
    }
    return worst;
  }
  /// The worst relative error in the receptance, for a force on that line.
  [[nodiscard]] double error(const Response& response, Index line) const {
    double worst = response.converged && !response.points.empty() ? 0 : 1;
    for (const ResponsePoint& point : response.points) {
      const Complex z = step(point.hz, line);
      worst = std::max(worst, std::abs(point.receptance * spring(line) * (1.0 / z - z) - 1.0));
    }
    return worst;
  }
};

/// From 20 Hz up, in steps of 5.
inline std::vector<double> frequencies(int count) {
  std::vector<double> hz;
  while (std::ssize(hz) < count) hz.push_back(20 + 5 * static_cast<double>(hz.size()));
  return hz;
}

}  // namespace isotrope::test
