#include "report/parameter_words.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/core.h>

#include "io/text/fields.hpp"

namespace isotrope {
namespace {

struct KeyWords {
  /// A table's number goes where the braces are.
  std::string_view subject;
  std::string_view unit = "";
  double scale = 1;
};

/// By table and key.
const std::map<std::string, KeyWords>& key_words() {
  static const std::map<std::string, KeyWords> words{
      {"support.stiffness", {"pad{}", "MN/m", 1e-6}},
      {"support.stiffness_per_metre", {"bed{}", "MN/m²", 1e-6}},
      {"support.loss_factor", {"pad{} loss factor"}},
      {"support.damping", {"pad{} damping", "kN·s/m", 1e-3}},
      {"support.damping_per_metre", {"bed{} damping", "kN·s/m²", 1e-3}},
      {"support.roll_stiffness", {"pad{} in roll", "kN·m/rad", 1e-3}},
      {"support.roll_stiffness_per_metre", {"bed{} in roll", "kN/rad", 1e-3}},
      {"support.roll_loss_factor", {"pad{} loss factor in roll"}},
      {"support.length", {"pad{} length", "mm", 1e3}},
      {"support.centre", {"pad{} position", "mm", 1e3}},
      {"support.ballast_stiffness", {"ballast{}", "MN/m", 1e-6}},
      {"support.ballast_loss_factor", {"ballast{} loss factor"}},
      {"support.under_sleeper_stiffness", {"under-sleeper pad{}", "MN/m", 1e-6}},
      {"support.under_sleeper_loss_factor", {"under-sleeper pad{} loss factor"}},
      {"support.sleeper_mass", {"sleeper{}", "kg"}},
      {"support.sleeper_length", {"sleeper{} length", "m"}},
      {"support.sleeper_young", {"sleeper{}", "GPa", 1e-9}},
      {"support.sleeper_density", {"sleeper{}", "kg/m³"}},
      {"support.sleeper_poisson", {"sleeper{} Poisson's ratio"}},
      {"support.sleeper_loss_factor", {"sleeper{} loss factor"}},
      {"support.gauge", {"gauge{}", "mm", 1e3}},
      {"damper.mass", {"damper{}", "kg"}},
      {"damper.hz", {"damper{}", "Hz"}},
      {"damper.loss_factor", {"damper{} loss factor"}},
      {"damper.length", {"damper{} length", "mm", 1e3}},
      {"damper.centre", {"damper{} position", "mm", 1e3}},
      {"rail.young", {"rail", "GPa", 1e-9}},
      {"rail.density", {"rail", "kg/m³"}},
      {"rail.poisson", {"rail Poisson's ratio"}},
      {"rail.loss_factor", {"rail loss factor"}},
      {"rail.period", {"bay", "m"}},
      {"rail.slices", {"mesh", "slices"}},
      {"rail.order", {"element order"}},
      {"rail.refinements", {"mesh refinements"}},
      {"cell.period", {"bay", "m"}},
      {"cell.loss_factor", {"loss factor"}},
      {"material.young", {"material{}", "MPa", 1e-6}},
      {"material.density", {"material{}", "kg/m³"}},
      {"material.poisson", {"material{} Poisson's ratio"}},
      {"material.loss_factor", {"material{} loss factor"}},
      {"train.speed", {"speed", "km/h", 3.6}},
      {"train.wheel_load", {"wheel load", "kN", 1e-3}},
      {"train.unsprung_mass", {"unsprung mass", "kg"}},
      {"train.contact_stiffness", {"contact", "GN/m", 1e-9}},
      {"train.wheel_radius", {"wheel radius", "mm", 1e3}}};
  return words;
}

std::string parameter_in_words(const Parameter& parameter) {
  std::string_view rest = parameter.key;
  const auto take = [&] {
    const std::string part(rest.substr(0, rest.find('.')));
    rest.remove_prefix(std::min(part.size() + 1, rest.size()));
    return part;
  };
  const std::string table = take();
  const std::string number = !rest.empty() && is_digit(rest[0]) ? " " + take() : "";
  const auto found = key_words().find(table + "." + take());
  if (found == key_words().end()) return fmt::format("{} = {:g}", parameter.key, parameter.value);
  const auto [subject, unit, scale] = found->second;
  // A stiffness is vertical unless it says otherwise.
  const std::string direction = rest == "x"                              ? "lateral "
                                : rest == "z"                            ? "longitudinal "
                                : rest == "y" && !unit.starts_with("MN") ? "vertical "
                                                                         : "";
  const double value = scale * parameter.value;
  // 83.3 m/s is meant to be 300 km/h.
  return fmt::format("{}{}, {:g}{}{}", direction, fmt::format(fmt::runtime(subject), number),
                     unit == "km/h" && value >= 100 ? std::round(value) : value, unit.empty() ? "" : " ",
                     unit);
}

}  // namespace

std::string with_parameter(std::string label, const std::optional<Parameter>& parameter) {
  if (!parameter) return label;
  return fmt::format("{}{}{}", label, label.empty() ? "" : ", ", parameter_in_words(*parameter));
}

}  // namespace isotrope
