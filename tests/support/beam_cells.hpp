/// Euler–Bernoulli beams on springs, whose motion under standing and moving forces is known in closed form.
#pragma once

#include "bloch/model.hpp"
#include "support/sparse.hpp"

namespace isotrope::test {

struct BeamOnSprings {
  static constexpr double bending = 6.42e6;
  static constexpr double mass = 60;
  static constexpr double period = 0.6;
  static constexpr Row elements = 16;

  /// In N/m for each metre, and in N/m under the middle node.
  Complex bed = 0;
  Complex pad = 0;
  double loss_factor = 0;

  /// Cubic elements, with a displacement and a slope at each node. The terms are the bending, the mass, the
  /// bed and the pad.
  [[nodiscard]] UnitCell cell() const {
    constexpr Row order = 2 * (elements + 1);
    constexpr double h = period / elements;
    const auto spring = [](Complex value) { return Weight{[=](double) { return value; }}; };
    UnitCell result{period,
                    order,
                    {{{"bending", order, order, true}, spring(bending * Complex(1, loss_factor))},
                     {{"mass", order, order, true}, {.mass = mass}},
                     {{"bed", order, order, true}, spring(bed)},
                     {{"pad", order, order, true}, spring(pad)}},
                    {0, 1},
                    {order - 2, order - 1}};
    const double curvature[4][4] = {{12}, {6, 4}, {-12, -6, 12}, {6, 2, -6, 4}};
    const double overlap[4][4] = {{156}, {22, 4}, {54, 13, 156}, {-13, -3, -22, 4}};
    for (Row e = world().rank(); e < elements; e += world().size()) {
      for (Row i = 0; i < 4; ++i) {
        for (Row j = 0; j <= i; ++j) {
          const double lengths = std::pow(h, i % 2 + j % 2);
          result.terms[0].matrix.add(2 * e + i, 2 * e + j, curvature[i][j] * lengths / (h * h * h));
          for (const int k : {1, 2})
            result.terms[k].matrix.add(2 * e + i, 2 * e + j, overlap[i][j] * lengths * h / 420);
        }
      }
    }
    if (world().is_root()) result.terms[3].matrix.add(elements, elements, 1);
    result.pad = {3, {{elements, 0, -1}}};
    for (Row node = 0; node <= elements; ++node) {
      result.geometry.nodes.push_back({0, 0, node * h});
      result.geometry.node.insert(result.geometry.node.end(), {node, node});
      result.geometry.direction.insert(result.geometry.direction.end(), {1, 3});
    }
    return result;
  }

  /// On the bed alone and without loss in the beam: the wavenumber that decays, and the receptance at a
  /// distance.
  [[nodiscard]] Complex wavenumber(double hz) const {
    const Complex root = std::pow((mass * std::pow(omega_of(hz), 2) - bed) / bending, 0.25);
    return root.imag() <= 0 ? root : root * Complex(0, -1);
  }
  [[nodiscard]] Complex receptance(double hz, double z = 0) const {
    const Complex k = wavenumber(hz);
    const Complex i(0, 1);
    return -(i * std::exp(-i * k * z) + std::exp(-k * z)) / (4 * bending * k * k * k);
  }
};

}  // namespace isotrope::test
