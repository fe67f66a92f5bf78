/// The sizes of single elements.
#pragma once

#include "fem/mesh.hpp"

namespace isotrope {

/// Of the listed nodes.
Box bounding_box(std::span<const Point> nodes, std::span<const Row> listed);

/// Negative for a solid that is the mirror image of its reference element.
double solid_volume(std::span<const Point> nodes, std::span<const Row> solid);

/// A face's area times its normal, by the right-hand rule. That of a side points into a solid of positive
/// volume.
Point vector_area(std::span<const Point> nodes, std::span<const Row> face);

}  // namespace isotrope
