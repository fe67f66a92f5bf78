/// A flexible sleeper lies along x, with the rail on its side of positive x. With the deflection w, the
/// section's rotation ψ and the stretch u, twice its strain energy is
///
///     ∫ EI·ψ′² + κGA·(w′ − ψ)² + EA·u′² dx,
///
/// and its mass and the ballast are spread evenly along it. Along the track it moves as a rigid body.
#include "track/sleeper.hpp"

#include <cmath>
#include <span>

#include <fmt/core.h>

#include "track/linear_form.hpp"

namespace isotrope {
namespace {

/// The places of the terms after those of the three directions.
enum SleeperTerm : std::uint8_t { sleeper_bending = 3, sleeper_shear, sleeper_stretch, sleeper_rotation };

/// A row is −1 where symmetry holds the node.
struct BeamNode {
  double x = 0;
  Row u = -1;
  Row w = -1;
  Row psi = -1;
};

/// From the sleeper's middle, or its far end, to its near end. Elements have three nodes, and one ends under
/// the rail.
std::vector<double> beam_positions(const SleeperBeam& beam) {
  // In metres: a sixth of the shortest wave in concrete at 5 kHz.
  constexpr double longest_element = 0.08;
  std::vector<double> x{beam.other_rail == OtherRail::none ? -beam.length / 2 : 0};
  for (const double end : {beam.rail_offset(), beam.length / 2}) {
    const double start = x.back();
    const int steps = 2 * static_cast<int>(std::ceil((end - start) / longest_element));
    for (int k = 1; k <= steps; ++k) x.push_back(std::lerp(start, end, 1.0 * k / steps));
  }
  return x;
}

/// A quadratic Timoshenko element. The weights of the mass and the ballast are totals for half a sleeper, so
/// their integrals, by three Gauss points, are divided by `half_length`.
void add_beam_element(std::span<const BeamNode, 3> nodes, double share, double half_length,
                      std::vector<CellTerm>& terms) {
  const double half = (nodes[2].x - nodes[0].x) / 2;
  const auto field = [&](Row BeamNode::*unknown, const std::array<double, 3>& factors) {
    LinearForm form;
    for (std::size_t k = 0; k < 3; ++k) form.emplace_back(nodes[k].*unknown, factors[k]);
    return form;
  };
  const auto values = [](double s) { return std::array{s * (s - 1) / 2, 1 - s * s, s * (s + 1) / 2}; };
  const auto slopes = [&](double s) { return std::array{(s - 0.5) / half, -2 * s / half, (s + 0.5) / half}; };
  for (const auto& [s, weight] :
       {std::pair(-std::sqrt(0.6), 5.0 / 9), {0.0, 8.0 / 9}, {std::sqrt(0.6), 5.0 / 9}}) {
    const double part = share * weight * half / half_length;
    add_square(terms[0].matrix, field(&BeamNode::u, values(s)), part);
    add_square(terms[1].matrix, field(&BeamNode::w, values(s)), part);
    add_square(terms[sleeper_rotation].matrix, field(&BeamNode::psi, values(s)), part);
  }
  // Two Gauss points are exact for bending and stretching, and keep the shear from locking.
  for (const double s : {-1 / std::sqrt(3.0), 1 / std::sqrt(3.0)}) {
    add_square(terms[sleeper_bending].matrix, field(&BeamNode::psi, slopes(s)), share * half);
    add_square(terms[sleeper_stretch].matrix, field(&BeamNode::u, slopes(s)), share * half);
    LinearForm strain = field(&BeamNode::w, slopes(s));
    for (const auto& [row, factor] : field(&BeamNode::psi, values(s))) strain.emplace_back(row, -factor);
    add_square(terms[sleeper_shear].matrix, strain, share * half);
  }
}

RailSeat add_beam(const SleeperBeam& beam, double share, const NewUnknown& new_unknown,
                  std::vector<CellTerm>& terms) {
  RailSeat seat;
  seat.translation[2] = new_unknown(2);
  terms[2].matrix.add(seat.translation[2], seat.translation[2],
                      (beam.other_rail == OtherRail::none ? 2 : 1) * share);
  std::vector<BeamNode> nodes;
  for (const double x : beam_positions(beam)) {
    // If both rails move alike, the middle does not turn. If they move against each other, it stays in place.
    const bool level = nodes.empty() && beam.other_rail == OtherRail::in_phase;
    const bool still = nodes.empty() && beam.other_rail == OtherRail::out_of_phase;
    nodes.push_back(
        {x, still ? -1 : new_unknown(0), still ? -1 : new_unknown(1), level ? -1 : new_unknown(5)});
    if (x == beam.rail_offset())
      seat = {{nodes.back().u, nodes.back().w, seat.translation[2]}, nodes.back().psi};
  }
  for (std::size_t first = 0; first + 2 < nodes.size(); first += 2)
    add_beam_element(std::span(nodes).subspan(first).first<3>(), share, beam.length / 2, terms);
  return seat;
}

/// The ballast, in series with the pad under the sleeper if there is one.
Weight ballast_weight(const Sleeper& sleeper, int d) {
  const auto stiffness = [sleeper, d](double hz) {
    const std::complex<double> ballast =
        lossy(sleeper.ballast_stiffness[d], sleeper.ballast_loss_factor.along[d], hz);
    if (!sleeper.under_stiffness || ballast == 0.0) return ballast;
    const std::complex<double> pad =
        lossy((*sleeper.under_stiffness)[d], sleeper.under_loss_factor.along[d], hz);
    return ballast * pad / (ballast + pad);
  };
  return {.stiffness = stiffness, .mass = sleeper.mass};
}

}  // namespace

std::vector<CellTerm> sleeper_terms(const Sleeper& sleeper) {
  std::vector<CellTerm> terms;
  for (int d = 0; d < 3; ++d)
    terms.push_back({{fmt::format("the sleeper in {}", "xyz"[d])}, ballast_weight(sleeper, d)});
  if (!sleeper.beam) return terms;
  const SleeperBeam& beam = *sleeper.beam;
  const auto elastic = [&](double factor) {
    return Weight{[beam, factor](double hz) { return factor * lossy(beam.young, beam.loss_factor, hz); }};
  };
  constexpr double shear_factor = 5.0 / 6;  // Of a rectangle.
  const double area = beam.width * beam.height;
  const double gyration = beam.height * beam.height / 12;
  terms.push_back({{"the sleeper's bending"}, elastic(area * gyration)});
  terms.push_back({{"the sleeper's shear"}, elastic(shear_factor * area / (2 + 2 * beam.poisson))});
  terms.push_back({{"the sleeper's stretching"}, elastic(area)});
  terms.push_back({{"the sleeper's rotary inertia"}, {.mass = sleeper.mass * gyration}});
  return terms;
}

RailSeat add_sleeper(const Sleeper& sleeper, double share, const NewUnknown& new_unknown,
                     std::vector<CellTerm>& terms) {
  if (sleeper.beam) return add_beam(*sleeper.beam, share, new_unknown, terms);
  RailSeat seat;
  for (int d = 0; d < 3; ++d) {
    seat.translation[d] = new_unknown(d);
    terms[d].matrix.add(seat.translation[d], seat.translation[d], share);
  }
  return seat;
}

}  // namespace isotrope
