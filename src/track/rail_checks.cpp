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
  for (const double factor : material.rayleigh) check.not_negative("rayleigh", factor);
}

void require_valid(const Support& support) {
  const Checker check(support.origin);
  if (support.length) check.positive("length", *support.length);
  if (support.centre) check.not_negative("centre", *support.centre);
  if (support.centre && !support.length) fail_at(support.origin, "centre needs a length");
  if (support.surface.empty() && !support.length && !support.per_metre) {
    fail_at(support.origin,
            "a support needs a surface, a length or, if it is continuous, stiffness_per_metre");
  }
  for (const auto& table : support.stiffness) {
    check.not_negative(support.per_metre ? "stiffness_per_metre" : "stiffness", table);
  }
  check.not_negative("loss_factor", support.loss_factor);
  if (!support.sleeper) return;
  check.positive("sleeper_mass", support.sleeper->mass);
  for (const auto& table : support.sleeper->ballast_stiffness) check.not_negative("ballast_stiffness", table);
  check.not_negative("ballast_loss_factor", support.sleeper->ballast_loss_factor);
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
}

}  // namespace isotrope
