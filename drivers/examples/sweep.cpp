/// The waves of the track in a case file. The longitudinal one of a steel rail travels at about √(E/ρ).
#include <cstdio>

#include <isotrope/isotrope.hpp>

int main(int count, char** words) {
  MPI_Init(&count, &words);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  bool right = false;
  try {
    const auto sweep = isotrope::sweep(count > 1 ? words[1] : "track.toml", MPI_COMM_WORLD);

    for (const auto& point : sweep.points) {
      for (const auto& wave : point.waves) {
        const double speed = wave.group_velocity.value_or(0);
        if (wave.name == "longitudinal") right = sweep.converged && std::abs(speed / 5172 - 1) < 0.01;
        if (rank == 0)
          std::printf("%6.0f Hz %8.3f dB/m %6.0f m/s  %s\n", point.hz, wave.decay_db_per_m, speed,
                      wave.name.c_str());
      }
    }
  } catch (const isotrope::Error& error) {  // Every rank throws the same.
    if (rank == 0) std::fprintf(stderr, "%s\n", error.what());
  }
  MPI_Finalize();
  return right ? 0 : 1;
}
