/// The ranges of a RailModel's values. A message names the key of the case file.
#include <cmath>

#include <fmt/core.h>

#include "core/failure.hpp"
#include "isotrope/core/errors.hpp"
#include "track/rail_model.hpp"

namespace isotrope {
namespace {

/// Checks the values of one table of a case file, and names their keys.
class Checker {
 public:
  explicit Checker(const std::string& origin) : origin_(origin) {}

  void that(bool holds, std::string_view key, double value, std::string_view rule) const {
    if (!holds || !std::isfinite(value))
      fail_at(origin_, fmt::format("{} is {:g}, but must {}", key, value, rule));
  }
  void positive(std::string_view key, double value) const { that(value > 0, key, value, "be positive"); }
  void not_negative(std::string_view key, double value) const {
    that(value >= 0, key, value, "be 0 or more");
  }
  void not_negative(std::string_view key, const FrequencyTable& table) const {
    if (table.rows.empty()) fail_at(origin_, fmt::format("the table of {} is empty", key));
    double before = -1;
    for (const auto& [hz, value] : table.rows) {
      that(hz >= 0 && hz > before, fmt::format("a frequency in the table of {}", key), hz,
           "be 0 or more and above the one before it");
      not_negative(key, value);
      before = hz;
    }
  }
  void positive(std::string_view key, const FrequencyTable& table) const {
    for (const auto& [hz, value] : table.rows) positive(key, value);
    not_negative(key, table);
  }
  template <class Value, std::size_t count>
  void not_negative(std::string_view key, const std::array<Value, count>& values) const {
    for (const Value& value : values) not_negative(key, value);
  }

 private:
  const std::string& origin_;
};

void require_valid(const Material& material) {
  const Checker check(material.origin);
  check.positive("young", material.young);
  check.that(material.poisson > -1 && material.poisson < 0.5, "poisson", material.poisson,
             "be above -1 and below 0.5");
  check.positive("density", material.density);
  check.not_negative("loss_factor", material.loss_factor);
  check.not_negative("rayleigh", material.rayleigh);
}

void require_valid(const Placement& place) {
  const Checker check(place.origin);
  if (place.length) check.positive("length", *place.length);
  if (place.centre) check.not_negative("centre", *place.centre);
  if (place.centre && !place.length) fail_at(place.origin, "centre needs a length");
}

void require_valid(const SleeperBeam& beam, const Checker& check) {
  // In metres. A longer sleeper is taken for a mistake in the unit, and the beam needs an element beyond the
  // rail.
  constexpr double longest_sleeper = 10;
  constexpr double least_overhang = 0.01;
  check.that(beam.gauge > 0 && beam.gauge < longest_sleeper, "gauge", beam.gauge,
             "be positive, and in metres");
  const double shortest = 2 * (beam.rail_offset() + least_overhang);
  check.that(
      beam.length >= shortest && beam.length <= longest_sleeper, "sleeper_length", beam.length,
      fmt::format("be that of the whole sleeper in metres: from {:g}, to reach under both rails, to {:g}",
                  shortest, longest_sleeper));
  for (const double side : {beam.width, beam.height})
    check.that(side > 0 && side < beam.length, "sleeper_section", side, "be positive, and in metres");
  check.positive("sleeper_young", beam.young);
  check.that(beam.poisson > -1 && beam.poisson < 0.5, "sleeper_poisson", beam.poisson,
             "be above -1 and below 0.5");
  check.not_negative("sleeper_loss_factor", beam.loss_factor);
}

void require_valid(const Sleeper& sleeper, const Checker& check) {
  if (sleeper.beam) require_valid(*sleeper.beam, check);
  check.positive("sleeper_mass", sleeper.mass);
  check.not_negative("ballast_stiffness", sleeper.ballast_stiffness);
  check.not_negative("ballast_loss_factor", sleeper.ballast_loss_factor.along);
  if (sleeper.under_stiffness) check.not_negative("under_sleeper_stiffness", *sleeper.under_stiffness);
  check.not_negative("under_sleeper_loss_factor", sleeper.under_loss_factor.along);
}

void require_valid(const Support& support) {
  const Checker check(support.origin);
  require_valid(support.place());
  if (support.surface.empty() && !support.length && !support.per_metre) {
    fail_at(support.origin,
            "a support needs a surface, a length or, if it is continuous, stiffness_per_metre");
  }
  check.not_negative(support.per_metre ? "stiffness_per_metre" : "stiffness", support.stiffness);
  check.not_negative("loss_factor", support.loss_factor.along);
  check.not_negative(support.damping_per_metre ? "damping_per_metre" : "damping", support.damping);
  if (const std::optional<Roll>& roll = support.roll) {
    check.not_negative(roll->per_metre ? "roll_stiffness_per_metre" : "roll_stiffness", roll->stiffness);
    check.not_negative("roll_loss_factor", roll->loss_factor);
  }
  if (support.sleeper) require_valid(*support.sleeper, check);
}

void require_valid(const Damper& damper) {
  const Checker check(damper.place.origin);
  require_valid(damper.place);
  if (damper.place.surface.empty() && !damper.place.length)
    fail_at(damper.place.origin, "a damper needs a surface or a length");
  check.positive("mass", damper.mass);
  for (const double hz : damper.hz) check.positive("hz", hz);
  check.not_negative("loss_factor", damper.loss_factor);
}

}  // namespace

void require_valid(const RailModel& model) {
  const Checker check(model.origin);
  check.that(model.order == 1 || model.order == 2, "order", model.order, "be 1 or 2");
  check.positive("unit", model.unit);
  if (model.axis < 0 || model.axis > 2 || model.up < 0 || model.up > 2 || model.axis == model.up) {
    fail_at(model.origin, "axis and up must be two different ones of x, y and z");
  }
  if (model.extrusion) {
    const auto [period, slices] = *model.extrusion;
    check.that(
        period > 0 && period < longest_bay, "period", period,
        fmt::format("be positive and under {}: it is in metres, whatever the mesh's unit", longest_bay));
    check.positive("slices", slices);
  }
  if (model.materials.empty())
    fail_at(model.origin, "the rail has no material: give young, poisson and density");
  for (const Material& material : model.materials) require_valid(material);
  for (const Support& support : model.supports) require_valid(support);
  for (const Damper& damper : model.dampers) require_valid(damper);
}

}  // namespace isotrope
