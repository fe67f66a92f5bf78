/// Cells made of strands side by side, whose waves and responses have closed forms.
#pragma once

#include "core/random.hpp"
#include "support/cells.hpp"

namespace isotrope::test {

/// A cell under construction, with the terms K, K_loss and M. Every rank makes the same calls.
struct Strands {
  static constexpr double spring = 1e8;
  UnitCell cell{1,
                0,
                {{{"K", 0, 0, true}, {[](double) { return 1.0; }}},
                 {{"K_loss", 0, 0, true}, {[](double) { return Complex(0, 1); }}},
                 {{"M", 0, 0, true}, {.mass = 1}}}};
  double loss = 0.01;

  Row add_unknown() {
    for (CellTerm& term : cell.terms) term.matrix.rows = term.matrix.columns = cell.order + 1;
    return cell.order++;
  }
  void add(std::size_t term, Row i, Row j, double value) {
    if ((i + j) % world().size() == world().rank() && value != 0) cell.terms[term].matrix.add(i, j, value);
  }
  void add_stiffness(Row i, Row j, double value) {
    add(0, i, j, value);
    add(1, i, j, loss * value);
  }

  /// Masses between `count` springs k, each on a spring of `ground`·k. Returns its first row.
  Row add_chain(Row count, double ground, double k = spring, double mass = 1) {
    const Row first = add_unknown();
    for (Row i = first; i < first + count; ++i) {
      add_stiffness(add_unknown(), i, -k);
      for (const Row end : {i, i + 1}) {
        add_stiffness(end, end, k * (1 + ground / 2));
        add(2, end, end, mass / 2);
      }
    }
    cell.left.push_back(first);
    cell.right.push_back(first + count);
    return first;
  }
  /// The ratio from one mass of such a chain to the next.
  [[nodiscard]] Complex step(double hz, double ground, double k = spring, double mass = 1) const {
    const Complex half =
        1 + ground / 2 - std::pow(omega_of(hz), 2) * mass / (2 * k * Complex(1, loss + 1e-13));
    const Complex root = half + std::sqrt(half * half - 1.0);
    return std::abs(root) < 1 ? root : 1.0 / root;
  }

  /// Holds two unknowns equal by a Lagrange multiplier, whose row is returned.
  Row tie(Row one, Row other) {
    const Row multiplier = add_unknown();
    add(0, multiplier, one, spring);
    add(0, multiplier, other, -spring);
    return multiplier;
  }
};

/// The same cell with unknown i in the unit `units[i]`, which is a random power of 2 up to 2^±span.
inline UnitCell in_other_units(UnitCell cell, int span, std::uint64_t seed, std::vector<double>& units) {
  units.clear();
  for (Row i = 0; i < cell.order; ++i)
    units.push_back(std::exp2(std::trunc(span * random_at(seed, i) / 1.74)));
  for (std::size_t k = 0; k < cell.left.size(); ++k) units[cell.right[k]] = units[cell.left[k]];
  for (auto& [matrix, weight] : cell.terms) {
    for (std::size_t k = 0; k < matrix.row.size(); ++k)
      matrix.real[k] *= units[matrix.row[k]] * units[matrix.column[k]];
  }
  cell.geometry = {};
  return cell;
}

/// A free beam in one Hermite element with EI = 2²³ N·m² and 52.5 kg/m.
inline UnitCell short_beam(double length) {
  const Eigen::Vector4d lever(1, length, 1, length);
  const Eigen::Matrix4d k{{12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}};
  const Eigen::Matrix4d m{{156, 22, 54, -13}, {22, 4, 13, -3}, {54, 13, 156, -22}, {-13, -3, -22, 4}};
  Strands beam;
  for (Row i = 0; i < 4; ++i) {
    beam.add_unknown();
    for (Row j = 0; j <= i; ++j) {
      beam.add(0, i, j, 0x1p23 / std::pow(length, 3) * lever(i) * k(i, j) * lever(j));
      beam.add(2, i, j, length / 8 * lever(i) * m(i, j) * lever(j));
    }
  }
  return {length, 4, beam.cell.terms, {0, 1}, {2, 3}};
}

inline double short_beam_wavenumber(double hz) {
  return std::pow(std::pow(omega_of(hz), 2) * 52.5 / 0x1p23, 0.25);
}

}  // namespace isotrope::test
