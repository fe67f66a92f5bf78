#include "progress.hpp"

#include <cmath>

#include <fmt/core.h>
#include <unistd.h>

#include "context.hpp"

namespace isotrope::program {
namespace {

std::string in_words(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

void Progress::begin(std::string label) {
  label_ = std::move(label);
  updates_ = 0;
  last_line_ = Clock::now();
}

void Progress::update(Index done, Index total) {
  const auto now = Clock::now();
  std::string text = fmt::format("{} of {} frequencies", done, total);
  if (updates_ > 1 && done < total) {
    const double each =
        std::chrono::duration<double>(now - since_).count() / static_cast<double>(done - counted_from_);
    text += fmt::format(", about {} left", in_words(each * static_cast<double>(total - done)));
  }
  if (++updates_ <= 2) {
    counted_from_ = done;
    since_ = now;
  }
  constexpr Index width = 30;
  if (isatty(STDERR_FILENO) != 0) {
    const auto filled = static_cast<std::size_t>(width * done / total);
    log_text(fmt::format("\r{} [{:<{}}] {}\033[K{}", label_, std::string(filled, '#'), width, text,
                         done == total ? "\n" : ""));
  } else if (now - last_line_ >= std::chrono::seconds(5)) {
    log_text(fmt::format("{}: {}\n", label_, text));
    last_line_ = now;
  }
}

}  // namespace isotrope::program
