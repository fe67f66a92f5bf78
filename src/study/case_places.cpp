#include "study/case_places.hpp"

#include <fmt/core.h>

#include "isotrope/core/errors.hpp"

namespace isotrope {

Row force_row(const Case& description, const UnitCell& cell) {
  const std::optional<Force>& force = description.force;
  if (!force)
    throw InputError(description.path +
                     ": a response needs a [response] table that says where the force acts");
  if (force->row) return *force->row;
  const DofLocation spot = nearest_spot(cell, *force->at, force->direction, force->origin);
  if (spot.bay != 0) {
    throw InputError(
        fmt::format("{}: z = {:g} is far from any node: it lies outside the bay, which is {:g} m long",
                    force->origin, (*force->at)[2], cell.period));
  }
  return spot.row;
}

DofLocation location_of(const Receiver& receiver, const UnitCell& cell, Row force) {
  if (receiver.row) {
    if (*receiver.row >= 0 && *receiver.row < cell.order)
      return {static_cast<Row>(*receiver.row), receiver.bay};
    throw InputError(
        fmt::format("a receiver is at row {}, but the cell has {} rows", *receiver.row + 1, cell.order));
  }
  const int of_force = cell.geometry.direction.empty() ? 1 : cell.geometry.direction[force] % 3;
  return nearest_spot(cell, receiver.at,
                      receiver.direction ? static_cast<int>(*receiver.direction) : of_force, "a receiver");
}

}  // namespace isotrope
