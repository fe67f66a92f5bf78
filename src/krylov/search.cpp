#include "krylov/search.hpp"

#include <algorithm>
#include <numbers>

#include "core/counting.hpp"
#include "krylov/ties.hpp"

namespace isotrope {
namespace {

/// An eigenvalue counts as absent if it could have no more than this share in a random start vector. One that
/// is there has about n^(−1/2), times the ratio of its size to that of K.
constexpr double absent = 1e-13;
/// Ritz values a little outside the wanted disc must converge too, or one on its edge could stall the search.
constexpr double disc_margin = 1e-3;
/// The projected problem is solved again and again, so the basis grows only so far beyond the request.
constexpr Index most_extra_columns = 600;

std::vector<Complex> values_of(const std::vector<RitzValue>& ritz) {
  std::vector<Complex> values;
  for (const RitzValue& value : ritz) values.push_back(value.value);
  return values;
}

/// The part of the plane where |w| < level.
class Region {
 public:
  Region(const Target& target, double level) : target_(target), level_(level) {}

  /// The smallest region that reaches `count` of the values, or the whole plane.
  static Region reaching(const Target& target, const std::vector<Complex>& values, Index count) {
    if (std::ssize(values) < count) return {target, infinity};
    std::vector<double> levels;
    for (const Complex theta : values) levels.push_back(level_of(target, theta));
    std::ranges::nth_element(levels, levels.begin() + count - 1);
    return {target, levels[count - 1]};
  }

  static double level_of(const Target& target, Complex theta) {
    const double level = theta == 0.0 ? infinity : std::abs(target.w_of_theta(theta));
    return std::isnan(level) ? infinity : level;
  }

  /// Arnoldi's method finds eigenvalues by size, so all down to this one have to be found.
  [[nodiscard]] double smallest_theta() const {
    if (level_ == infinity) return 0;
    return std::abs(std::ranges::min(boundary({}, level_), {}, [](Complex z) { return std::norm(z); }));
  }

  /// For an eigenvalue θ with the unit left eigenvector u, |uᴴy₁|·|p(θ)| ≤ ‖p(KN⁻¹)y₁‖. If p has no root in
  /// the region, then |p| is least on its boundary. That bounds the share in y₁ of any eigenvalue inside.
  [[nodiscard]] bool excluded_by(const std::vector<Complex>& roots, double log_residual) const {
    const double level = level_ * (1 - tie);
    if (level <= target_.least) return true;
    const auto inside = [&](Complex root) { return level_of(target_, root) <= level; };
    if (level == infinity || std::ranges::any_of(roots, inside)) return false;
    return std::ranges::all_of(boundary(roots, level), [&](Complex theta) {
      double log_p = 0;
      for (const Complex root : roots) log_p += std::log(std::norm(theta - root)) / 2;
      return log_residual - log_p <= std::log(absent);
    });
  }

 private:
  /// Evenly spaced points, and those nearest to the roots.
  [[nodiscard]] std::vector<Complex> boundary(const std::vector<Complex>& roots, double level) const {
    constexpr int samples = 64;
    std::vector<Complex> points;
    for (int k = 0; k < samples; ++k) {
      points.push_back(target_.theta_of_w(std::polar(level, 2 * std::numbers::pi * k / samples)));
    }
    for (const Complex root : roots) {
      if (level_of(target_, root) == infinity) continue;
      points.push_back(target_.theta_of_w(std::polar(level, std::arg(target_.w_of_theta(root)))));
    }
    return points;
  }

  const Target& target_;
  double level_;
};

template <class Scalar>
class Search {
 public:
  Search(SkewHamiltonianPencil<Scalar> pencil, const Target& target, const SearchOptions<Scalar>& options)
      : warm_(pencil.layout.comm().any(options.start.size() > 0)),
        monitored_(options.monitor && pencil.layout.comm().is_root()),
        order_(pencil.layout.order()),
        arnoldi_(std::move(pencil), options.count + capacity_for(options.count) + 2),
        target_(target),
        options_(options),
        capacity_(capacity_for(options.count)) {}

  Found<Scalar> run() {
    const bool warm = warm_ && arnoldi_.start_from(options_.start);
    Verdict verdict = warm ? follow_start(false) : Verdict::again;
    for (std::uint64_t seed = 1; verdict == Verdict::again; ++seed) {
      verdict = arnoldi_.start_at_random(seed) ? follow_start(true) : Verdict::complete;
    }
    return best(verdict == Verdict::complete);
  }

 private:
  enum class Verdict { again, complete, given_up };

  /// The paper takes ℓ = 10 and p = 20.
  static Index capacity_for(Index wanted) { return std::max(3 * wanted, wanted + 30); }

  /// Extends one Krylov sequence until it has locked what it can, or has shown that nothing is left.
  Verdict follow_start(bool random) {
    constexpr Index fewest_steps = 4;
    const Index missing = std::max<Index>(options_.count - std::ssize(arnoldi_.locked()), 0);
    const Region proven = Region::reaching(target_, arnoldi_.locked(), options_.count);
    for (Index look = missing + fewest_steps + options_.stride;; look = next_look()) {
      bool alive = true;
      for (; alive && arnoldi_.active() < std::min(look, capacity_); ++steps_) alive = arnoldi_.step();
      // The way from the pencil's vectors to the problem's may cost two digits.
      auto ritz = arnoldi_.ritz_values(options_.tolerance / 100);
      if (monitored_) {
        options_.monitor(
            {steps_, restarts_,
             std::ssize(arnoldi_.locked()) + std::ranges::count(ritz, true, &RitzValue::converged)});
      }
      if (random && missing == 0 && proven.excluded_by(values_of(ritz), arnoldi_.log_residual())) {
        return Verdict::complete;
      }
      const auto [wanted, converged] = count_wanted(ritz);
      if (!alive || (wanted > 0 && converged == wanted)) return lock(ritz, random);
      if (arnoldi_.active() >= capacity_ && !make_room(ritz, wanted)) {
        arnoldi_.lock(ritz);
        return Verdict::given_up;
      }
    }
  }

