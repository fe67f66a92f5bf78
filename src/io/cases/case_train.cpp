#include "io/cases/case_train.hpp"

#include <fmt/core.h>

#include "io/text/fields.hpp"

namespace isotrope {
namespace {

/// A value beyond its limits is taken for a mistake in the unit.
double within(const CaseTable& table, std::string_view key, double least, double most,
              std::string_view unit) {
  const double value = table.positive(key);
  if (value < least || value > most) {
    table.fail(key, fmt::format("{} is in {}, and must lie between {:g} and {:g}, not at {:g}", key, unit,
                                least, most, value));
  }
  return value;
}

std::vector<double> read_axles(const CaseTable& table) {
  constexpr double longest_train = 1000;
  std::vector<double> axles = table.numbers("axles");
  std::ranges::sort(axles);
  if (axles.front() < 0 || axles.back() > longest_train) {
    table.fail("axles", fmt::format("axles are in metres behind the first, and must lie between 0 and {:g}",
                                    longest_train));
  }
  if (const auto twice = std::ranges::adjacent_find(axles); twice != axles.end())
    table.fail("axles",
               fmt::format("two axles are at {:g} m: give each one's distance behind the first", *twice));
  return axles;
}

}  // namespace

Train read_train(const CaseTable& table) {
  Train train{table.origin(), within(table, "speed", 1e-3, 1e4, "m/s"), table.positive("wheel_load")};
  if (table.has("axles")) train.axles = read_axles(table);
  for (const char* key : {"contact_stiffness", "wheel_radius"}) table.needs(key, "unsprung_mass");
  if (table.has("unsprung_mass")) {
    train.wheel = {table.positive("unsprung_mass"),
                   table.either("contact_stiffness", "wheel_radius")
                       ? table.positive("contact_stiffness")
                       : hertz_stiffness(train.wheel_load, within(table, "wheel_radius", 0.01, 5, "metres"))};
  }
  if (table.has("roughness")) {
    std::string name = lower_case(table.group("roughness"));
    std::erase_if(name, [](char c) { return c == ' ' || c == '-' || c == '_'; });
    if (name != "iso3095") train.roughness = table.file("roughness");
  }
  return train;
}

}  // namespace isotrope
