/// The tables [[support]] and [[damper]]. `require_valid` checks the ranges of their values.
#include "io/cases/case_table.hpp"

namespace isotrope {
namespace {

Placement read_placement(const CaseTable& table) {
  Placement place{.origin = table.origin(), .surface = table.group("surface")};
  if (table.has("length")) place.length = table.positive("length");
  table.needs("centre", "length");
  if (table.has("centre")) place.centre = table.number("centre");
  return place;
}

LossFactors read_loss_factors(const CaseTable& table, std::string_view key) {
  const std::vector<FrequencyTable> each = table.for_directions(key, 3);
  return LossFactors(std::array{each[0], each[1], each[2]});
}

SleeperBeam read_sleeper_beam(const CaseTable& table) {
  const std::vector<double> section = table.numbers("sleeper_section", 2);
  SleeperBeam beam{.length = table.positive("sleeper_length"), .width = section[0], .height = section[1]};
  beam.gauge = table.number("gauge", beam.gauge);
  if (table.has("sleeper_young")) beam.young = table.over_frequency("sleeper_young");
  beam.poisson = table.number("sleeper_poisson", beam.poisson);
  beam.loss_factor = table.over_frequency("sleeper_loss_factor");
  if (table.has("other_rail"))
    beam.other_rail =
        static_cast<OtherRail>(table.choice("other_rail", {"in phase", "out of phase", "none"}));
  return beam;
}

std::optional<Sleeper> read_sleeper(const CaseTable& table) {
  for (const char* key : {"sleeper_section", "sleeper_young", "sleeper_poisson", "sleeper_density",
                          "sleeper_loss_factor", "gauge", "other_rail"})
    table.needs(key, "sleeper_length");
  const char* const sleeper_key = table.has("sleeper_length") ? "sleeper_length" : "sleeper_mass";
  table.needs(sleeper_key, "ballast_stiffness");
  for (const char* key : {"ballast_stiffness", "ballast_loss_factor", "under_sleeper_stiffness"})
    table.needs(key, sleeper_key);
  table.needs("under_sleeper_loss_factor", "under_sleeper_stiffness");
  if (!table.has(sleeper_key)) return {};

  Sleeper sleeper{.mass = table.number("sleeper_mass", 0),
                  .ballast_stiffness = table.along_axes("ballast_stiffness"),
                  .ballast_loss_factor = read_loss_factors(table, "ballast_loss_factor"),
                  .under_loss_factor = read_loss_factors(table, "under_sleeper_loss_factor")};
  if (table.has("under_sleeper_stiffness"))
    sleeper.under_stiffness = table.along_axes("under_sleeper_stiffness");
  if (!table.has("sleeper_length")) return sleeper;
  const SleeperBeam& beam = sleeper.beam.emplace(read_sleeper_beam(table));
  if (table.has("sleeper_mass") && table.either("sleeper_mass", "sleeper_density")) return sleeper;
  constexpr double concrete = 2400;  // kg/m³
  const double density = table.has("sleeper_density") ? table.positive("sleeper_density") : concrete;
  // One rail carries half of the sleeper.
  sleeper.mass = density * beam.width * beam.height * beam.length / 2;
  return sleeper;
}

/// Which of `key` and `key`_per_metre the table has, if either.
std::string total_or_per_metre(const CaseTable& table, const std::string& key) {
  const std::string per_metre = key + "_per_metre";
  if (!table.has(key) && !table.has(per_metre)) return "";
  return table.either(key, per_metre) ? key : per_metre;
}

}  // namespace

Support read_support(const CaseTable& table) {
  const auto [origin, surface, length, centre] = read_placement(table);
  Support support{origin, surface, length, centre};
  support.per_metre = !table.either("stiffness", "stiffness_per_metre");
  support.stiffness = table.along_axes(support.per_metre ? "stiffness_per_metre" : "stiffness");
  support.loss_factor = read_loss_factors(table, "loss_factor");
  if (const std::string key = total_or_per_metre(table, "damping"); !key.empty()) {
    std::ranges::copy(table.numbers(key, 3), support.damping.begin());
    support.damping_per_metre = key != "damping";
  }
  if (const std::string key = total_or_per_metre(table, "roll_stiffness"); !key.empty()) {
    support.roll = {table.over_frequency(key), key != "roll_stiffness",
                    table.has("roll_loss_factor") ? table.over_frequency("roll_loss_factor")
                                                  : support.loss_factor.along[1]};
  } else {
    table.needs("roll_loss_factor", "roll_stiffness");
  }
  support.sleeper = read_sleeper(table);
  return support;
}

Damper read_damper(const CaseTable& table) {
  Damper damper{.place = read_placement(table), .mass = table.positive("mass")};
  if (table.is_list("hz"))
    std::ranges::copy(table.numbers("hz", 2), damper.hz.begin());
  else
    damper.hz.fill(table.positive("hz"));
  std::ranges::copy(table.for_directions("loss_factor", 2), damper.loss_factor.begin());
  return damper;
}

}  // namespace isotrope
