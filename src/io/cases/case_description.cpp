/// A case's model in words.
#include <filesystem>

#include <fmt/format.h>

#include "io/cases/case_file.hpp"

namespace isotrope {
namespace {

using Rows = std::vector<std::pair<std::string, std::string>>;

void add_file(Rows& rows, const char* label, const std::string& path) {
  if (!path.empty()) rows.emplace_back(label, std::filesystem::path(path).filename());
}

std::string spelled(const FrequencyTable& table, double scale = 1) {
  if (table.rows.size() == 1) return fmt::format("{:g}", table.rows[0].second * scale);
  std::vector<std::string> parts;
  for (const auto& [hz, value] : table.rows)
    parts.push_back(fmt::format("{:g} at {:g} Hz", value * scale, hz));
  return fmt::format("({})", fmt::join(parts, ", "));
}

std::string spelled(const std::array<FrequencyTable, 3>& stiffness, const char* unit) {
  constexpr double mega = 1e-6;
  return fmt::format("{} lateral, {} vertical, {} axial, in {}", spelled(stiffness[0], mega),
                     spelled(stiffness[1], mega), spelled(stiffness[2], mega), unit);
}

std::string spelled(const LossFactors& factors) {
  const auto& [x, y, z] = factors.along;
  if (x == y && y == z) return spelled(x);
  return fmt::format("{} lateral, {} vertical, {} axial", spelled(x), spelled(y), spelled(z));
}

std::string spelled(const Placement& place) {
  std::string words = place.surface.empty() ? "under the foot" : fmt::format("on \"{}\"", place.surface);
  if (place.length) words += fmt::format(", {:g} m long", *place.length);
  if (place.centre) words += fmt::format(", centred at {:g} m", *place.centre);
  return words;
}

void add_damping(Rows& rows, const std::string& owner, const auto& model) {
  if (const FrequencyTable& loss_factor = model.loss_factor; loss_factor != FrequencyTable())
    rows.emplace_back(owner + " loss factor", spelled(loss_factor));
  if (model.rayleigh != std::array{0.0, 0.0}) {
    rows.emplace_back(owner + " Rayleigh damping",
                      fmt::format("α = {:g} /s, β = {:g} s", model.rayleigh[0], model.rayleigh[1]));
  }
}

void add_frame(Rows& rows, const auto& model) {
  if (model.unit != 1) rows.emplace_back("Files' unit of length", fmt::format("{:g} mm", 1000 * model.unit));
  if (model.axis != 2 || model.up != 1) {
    rows.emplace_back("Files' axes",
                      fmt::format("{} along the rail, {} up", "xyz"[model.axis], "xyz"[model.up]));
  }
}

void add_cell(Rows& rows, const CellFiles& cell) {
  rows.emplace_back("Period", fmt::format("{:g} m", cell.period));
  add_file(rows, "Stiffness", cell.stiffness);
  add_file(rows, "Mass", cell.mass);
  add_file(rows, "Structural damping", cell.structural_damping);
  add_file(rows, "Viscous damping", cell.viscous_damping);
  add_damping(rows, "Cell", cell);
  add_file(rows, "Left face", cell.left);
  add_file(rows, "Right face", cell.right);
  add_file(rows, "Nodes", cell.nodes);
  add_file(rows, "Rows' unknowns", cell.dofs);
  add_frame(rows, cell);
}

void add_sleeper_rows(Rows& rows, const Sleeper& sleeper, const std::string& name) {
  rows.emplace_back(name + " sleeper mass", fmt::format("{:g} kg", sleeper.mass));
  if (const std::optional<SleeperBeam>& beam = sleeper.beam) {
    constexpr std::array other{"both rails in phase", "the rails out of phase", "without the other rail"};
    rows.emplace_back(
        name + " flexible sleeper",
        fmt::format("{:g} × {:g} × {:g} m, gauge {:g} m, {}", beam->length, beam->width, beam->height,
                    beam->gauge, other.at(static_cast<std::size_t>(beam->other_rail))));
    rows.emplace_back(name + " sleeper material",
                      fmt::format("E = {} GPa, ν = {:g}, loss factor {}", spelled(beam->young, 1e-9),
                                  beam->poisson, spelled(beam->loss_factor)));
  }
  if (sleeper.under_stiffness) {
    rows.emplace_back(name + " under-sleeper stiffness", spelled(*sleeper.under_stiffness, "MN/m"));
    rows.emplace_back(name + " under-sleeper loss factor", spelled(sleeper.under_loss_factor));
  }
  rows.emplace_back(name + " ballast stiffness", spelled(sleeper.ballast_stiffness, "MN/m"));
  rows.emplace_back(name + " ballast loss factor", spelled(sleeper.ballast_loss_factor));
}

void add_support(Rows& rows, const Support& support, const std::string& name) {
  rows.emplace_back(name, spelled(support.place()));
  rows.emplace_back(name + " stiffness",
                    spelled(support.stiffness, support.per_metre ? "MN/m per m" : "MN/m"));
  rows.emplace_back(name + " loss factor", spelled(support.loss_factor));
  if (const auto [x, y, z] = support.damping; x != 0 || y != 0 || z != 0) {
    rows.emplace_back(name + " dashpots",
                      fmt::format("{:g} lateral, {:g} vertical, {:g} axial, in kN·s/m{}", x / 1000, y / 1000,
                                  z / 1000, support.damping_per_metre ? " per m" : ""));
  }
  if (const std::optional<Roll>& roll = support.roll) {
    rows.emplace_back(name + " roll stiffness",
                      fmt::format("{} kN·m/rad{}, loss factor {}", spelled(roll->stiffness, 1e-3),
                                  roll->per_metre ? " per m" : "", spelled(roll->loss_factor)));
  }
  if (support.sleeper) add_sleeper_rows(rows, *support.sleeper, name);
}

void add_damper(Rows& rows, const Damper& damper, const std::string& name) {
  rows.emplace_back(name, fmt::format("{:g} kg, {}", damper.mass, spelled(damper.place)));
  rows.emplace_back(name + " tuning",
                    fmt::format("{:g} Hz lateral, {:g} Hz vertical", damper.hz[0], damper.hz[1]));
  rows.emplace_back(
      name + " loss factor",
      fmt::format("{} lateral, {} vertical", spelled(damper.loss_factor[0]), spelled(damper.loss_factor[1])));
}

void add_rail(Rows& rows, const RailModel& rail, const std::string& mesh) {
  add_file(rows, rail.extrusion ? "Section" : "Mesh", mesh);
  add_frame(rows, rail);
  if (rail.extrusion) {
    rows.emplace_back("Period",
                      fmt::format("{:g} m in {} slices", rail.extrusion->period, rail.extrusion->slices));
  }
  rows.emplace_back("Elements", rail.order == 1 ? "linear" : "quadratic");
  if (rail.refinements > 0) rows.emplace_back("Refinements", std::to_string(rail.refinements));
  for (const auto& material : rail.materials) {
    const std::string name = material.group.empty() ? "Rail" : fmt::format("\"{}\"", material.group);
    rows.emplace_back(name + " material",
                      fmt::format("E = {} GPa, ν = {:g}, ρ = {:g} kg/m³", spelled(material.young, 1e-9),
                                  material.poisson, material.density));
    add_damping(rows, name, material);
  }
  for (std::size_t k = 0; k < rail.supports.size(); ++k) {
    add_support(rows, rail.supports[k],
                rail.supports.size() == 1 ? "Support" : fmt::format("Support {}", k + 1));
  }
  for (std::size_t k = 0; k < rail.dampers.size(); ++k)
    add_damper(rows, rail.dampers[k], rail.dampers.size() == 1 ? "Damper" : fmt::format("Damper {}", k + 1));
}

}  // namespace

Rows describe_model(const Case& description) {
  Rows rows;
  if (description.cell) add_cell(rows, *description.cell);
  if (description.rail) add_rail(rows, *description.rail, description.mesh);
  return rows;
}

}  // namespace isotrope
