#include "track/attachments.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "core/failure.hpp"
#include "track/decay_rate.hpp"
#include "track/linear_form.hpp"
#include "track/rail_mesh.hpp"
#include "track/seats.hpp"
#include "track/sleeper.hpp"

namespace isotrope {
namespace {

Row add_unknown(UnitCell& cell, int direction) {
  cell.geometry.node.push_back(-1);
  cell.geometry.direction.push_back(static_cast<std::int8_t>(direction));
  return cell.order++;
}

/// The integrals over a foundation that roll brings in. ξ is x, measured from its centroid.
struct RollMoments {
  /// ∫ ξNᵢ.
  std::map<Row, double> first;
  /// ∫ ξ².
  double second = 0;

  RollMoments(const WinklerFoundation& bed, const Mesh& bay) {
    double centroid = 0;
    for (const auto& [node, share] : bed.shares) centroid += share * bay.nodes[node][0] / bed.area;
    const auto arm = [&](Row node) { return bay.nodes[node][0] - centroid; };
    for (const auto& [nodes, product] : bed.products) {
      first[nodes.first] += product * arm(nodes.second);
      if (nodes.first != nodes.second) first[nodes.second] += product * arm(nodes.first);
    }
    for (const auto& [node, moment] : first) second += moment * arm(node);
  }
};

/// Springs of total stiffness 1 on `area` have twice the energy ∫ (u − s)² / area. The sleeper's top moves by
/// s, which is its translation, and vertically also ξ times its rotation.
void add_pad(Entries& matrix, const WinklerFoundation& bed, const Mesh& bay, double area, int d,
             const RailSeat& seat) {
  for (const auto& [nodes, product] : bed.products)
    matrix.add(3 * nodes.first + d, 3 * nodes.second + d, product / area);
  if (const Row sleeper = seat.translation[d]; sleeper >= 0) {
    for (const auto& [node, share] : bed.shares) matrix.add(sleeper, 3 * node + d, -share / area);
    matrix.add(sleeper, sleeper, bed.area / area);
  }
  if (d != 1 || seat.rotation < 0) return;
  const RollMoments moments(bed, bay);
  for (const auto& [node, moment] : moments.first) matrix.add(seat.rotation, 3 * node + 1, -moment / area);
  matrix.add(seat.rotation, seat.rotation, moments.second / area);
}

/// Of the vertical springs' energy, θ²·∫ξ² / area is that of the roll θ = ∫ξu / ∫ξ² against the sleeper. That
/// part is taken out of `vertical` strip by strip, which leaves it semidefinite, and gets a term of its own.
CellTerm roll_term(const Support& support, const Seats& seats, const std::vector<RailSeat>& below,
                   const Mesh& bay, Entries& vertical) {
  std::vector<std::pair<LinearForm, double>> angles;
  double second = 0;
  for (std::size_t k = 0; k < below.size(); ++k) {
    for (const WinklerFoundation& strip : seats.strips(seats.all()[k])) {
      const RollMoments moments(strip, bay);
      constexpr double narrowest = 1e-4;  // The strip's radius of gyration, in metres.
      if (moments.second < narrowest * narrowest * strip.area)
        fail_at(support.origin, "roll_stiffness needs a surface that has a width across the rail");
      LinearForm angle{{below[k].rotation, -1}};
      for (const auto& [node, moment] : moments.first)
        angle.emplace_back(3 * node + 1, moment / moments.second);
      angles.emplace_back(std::move(angle), moments.second);
      second += moments.second;
    }
  }
  const Roll& roll = support.roll.value();
  const double scale = roll.per_metre ? seats.run() : 1;
  const double dashpots = support.damping[1] * (support.damping_per_metre ? seats.run() : 1);
  CellTerm term{{"the pad in roll"},
                {[roll, scale](double hz) { return scale * lossy(roll.stiffness, roll.loss_factor, hz); },
                 dashpots * second / seats.area()}};
  for (const auto& [angle, own] : angles) {
    add_square(vertical, angle, -own / seats.area());
    add_square(term.matrix, angle, own / second);
  }
  return term;
}

/// Each seat has a sleeper, which takes its share of the mass and the ballast. One that the end of the bay
/// cuts is there twice, and its unknowns belong to the two faces.
std::vector<RailSeat> add_sleepers(UnitCell& cell, const Support& support, const Seats& seats,
                                   std::vector<CellTerm>& terms) {
  const std::size_t count = seats.all().size();
  if (!support.sleeper) return std::vector<RailSeat>(count);
  if (support.sleeper->beam && count > (seats.across_the_end() ? 2U : 1U)) {
    fail_at(
        support.origin,
        "the surface lies on several sleepers: give each flexible one a [[support]], with length and centre");
  }
  terms = sleeper_terms(*support.sleeper);
  std::vector<RailSeat> below;
  for (std::size_t k = 0; k < count; ++k) {
    const auto new_unknown = [&](int direction) {
      if (seats.across_the_end() && k == 0) cell.left.push_back(cell.order);
      if (seats.across_the_end() && k + 1 == count) cell.right.push_back(cell.order);
      return add_unknown(cell, direction);
    };
    below.push_back(
        add_sleeper(*support.sleeper, seats.all()[k].bed.area / seats.area(), new_unknown, terms));
  }
  return below;
}

/// The mean compression of the first seat's vertical springs, with their part in the bay before if they lie
/// across its end. They are term 1 of the support's.
SpringGauge first_pad(const Seats& seats, const std::vector<RailSeat>& below) {
  SpringGauge gauge{.term = 1};
  const auto add = [&](std::size_t k, int bay) {
    const WinklerFoundation& bed = seats.all()[k].bed;
    for (const auto& [node, share] : bed.shares)
      gauge.compression.emplace_back(3 * node + 1, bay, -share / seats.area());
    if (const Row sleeper = below[k].translation[1]; sleeper >= 0)
      gauge.compression.emplace_back(sleeper, bay, bed.area / seats.area());
  };
  add(0, 0);
  if (seats.across_the_end() && below.size() > 1) add(below.size() - 1, -1);
  return gauge;
}

std::vector<CellTerm> support_terms(UnitCell& cell, const Mesh& bay, const Support& support,
                                    const Seats& seats) {
  std::vector<CellTerm> of_sleepers;
  const std::vector<RailSeat> below = add_sleepers(cell, support, seats, of_sleepers);
  if (cell.pad.compression.empty()) {
    cell.pad = first_pad(seats, below);
    cell.pad.term += static_cast<int>(cell.terms.size());
  }
  std::vector<CellTerm> terms;
  for (int d = 0; d < 3; ++d) {
    const auto springs = [stiffness = support.stiffness[d], loss_factor = support.loss_factor.along[d],
                          scale = support.per_metre ? seats.run() : 1](double hz) {
      return scale * lossy(stiffness, loss_factor, hz);
    };
    terms.push_back({{fmt::format("the pad in {}", "xyz"[d])},
                     {springs, support.damping[d] * (support.damping_per_metre ? seats.run() : 1)}});
    for (std::size_t k = 0; k < below.size(); ++k)
      add_pad(terms.back().matrix, seats.all()[k].bed, bay, seats.area(), d, below[k]);
  }
  if (support.roll) terms.push_back(roll_term(support, seats, below, bay, terms[1].matrix));
  std::ranges::move(of_sleepers, std::back_inserter(terms));
  return terms;
}

/// Each strip has its share of the mass, on a spring to the strip's mean displacement. A bed of springs on a
/// mass that cannot turn would hold the rail to the ground in roll and pitch.
std::vector<CellTerm> damper_terms(UnitCell& cell, const Damper& damper, const Seats& seats) {
  std::vector<CellTerm> terms;
  for (int d = 0; d < 2; ++d) {
    const auto spring = [stiffness = damper.mass * std::pow(omega_of(damper.hz[d]), 2),
                         loss_factor = damper.loss_factor[d]](double hz) {
      return stiffness * std::complex<double>(1, loss_factor.at(hz));
    };
    terms.push_back({{fmt::format("the damper's springs in {}", "xy"[d])}, {spring}});
  }
  terms.push_back({{"the damper's mass"}, {.mass = damper.mass}});
  for (const Seat& seat : seats.all()) {
    for (const WinklerFoundation& strip : seats.strips(seat)) {
      for (int d = 0; d < 2; ++d) {
        const Row mass = add_unknown(cell, d);
        LinearForm stretch{{mass, -1}};
        for (const auto& [node, share] : strip.shares) stretch.emplace_back(3 * node + d, share / strip.area);
        add_square(terms[d].matrix, stretch, strip.area / seats.area());
        terms[2].matrix.add(mass, mass, strip.area / seats.area());
      }
    }
  }
  return terms;
}

void add_to_drawing(Geometry& geometry, Attachment::Kind kind, const Elements& surface, const Seats& seats) {
  const double start = bounding_box(geometry.nodes).low[2];
  for (const Seat& seat : seats.all()) {
    Attachment& part =
        geometry.attachments.emplace_back(Attachment{kind, {}, start + seat.from, start + seat.to});
    for (Row e = 0; e < surface.size(); ++e) {
      if (std::ranges::all_of(surface[e], [&](Row node) { return seat.bed.shares.contains(node); }))
        part.faces.add(surface[e]);
    }
  }
}

}  // namespace

void add_attachments(UnitCell& cell, const Mesh& bay, const RailModel& model, bool root) {
  const auto append = [&](std::vector<CellTerm> terms) {
    for (CellTerm& term : terms) {
      if (!root) term.matrix = {term.matrix.name};
      term.matrix.symmetric = true;
      cell.terms.push_back(std::move(term));
    }
  };
  std::vector<Seats> supported;
  for (const Support& support : model.supports) {
    supported.emplace_back(bay, model, support.place());
    append(support_terms(cell, bay, support, supported.back()));
    add_to_drawing(cell.geometry,
                   support.sleeper ? Attachment::Kind::springs_on_a_mass : Attachment::Kind::springs,
                   support_surface(bay, model, support.place()), supported.back());
  }
  for (const Damper& damper : model.dampers) {
    const Seats seats(bay, model, damper.place);
    append(damper_terms(cell, damper, seats));
    add_to_drawing(cell.geometry, Attachment::Kind::hung_mass, support_surface(bay, model, damper.place),
                   seats);
  }
  for (CellTerm& term : cell.terms) term.matrix.rows = term.matrix.columns = cell.order;
  cell.sleeper_spacing = mean_spacing(supported, cell.period).value_or(standard_sleeper_spacing);
}

}  // namespace isotrope
