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
#include "track/frequency_table.hpp"

namespace isotrope {

/// Isotropic and linearly elastic.
struct Material {
  /// What messages start with, such as "case.toml:12".
  std::string origin;
  /// A physical volume of a bay or a physical surface of a section, by name or tag. Empty stands for every
  /// element that no other material claims.
  std::string group;
  FrequencyTable young;
  double poisson = 0;
  double density = 0;
  FrequencyTable loss_factor;
  /// α and β of the viscous damping αM + βK.
  std::array<double, 2> rayleigh{};
};

/// How the rail at a flexible sleeper's other end moves.
enum class OtherRail : std::uint8_t { in_phase, out_of_phase, none };

/// A uniform beam of rectangular section, across the track. The defaults are those of prestressed concrete.
struct SleeperBeam {
  double length = 0;
  /// Along the track, and up.
  double width = 0;
  double height = 0;
  /// Between the inner faces of the two rails' heads.
  double gauge = 1.435;
  FrequencyTable young = 43e9;
  double poisson = 0.2;
  FrequencyTable loss_factor;
  OtherRail other_rail = OtherRail::in_phase;

  /// From the middle of the track to that of a rail, whose head is taken to be 70 mm wide.
  [[nodiscard]] double rail_offset() const { return (gauge + 0.07) / 2; }
};

/// Between pad and ballast. Its mass and the springs under it are those of the half that carries one rail.
struct Sleeper {
  double mass = 0;
  std::array<FrequencyTable, 3> ballast_stiffness;
  LossFactors ballast_loss_factor;
  /// A pad under the sleeper, in series with the ballast.
  std::optional<std::array<FrequencyTable, 3>> under_stiffness;
  LossFactors under_loss_factor;
  /// Without it, the sleeper is a rigid mass with three translations.
  std::optional<SleeperBeam> beam;
};

/// Where something is fastened to the rail. The members are explained in Support.
struct Placement {
  std::string origin;
  std::string surface;
  std::optional<double> length;
  std::optional<double> centre;
};

/// A pad's stiffness against the rail's rotation about z, in N·m/rad, or that for each metre of rail.
struct Roll {
  FrequencyTable stiffness;
  bool per_metre = false;
  FrequencyTable loss_factor;
};

/// Springs spread evenly over a surface: a Winkler foundation.
struct Support {
  std::string origin;
  /// A physical surface of a bay or a physical curve of a section, by name or tag. Empty stands for the
  /// underside of the foot: the faces in the mesh's lowest plane.
  std::string surface;
  /// Keeps only this much of the surface along the rail.
  std::optional<double> length;
  /// The middle of that length, from the bay's left end. Mid-bay by default. What reaches beyond one end of
  /// the bay comes back in at the other.
  std::optional<double> centre;
  /// Totals in N/m or, if `per_metre`, in N/m for each metre that the surface runs along the rail.
  std::array<FrequencyTable, 3> stiffness;
  bool per_metre = false;
  LossFactors loss_factor;
  /// Without one, the springs end on rigid ground.
  std::optional<Sleeper> sleeper;
  /// Dashpots beside the springs, in N·s/m.
  std::array<double, 3> damping{};
  bool damping_per_metre = false;
  /// In place of what the vertical springs give by their width.
  std::optional<Roll> roll;

  [[nodiscard]] Placement place() const { return {origin, surface, length, centre}; }
};

/// A tuned mass damper, which acts in x and y.
struct Damper {
  Placement place;
  double mass = 0;
  /// Its undamped resonances on a rail that is held, and its springs' loss factors.
  std::array<double, 2> hz{};
  std::array<FrequencyTable, 2> loss_factor;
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
  std::vector<Damper> dampers;
};

/// In metres. A longer bay is taken for a mistake in the unit.
inline constexpr double longest_bay = 50;

/// Throws InputError for a value out of range.
void require_valid(const RailModel& model);

/// Collective. Only the root's mesh is read, and each rank assembles a part of it. Throws InputError on every
/// rank for a value out of range, an unknown group, a flat element or end faces that do not match.
///
/// Node n has the unknowns 3n to 3n + 2, and those of sleepers and dampers come last. The terms are a
/// stiffness and a mass for each material, then those of `add_attachments`. Moduli, densities, stiffnesses,
/// masses and damping are all in the weights: changing them changes no matrix.
UnitCell rail_cell(Mesh mesh, const RailModel& model, const Comm& comm);

}  // namespace isotrope
