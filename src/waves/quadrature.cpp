#include "waves/quadrature.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "core/counting.hpp"

namespace isotrope {
namespace {

constexpr Index rule_nodes = 15;
/// On [−1, 1], from the left end to the middle.
constexpr std::array kronrod_abscissae = {
    -0.991455371120812639, -0.949107912342758525, -0.864864423359769073, -0.741531185599394440,
    -0.586087235467691130, -0.405845151377397167, -0.207784955007898468, 0.0};
constexpr std::array kronrod_weights = {0.022935322010529225, 0.063092092629978553, 0.104790010322250184,
                                        0.140653259715525919, 0.169004726639267903, 0.190350578064785410,
                                        0.204432940075298892, 0.209482141084727828};
constexpr std::array gauss_weights = {0.0, 0.129484966168869693, 0.0, 0.279705391489276668,
                                      0.0, 0.381830050505118945, 0.0, 0.417959183673469388};

RealVector both_halves(const std::array<double, 8>& half, double sign) {
  RealVector all(rule_nodes);
  for (Index i = 0; i < rule_nodes; ++i) all(i) = i < 8 ? half[i] : sign * half[rule_nodes - 1 - i];
  return all;
}

void evaluate_panels(const Integrand& integrand, std::vector<Panel> panels, std::vector<Panel>& done) {
  std::vector<double> nodes;
  for (const Panel& panel : panels) std::ranges::copy(panel.nodes(), std::back_inserter(nodes));
  const ComplexMatrix values = integrand(nodes);
  for (Index i = 0; Panel & panel : panels) {
    panel.values = values.middleCols(rule_nodes * i++, rule_nodes);
    done.push_back(std::move(panel));
  }
}

/// The p of c + r/(x − p) through the three neighbouring values that bend most sharply.
Complex pole_near(const Panel& panel, Index component) {
  const std::vector<double> x = panel.nodes();
  const auto slope = [&](Index i) {
    return (panel.values(component, i + 1) - panel.values(component, i)) / (x[i + 1] - x[i]);
  };
  const Index i = std::ranges::max(counting<Index>(rule_nodes - 2), {},
                                   [&](Index k) { return std::abs(slope(k + 1) - slope(k)); });
  return (slope(i) * x[i] - slope(i + 1) * x[i + 2]) / (slope(i) - slope(i + 1));
}

/// Its two halves or, around a sharp peak, parts that grow with their distance from it. Those take a third of
/// the values that halving would.
void split_panel(const Panel& panel, Index component, std::vector<Panel>& parts) {
  constexpr double growth = 8;
  const double width = panel.high - panel.low;
  const Complex pole = pole_near(panel, component);
  std::set<double> breaks;
  if (std::abs(pole.imag()) < width / growth) {
    // The pole is known only to a small part of the panel.
    const double nearest = std::max(1.5 * std::abs(pole.imag()), width / 1000);
    for (int k = 0; nearest * std::pow(growth, k) < width; ++k) {
      const double distance = nearest * std::pow(growth, k);
      for (const double at : {pole.real() - distance, pole.real() + distance}) {
        if (at > panel.low + distance / 3 && at < panel.high - distance / 3) breaks.insert(at);
      }
    }
  }
  if (breaks.empty()) breaks.insert(panel.centre());
  breaks.insert(panel.high);
  for (double low = panel.low; const double high : breaks) parts.push_back({std::exchange(low, high), high});
}

}  // namespace

std::vector<double> Panel::nodes() const {
  std::vector<double> nodes;
  for (const double x : both_halves(kronrod_abscissae, -1)) nodes.push_back(centre() + x * (high - low) / 2);
  return nodes;
}

RealVector Panel::weights() const { return (high - low) / 2 * both_halves(kronrod_weights, 1); }

ComplexVector Panel::integral() const { return values.lazyProduct(weights()); }

RealVector Panel::error() const {
  return values.lazyProduct(weights() - (high - low) / 2 * both_halves(gauss_weights, 1)).cwiseAbs();
}

Panel Panel::part(double from, double to) const {
  Panel result{from, to};
  const std::vector<double> own = nodes();
  RealMatrix lagrange = RealMatrix::Ones(rule_nodes, rule_nodes);
  for (Index k = 0; const double x : result.nodes()) {
    for (Index i = 0; i < rule_nodes; ++i) {
      for (Index j = 0; j < rule_nodes; ++j) lagrange(i, k) *= j == i ? 1 : (x - own[j]) / (own[i] - own[j]);
    }
    ++k;
  }
  result.values = values.lazyProduct(lagrange);
  return result;
}

Quadrature integrate(const Integrand& integrand, const std::vector<double>& breaks,
                     const AllowedError& allowed) {
  // These resolve some dozen poles that lie almost on the axis.
  constexpr std::size_t most_panels = 1500;
  constexpr int most_rounds = 45;
  Quadrature result;
  std::vector<Panel> fresh;
  for (std::size_t i = 0; i + 1 < breaks.size(); ++i) fresh.push_back({breaks[i], breaks[i + 1]});
  for (int round = 0;; ++round) {
    evaluate_panels(integrand, std::exchange(fresh, {}), result.panels);
    RealMatrix errors(result.panels.front().values.rows(), result.panels.size());
    result.value.setZero(errors.rows());
    for (Index i = 0; const Panel& panel : result.panels) {
      result.value += panel.integral();
      errors.col(i++) = panel.error();
    }
    result.error = errors.rowwise().sum();
    if (!errors.allFinite()) return result;
    errors =
        allowed(result).cwiseMax(std::numeric_limits<double>::min()).cwiseInverse().asDiagonal() * errors;
    result.converged = errors.rowwise().sum().maxCoeff() <= 1;
    if (result.converged || result.panels.size() > most_panels || round == most_rounds) return result;

    // The best panels stay, as long as they leave room for the parts of the others.
    constexpr double room = 0.7;
    std::vector<Index> order = counting<Index>(result.panels.size());
    std::ranges::stable_sort(order, {}, [&](Index i) { return errors.col(i).maxCoeff(); });
    std::vector<Panel> kept;
    RealVector sum = RealVector::Zero(errors.rows());
    for (const Index i : order) {
      Panel& panel = result.panels[i];
      if ((sum + errors.col(i)).maxCoeff() <= room) {
        sum += errors.col(i);
        kept.push_back(std::move(panel));
      } else {
        Index worst = 0;
        errors.col(i).maxCoeff(&worst);
        split_panel(panel, worst, fresh);
      }
    }
    result.panels = std::move(kept);
  }
}

}  // namespace isotrope
