/// The waves of a cell in memory: a steel bar in 40 elements. Its one wave travels at √(E/ρ).
#include <cstdio>

#include <isotrope/isotrope.hpp>

int main() {
  constexpr int elements = 40;
  constexpr double period = 0.6, length = period / elements, area = 7.7e-3, young = 210e9, density = 7850;
  Eigen::SparseMatrix<double> stiffness(elements + 1, elements + 1), mass(elements + 1, elements + 1);
  for (int e = 0; e < elements; ++e) {
    for (const int i : {e, e + 1}) {
      for (const int j : {e, e + 1}) {
        stiffness.coeffRef(i, j) += young * area / length * (i == j ? 1 : -1);
        mass.coeffRef(i, j) += density * area * length / (i == j ? 3 : 6);
      }
    }
  }
  const isotrope::Cell bar({.period = period,
                            .stiffness = stiffness,
                            .mass = mass,
                            .structural_damping = 0.001 * stiffness,
                            .left = {0},
                            .right = {elements}});

  isotrope::Analysis analysis(bar);
  const isotrope::Sweep sweep = analysis.sweep({500, 1000, 2000});
  bool right = sweep.converged;
  for (const auto& point : sweep.points) {
    const double speed = point.waves.at(0).group_velocity.value_or(0);
    std::printf("%6.0f Hz %8.4f dB/m %6.0f m/s\n", point.hz, point.waves[0].decay_db_per_m, speed);
    right = right && std::abs(speed / std::sqrt(young / density) - 1) < 1e-3;
  }
  return right ? 0 : 1;
}
