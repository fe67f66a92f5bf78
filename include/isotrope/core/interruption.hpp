/// Stopping a solver from outside, as on Ctrl-C.
#pragma once

#include <functional>
#include <utility>

namespace isotrope {

/// While one lives, the solvers that this thread runs call `check` between their steps, which is very often.
/// To stop them, throw something that is no std::exception: it passes through, and an Analysis can go on
/// being used. A factorisation or another call of a library below is finished first.
///
/// Not for a call on several ranks, since the others would wait for ever. `RunOptions::progress` stops those.
class Interruptible {
 public:
  explicit Interruptible(std::function<void()> check)
      : check_(std::move(check)), outer_(std::exchange(innermost_, this)) {}
  Interruptible(const Interruptible&) = delete;
  Interruptible& operator=(const Interruptible&) = delete;
  ~Interruptible() { innermost_ = outer_; }

  /// What the solvers call.
  static void poll() {
    if (innermost_ != nullptr) innermost_->check_();
  }

 private:
  /// Both libraries and their caller share it.
  [[gnu::visibility("default")]] static inline thread_local const Interruptible* innermost_ = nullptr;

  std::function<void()> check_;
  const Interruptible* outer_;
};

}  // namespace isotrope
