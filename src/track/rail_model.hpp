/// A rail on its supports, and the UnitCell that it makes. All values are in SI units and in the rail's
/// frame: x lateral, y up, z along the rail.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "bloch/unit_cell.hpp"
#include "fem/mesh.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

/// A constant, or a table over frequency that is linear between its rows and constant beyond them.
struct FrequencyTable {
  /// Frequency in Hz, ascending, and value.
  std::vector<std::pair<double, double>> rows;

  FrequencyTable(double constant = 0) : rows{{0, constant}} {}
  explicit FrequencyTable(std::vector<std::pair<double, double>> table) : rows(std::move(table)) {}
  [[nodiscard]] double at(double hz) const;
};

/// Isotropic and linearly elastic.
struct Material {
  /// What messages start with, such as "case.toml:12".
  std::string origin;
  /// A physical volume of a bay or a physical surface of a section, by name or tag. Empty stands for every
  /// element that no other material claims.
  std::string group;
  double young = 0;
  double poisson = 0;
  double density = 0;
  double loss_factor = 0;
  /// α and β of the viscous damping αM + βK.
  std::array<double, 2> rayleigh{};
};

/// A rigid mass with three translations, between pad and ballast.
struct Sleeper {
  double mass = 0;
  std::array<FrequencyTable, 3> ballast_stiffness;
  FrequencyTable ballast_loss_factor;
};

/// Springs spread evenly over a surface: a Winkler bed.
struct Support {
  std::string origin;
  /// A physical surface of a bay or a physical curve of a section, by name or tag. Empty stands for the
  /// underside of the foot: the faces in the mesh's lowest plane.
  std::string surface;
  /// Keeps only this much of the surface along the rail.
  std::optional<double> length;
  /// The middle of that length, from the bay's left end. Mid-bay by default.
  std::optional<double> centre;
  /// Totals in N/m or, if `per_metre`, in N/m for each metre that the surface runs along the rail.
  std::array<FrequencyTable, 3> stiffness;
  bool per_metre = false;
  FrequencyTable loss_factor;
  /// Without one, the springs end on rigid ground.
  std::optional<Sleeper> sleeper;
};

struct Extrusion {
  double period = 0;
  int slices = 0;
};

struct RailModel {
  std::string origin;
  /// Set if the mesh is a cross-section, and not a bay.
  std::optional<Extrusion> extrusion;
  /// 1 or 2, whatever the mesh's own order.
  int order = 2;
  /// The mesh's unit of length, in metres.
  double unit = 1;
  /// The mesh's axes (0, 1, 2 for x, y, z) that run along the rail and point up.
  int axis = 2;
  int up = 1;
  /// How often each element's edges are halved.
  int refinements = 0;
  std::vector<Material> materials;
  std::vector<Support> supports;
};

/// In metres. A longer bay is taken for a mistake in the unit.
inline constexpr double longest_bay = 50;

/// Throws InputError for a value out of range.
void require_valid(const RailModel& model);

/// Collective. Every rank passes the whole mesh and assembles its own part. Throws InputError on every rank
/// for a value out of range, an unknown group, a flat element or end faces that do not match.
///
/// Node n has the unknowns 3n to 3n + 2, and the sleepers' come last. The terms are a stiffness and a mass
/// for each material, then three for each pad and three for each sleeper. Moduli, densities, stiffnesses,
/// masses and damping are all in the weights: changing them changes no matrix.
UnitCell rail_cell(Mesh mesh, const RailModel& model, const Comm& comm);

}  // namespace isotrope
