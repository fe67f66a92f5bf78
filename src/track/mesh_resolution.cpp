/// A stiff part's shortest wave is taken to be the bending wave of a Mindlin plate of the part's mean
/// thickness, 2·volume/surface. That is the web's and the foot's in a rail, and tends to the shear wave in a
/// thick part. A soft part, such as a pad, follows the stiff ones until a quarter of its shear wave fits into
/// its thickness.
#include "track/mesh_resolution.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/scalars.hpp"
#include "fem/measures.hpp"

namespace isotrope {
namespace {

/// Elements to a wavelength, by order. Quadratic ones then have the customary six nodes to it.
constexpr std::array<double, 2> least_elements{10, 3};
/// A material is soft below this share of the stiffest one's modulus.
constexpr double soft_share = 0.01;

/// The elements of one material.
struct PartSizes {
  double volume = 0;
  /// Without the bay's end faces.
  double surface = 0;
  /// The most that an element reaches along x or y, and along z.
  double across = 0;
  double along = 0;
};

PartSizes sizes_of(const Geometry& geometry, int material) {
  PartSizes sizes;
  Elements solids;
  for (Row e = 0; e < geometry.elements.size(); ++e) {
    if (geometry.material[e] != material) continue;
    solids.add(geometry.elements[e]);
    sizes.volume += std::abs(solid_volume(geometry.nodes, geometry.elements[e]));
    const Box box = bounding_box(geometry.nodes, geometry.elements[e]);
    sizes.across = std::max({sizes.across, box.extent(0), box.extent(1)});
    sizes.along = std::max(sizes.along, box.extent(2));
  }
  const Box bay = bounding_box(geometry.nodes);
  // Of the period. A face that stays this near an end of the bay is part of that end face.
  constexpr double end_tolerance = 1e-4;
  const double tolerance = end_tolerance * bay.extent(2);
  const Elements faces = boundary_faces(solids);
  for (Row e = 0; e < faces.size(); ++e) {
    const Box box = bounding_box(geometry.nodes, faces[e]);
    const auto [x, y, z] = vector_area(geometry.nodes, faces[e]);
    if (box.high[2] > bay.low[2] + tolerance && box.low[2] < bay.high[2] - tolerance)
      sizes.surface += std::hypot(x, y, z);
  }
  return sizes;
}

struct ShortestWave {
  double length = infinity;
  /// Of the elements that have to resolve it.
  double element = 0;
};

ShortestWave shortest_wave(const Material& material, const PartSizes& sizes, bool soft, double period,
                           double hz) {
  const double thickness = 2 * sizes.volume / sizes.surface;
  const double inertia = material.density * std::pow(omega_of(hz), 2) / material.young.at(hz);
  // The squares of the wavenumbers of shear waves, and of compression waves in a plate.
  const double shear = 2 * (1 + material.poisson) * inertia;
  const double compression = (1 - material.poisson * material.poisson) * inertia;
  const double size = std::max(sizes.across, sizes.along);
  if (soft) {
    const double length = 2 * std::numbers::pi / std::sqrt(shear);
    // Along the track, one that loses a neper in a bay is only what the rail imposes.
    const bool dies = std::sqrt(shear) * material.loss_factor.at(hz) / 2 * period > 1;
    return length > 4 * thickness ? ShortestWave{} : ShortestWave{length, dies ? sizes.across : size};
  }
  // Mindlin's dispersion relation, (k² − shear/κ)(k² − compression) = 12·compression/h², by its larger root.
  constexpr double shear_factor = 5.0 / 6;
  const double mean = (shear / shear_factor + compression) / 2;
  const double bending =
      mean + std::sqrt(std::pow(mean - compression, 2) + 12 * compression / (thickness * thickness));
  return {2 * std::numbers::pi / std::sqrt(bending), size};
}

}  // namespace

std::vector<std::string> resolution_warnings(const UnitCell& cell, const RailModel& model,
                                             std::span<const double> hz) {
  const double least = least_elements.at(model.order - 1);
  const double top = std::ranges::max(hz);
  double stiffest = 0;
  for (const int material : cell.geometry.material)
    stiffest = std::max(stiffest, model.materials[material].young.at(top));
  std::vector<std::string> warnings;
  for (int m = 0; m < std::ssize(model.materials); ++m) {
    const Material& material = model.materials[m];
    const PartSizes sizes = sizes_of(cell.geometry, m);
    const auto wave_at = [&](double f) {
      return shortest_wave(material, sizes, material.young.at(top) < soft_share * stiffest, cell.period, f);
    };
    double lowest = infinity;
    for (const double f : hz) {
      if (sizes.volume > 0 && wave_at(f).length < least * wave_at(f).element) lowest = std::min(lowest, f);
    }
    if (lowest > top) continue;
    const auto [length, element] = wave_at(lowest);
    warnings.push_back(fmt::format(
        "the mesh is too coarse from {:g} Hz up: the shortest wave in {} is about {:.3g} m long there, and "
        "needs {:g} {} elements, which are up to {:.3g} m long. Use {}, and --check-mesh to see the effect",
        std::round(lowest * 10) / 10, material.group.empty() ? "the rail" : '"' + material.group + '"',
        length, least, model.order == 1 ? "linear" : "quadratic", element,
        model.order == 1                            ? "order = 2"
        : model.extrusion && element > sizes.across ? "more slices"
                                                    : "a finer mesh or refinements"));
  }
  return warnings;
}

}  // namespace isotrope