  /// A look costs the cube of the active columns, and a step at least their number times their length.
  [[nodiscard]] Index next_look() const {
    const Index m = arnoldi_.active();
    constexpr Index look_over_step = 20;
    const Index paying = 1 + look_over_step * m * m / order_;
    return m + std::max(options_.stride, std::min(paying, m * (options_.stride + 1) / 16));
  }

  [[nodiscard]] std::pair<Index, Index> count_wanted(const std::vector<RitzValue>& ritz) const {
    std::vector<Complex> all = values_of(ritz);
    all.insert(all.end(), arnoldi_.locked().begin(), arnoldi_.locked().end());
    const double smallest =
        (1 - disc_margin) * Region::reaching(target_, all, options_.count).smallest_theta();
    std::pair<Index, Index> counts;
    for (const auto& [value, converged] : ritz) {
      counts.first += std::abs(value) >= smallest;
      counts.second += std::abs(value) >= smallest && converged;
    }
    return counts;
  }

  Verdict lock(const std::vector<RitzValue>& ritz, bool random) {
    if (arnoldi_.lock(ritz) == 0 && ++restarts_ > options_.max_restarts) return Verdict::given_up;
    // A sequence from the range of K that ends with nothing but zeros has shown that only zeros are left.
    const auto is_zero = [](const RitzValue& ritz_value) { return ritz_value.value == 0.0; };
    if (random && std::ranges::all_of(ritz, is_zero)) return Verdict::complete;
    return std::ssize(arnoldi_.locked()) < most_columns() ? Verdict::again : Verdict::given_up;
  }

  /// Restarts with the smallest Ritz values as shifts, or lets the basis grow if most are wanted.
  bool make_room(const std::vector<RitzValue>& ritz, Index wanted) {
    constexpr int patience = 5;
    const Index m = arnoldi_.active();
    if (m < 3 * wanted / 2 + 2) {
      capacity_ = std::min(3 * capacity_ / 2, most_columns());
      return capacity_ > m;
    }
    if (restarts_ >= options_.max_restarts) return false;
    std::vector<Complex> shifts = values_of(ritz);
    std::ranges::stable_sort(shifts, {}, [](Complex z) { return std::norm(z); });
    // Keeping some beyond the wanted ones widens the gap that decides the rate of convergence.
    Index count = std::max<Index>(2 * (m - wanted) / 3, 2);
    if (!is_complex<Scalar> && shifts[count - 1].imag() > 0) ++count;
    shifts.resize(count);
    arnoldi_.restart(shifts);
    if (++restarts_ % patience == 0) capacity_ = std::min(capacity_ + 10, most_columns());
    return true;
  }

  [[nodiscard]] Index most_columns() const { return 3 * options_.count + most_extra_columns; }

  [[nodiscard]] Found<Scalar> best(bool complete) {
    const auto& values = arnoldi_.locked();
    const auto level = [&](Index i) { return Region::level_of(target_, values[i]); };
    std::vector<Index> positions = counting<Index>(values.size());
    std::erase_if(positions, [&](Index i) { return level(i) == infinity; });
    sort_with_ties(positions, level, [&](Index i) { return target_.w_of_theta(values[i]); });
    positions.resize(std::min<std::size_t>(positions.size(), options_.count));
    Found<Scalar> found{
        {}, arnoldi_.take_eigenvectors(positions), complete, restarts_, arnoldi_.locked_sum()};
    for (const Index i : positions) found.values.push_back(values[i]);
    return found;
  }

  bool warm_;
  bool monitored_;
  Index order_;
  IsotropicArnoldi<Scalar> arnoldi_;
  const Target& target_;
  const SearchOptions<Scalar>& options_;
  Index capacity_;
  int steps_ = 0;
  int restarts_ = 0;
};

}  // namespace

template <class Scalar>
Found<Scalar> search(SkewHamiltonianPencil<Scalar> pencil, const Target& target,
                     const SearchOptions<Scalar>& options) {
  return Search<Scalar>(std::move(pencil), target, options).run();
}

double move_needed(const std::vector<Complex>& values, double scale) {
  // 1/|θ| is an eigenvalue's distance from the shift. Rounding errors have the size ε·max|θ|, so a ratio of
  // 10⁴ costs the farthest one four digits, and after the move it loses two.
  constexpr double too_near = 1e-4;
  constexpr double far_enough = 1e-2;
  if (values.empty()) return 0;
  const auto [smallest, largest] = std::ranges::minmax(values, {}, [](Complex z) { return std::abs(z); });
  const double reach = std::min(scale, 1 / std::abs(smallest));
  return 1 / std::abs(largest) < too_near * reach ? far_enough * reach : 0;
}

template Found<double> search(SkewHamiltonianPencil<double>, const Target&, const SearchOptions<double>&);
template Found<Complex> search(SkewHamiltonianPencil<Complex>, const Target&, const SearchOptions<Complex>&);

}  // namespace isotrope
