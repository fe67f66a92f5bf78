/// A solver that an Analysis keeps from call to call.
#pragma once

#include <algorithm>
#include <optional>

#include "sparse/digest.hpp"

namespace isotrope {

template <class Solver>
class KeptSolver {
 public:
  /// The one at hand if it was made with these settings and reaches up to this frequency. Otherwise
  /// `make(place, highest_hz)` emplaces a new one. `settings` must cover all else that `make` passes on, but
  /// for the Bloch operator, with which the solver is dropped.
  Solver& get(const Digest& settings, double highest_hz, const auto& make) {
    const bool same = solver_ && settings == settings_;
    if (same && highest_hz <= highest_hz_) return *solver_;
    // A caller who goes up in small steps then pays for a few bases, and not for one at each.
    constexpr double least_growth = 2;
    highest_hz_ = same ? std::max(highest_hz, least_growth * highest_hz_) : highest_hz;
    settings_ = settings;
    drop();
    make(solver_, highest_hz_);
    return *solver_;
  }

  void drop() {
    dropped_factorizations_ = factorizations();
    solver_.reset();
  }

  /// Those of all the solvers that this has held.
  [[nodiscard]] int factorizations() const {
    return dropped_factorizations_ + (solver_ ? solver_->factorizations() : 0);
  }

 private:
  std::optional<Solver> solver_;
  Digest settings_;
  double highest_hz_ = 0;
  int dropped_factorizations_ = 0;
};

}  // namespace isotrope
