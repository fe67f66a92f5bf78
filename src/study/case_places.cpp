#include "study/case_places.hpp"

#include <fmt/core.h>

#include "isotrope/core/errors.hpp"

namespace isotrope {

namespace {

Row row_in_first_bay(const UnitCell& cell, const std::array<double, 3>& at, int direction,
                     const std::string& origin) {
  const DofLocation dof = nearest_dof(cell, at, direction, origin);
  if (dof.bay != 0) {
    throw InputError(
        fmt::format("{}: z = {:g} is far from any node: it lies outside the bay, which is {:g} m long",
                    origin, at[2], cell.period));
  }
  return dof.row;
}

}  // namespace

Row force_row(const Case& description, const UnitCell& cell) {
  const std::optional<Force>& force = description.force;
  if (!description.cell && !description.rail)
    throw InputError("a response needs the option `force`, which says where the force acts");
  if (!force)
    throw InputError(description.path +
                     ": a response needs a [response] table that says where the force acts");
  return force->row ? *force->row : row_in_first_bay(cell, *force->at, force->direction, force->origin);
}

Row force_row(const Receiver& place, const UnitCell& cell) {
  if (place.bay != 0) throw InputError(fmt::format("the force must act in bay 0, not in bay {}", place.bay));
  if (!place.row)
    return row_in_first_bay(cell, place.at, static_cast<int>(place.direction.value_or(Direction::y)),
                            "the force");
  if (*place.row < 0 || *place.row >= cell.order) {
    throw InputError(fmt::format("the force is on row {}, but the cell's rows go from 0 to {}", *place.row,
                                 cell.order - 1));
  }
  return static_cast<Row>(*place.row);
}

Measuring measuring_of(const Case& description, const UnitCell& cell, Row force) {
  const std::optional<Force>& given = description.force;
  if (!given) return {};
  if (given->sensor) {
    const std::string origin = given->origin + ": the sensor";
    if (cell.geometry.nodes.empty() || cell.geometry.node[force] < 0)
      throw InputError(origin + " needs a force on an unknown that has a node");
    nearest_dof(cell, *given->sensor, cell.geometry.direction[force] % 3, origin);
  }
  return {given->sensor, given->sleeper_spacing};
}

std::string force_in_words(const UnitCell& cell, Row row) {
  if (cell.geometry.nodes.empty() || cell.geometry.node[row] < 0) return fmt::format("on row {}", row + 1);
  const std::array names = {"lateral",          "vertical",         "longitudinal",
                            "a moment about x", "a moment about y", "a moment about z"};
  const auto& [x, y, z] = cell.geometry.nodes[cell.geometry.node[row]];
  return fmt::format("{}, at ({:.4g}, {:.4g}, {:.4g}) m", names.at(cell.geometry.direction[row]), x, y, z);
}

DofLocation location_of(const Receiver& receiver, const UnitCell& cell, Row force) {
  if (receiver.row) {
    if (*receiver.row >= 0 && *receiver.row < cell.order)
      return {static_cast<Row>(*receiver.row), receiver.bay};
    throw InputError(
        fmt::format("a receiver is at row {}, but the cell has {} rows", *receiver.row + 1, cell.order));
  }
  const int of_force = cell.geometry.direction.empty() ? 1 : cell.geometry.direction[force] % 3;
  return nearest_dof(cell, receiver.at, receiver.direction ? static_cast<int>(*receiver.direction) : of_force,
                     "a receiver");
}

}  // namespace isotrope
