/// Results made up for the tests of the writers.
#pragma once

#include <numbers>

#include "isotrope/waves/runs.hpp"
#include "support/inputs.hpp"
#include "support/meshes.hpp"

namespace isotrope::test {

class WaveOutput : public Inputs {
 protected:
  /// A vertical wave at 100, 200, … 500 Hz that is stopped at 300 Hz.
  [[nodiscard]] SweepRun sweep() const {
    SweepRun result;
    result.period = 0.6;
    for (const double hz : {500, 100, 200, 300, 400}) {
      Wave wave{.lambda = {0.5, -0.25},
                .wavenumber = {hz / 200, -0.01},
                .decay_db_per_m = hz / 1000,
                .residual = hz * 1e-18,
                .branch = 1,
                .name = "vertical bending"};
      if (hz == 300) wave.wavenumber = {std::numbers::pi / 0.6, -0.5};
      wave.shape = Eigen::Vector3cf(0, 1, 0).replicate(std::ssize(cell.left) / 3, 1);
      result.points.push_back({{}, hz, {wave}});
    }
    result.stop_bands = {{"vertical bending", 250, 350}};
    return result;
  }

  static ResponseRun response() {
    ResponseRun run;
    for (const double hz : {100, 200}) {
      run.points.push_back({.hz = hz,
                            .receptance = {3e-9, -4e-9},
                            .transfer = {{1e-9, 0}},
                            .decay_rate_db_per_m = hz / 50,
                            .vertical_decay_rate_db_per_m = hz / 50,
                            .lateral_decay_rate_db_per_m = hz / 200});
    }
    run.third_octaves = {{100, 2, 0.5}, {200, 4, 1}};
    return run;
  }

  UnitCell cell = rail_cell(rectangle(0.1, 0.2, 2, 1), steel_bar(0.6, 2), Comm());
};

}  // namespace isotrope::test
