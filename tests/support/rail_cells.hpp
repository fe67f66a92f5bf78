/// What the tests of the elements and of the rail model share.
#pragma once

#include <numeric>

#include <gmock/gmock.h>

#include "core/lapack.hpp"
#include "isotrope/core/errors.hpp"
#include "isotrope/core/types.hpp"
#include "support/meshes.hpp"

namespace isotrope::test {

using Field = std::function<Point(double, double, double)>;
inline constexpr double pi = std::numbers::pi;

class RailCell : public testing::Test {
 protected:
  static std::vector<double> sampled(const UnitCell& cell, const Field& field) {
    std::vector<double> u(cell.order);
    for (Row row = 0; row < 3 * std::ssize(cell.geometry.nodes); ++row) {
      u[row] = std::apply(field, cell.geometry.nodes[row / 3])[row % 3];
    }
    return u;
  }

  [[nodiscard]] std::vector<double> times(const Entries& matrix, const std::vector<double>& u) const {
    std::vector<double> f(u.size());
    for (std::size_t k = 0; k < matrix.real.size(); ++k) {
      f[matrix.row[k]] += matrix.real[k] * u[matrix.column[k]];
      if (matrix.row[k] != matrix.column[k]) f[matrix.column[k]] += matrix.real[k] * u[matrix.row[k]];
    }
    world.sum_all(f);
    return f;
  }

  [[nodiscard]] double form(const Entries& matrix, const std::vector<double>& u,
                            const std::vector<double>& v) const {
    return std::inner_product(v.begin(), v.end(), times(matrix, u).begin(), 0.0);
  }
  [[nodiscard]] double energy(const UnitCell& cell, int term, const Field& field) const {
    const auto u = sampled(cell, field);
    return form(cell.terms[term].matrix, u, u);
  }

  /// The lowest frequencies with u_right = −u_left, by LAPACK. The model has one material and no support.
  [[nodiscard]] RealVector out_of_phase_hz(const UnitCell& cell) const {
    const auto n = static_cast<Row>(cell.order - cell.right.size());
    std::vector<Row> place(cell.order, 0);
    std::vector<int> sign(cell.order, 1);
    for (const Row row : cell.right) sign[row] = -1;
    for (Row row = 0, next = 0; row < cell.order; ++row) place[row] = sign[row] > 0 ? next++ : 0;
    for (std::size_t k = 0; k < cell.right.size(); ++k) place[cell.right[k]] = place[cell.left[k]];
    std::array<RealMatrix, 2> folded{RealMatrix::Zero(n, n), RealMatrix::Zero(n, n)};
    for (int t = 0; t < 2; ++t) {
      const Entries& m = cell.terms[t].matrix;
      for (std::size_t k = 0; k < m.real.size(); ++k) {
        const double value = sign[m.row[k]] * sign[m.column[k]] * m.real[k];
        folded[t](place[m.row[k]], place[m.column[k]]) += value;
        if (m.row[k] != m.column[k]) folded[t](place[m.column[k]], place[m.row[k]]) += value;
      }
      world.sum_all({folded[t].data(), static_cast<std::size_t>(folded[t].size())});
    }
    RealVector squares(n);
    EXPECT_EQ(LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'N', 'L', n, folded[0].data(), n, folded[1].data(), n,
                            squares.data()),
              0);
    return (squares * steel.young.at(0) / steel.density).cwiseSqrt() / (2 * pi);
  }

  [[nodiscard]] std::string refusal(const Mesh& mesh, const RailModel& model) const {
    try {
      rail_cell(mesh, model, world);
    } catch (const InputError& error) {
      return error.what();
    }
    return "no error";
  }

  static Mesh block(int order) {
    return extruded(body_of_order(rectangle(0.2, 0.1, 2, 2), 2, order), 0.6, 3);
  }
  static RailModel on_a_bay(int order) { return {.order = order, .materials = {steel}}; }

  Comm world{MPI_COMM_WORLD};
};

inline Point upward(double, double, double) { return {0, 1, 0}; }

}  // namespace isotrope::test
