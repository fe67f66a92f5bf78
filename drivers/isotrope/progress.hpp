/// Progress on standard error: a bar on a terminal, and a line now and then elsewhere.
#pragma once

#include <chrono>
#include <string>

#include "isotrope/core/types.hpp"

namespace isotrope::program {

class Progress {
 public:
  /// Begins a new stage.
  void begin(std::string label);
  void update(Index done, Index total);

 private:
  using Clock = std::chrono::steady_clock;
  std::string label_;
  /// The time left is estimated from the second batch on, since the first one builds the basis.
  int updates_ = 0;
  Index counted_from_ = 0;
  Clock::time_point since_, last_line_;
};

}  // namespace isotrope::program
