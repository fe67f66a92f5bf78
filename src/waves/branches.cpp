#include "waves/branches.hpp"

#include <algorithm>
#include <map>

#include "waves/stop_bands.hpp"

namespace isotrope {
namespace {

/// The last wave of a branch, and the step at which it was seen.
struct End {
  const Wave* wave;
  int step;
};

/// Positive if `next` may continue `last`, and the larger the better. A bending wave and its near field have
/// much the same shape, so the distance in log λ counts too.
double branch_score(const Wave& last, const Wave& next) {
  constexpr double minimum_mac = 0.3;
  if (last.shape.size() == 0 || last.shape.size() != next.shape.size()) return 0;
  const double mac =
      std::norm(last.shape.dot(next.shape)) / (last.shape.squaredNorm() * next.shape.squaredNorm());
  const bool same_name = is_beam_wave(last) && last.name == next.name;
  if (mac < minimum_mac && !same_name) return 0;
  const double distance = std::abs(std::log(next.lambda / last.lambda));
  return (mac + (same_name ? minimum_mac : 0)) / (1 + distance);
}

/// The best matches first. A branch may drop out of the list for a few steps.
void continue_branches(std::vector<Wave>& waves, const std::map<int, End>& ends, int step) {
  struct Match {
    double score;
    int branch;
    Wave* wave;
  };
  std::vector<Match> matches;
  for (const auto& [branch, end] : ends) {
    for (Wave& wave : waves)
      matches.push_back({branch_score(*end.wave, wave) / (step - end.step), branch, &wave});
  }
  std::ranges::stable_sort(matches, std::greater(), &Match::score);
  for (const auto& [score, branch, wave] : matches) {
    if (score > 0 && wave->branch == 0 && std::ranges::count(waves, branch, &Wave::branch) == 0)
      wave->branch = branch;
  }
}

/// A beam's wave deforms the section more and more as the frequency rises, and is still called by its name.
/// That ends where another wave that travels has the shape of that name, or where this one no longer gets
/// across a bay.
void keep_name(Wave& wave, const Wave& last, const std::vector<Wave>& others) {
  constexpr double least_lambda = 0.25;
  if (is_beam_wave(wave) || last.name.empty() || std::abs(wave.lambda) < least_lambda) return;
  const auto claims = [&](const Wave& other) { return other.name == last.name && other.group_velocity; };
  if (is_beam_wave(last) ? std::ranges::none_of(others, claims) : wave.name.empty()) wave.name = last.name;
}

}  // namespace

void number_branches(std::vector<SweepPoint>& points) {
  constexpr int longest_gap = 3;
  std::vector<SweepPoint*> ascending;
  for (SweepPoint& point : points) ascending.push_back(&point);
  std::ranges::stable_sort(ascending, {}, &SweepPoint::hz);
  std::map<int, End> ends;
  int count = 0;
  for (int step = 0; SweepPoint * point : ascending) {
    ++step;
    for (Wave& wave : point->waves) wave.branch = 0;
    std::erase_if(ends, [&](const auto& end) { return step - end.second.step > longest_gap; });
    continue_branches(point->waves, ends, step);
    for (Wave& wave : point->waves) {
      if (wave.branch > 0) keep_name(wave, *ends.at(wave.branch).wave, point->waves);
      if (wave.branch == 0) wave.branch = ++count;
      ends[wave.branch] = {&wave, step};
    }
  }
}

}  // namespace isotrope
