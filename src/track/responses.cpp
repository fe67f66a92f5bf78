#include "track/responses.hpp"

#include <cmath>

#include "track/decay_rate.hpp"

namespace isotrope {
namespace {

bool has_position(const UnitCell& cell, Row row) {
  return !cell.geometry.nodes.empty() && cell.geometry.node[row] >= 0;
}

/// `row`, and the vertical and the lateral unknown of its node.
std::vector<Row> loaded_rows(const UnitCell& cell, Row row) {
  std::vector<Row> rows = {row};
  if (!has_position(cell, row)) return rows;
  for (const Row other : {row_beside(cell, row, 1), row_beside(cell, row, 0)}) {
    if (other >= 0 && other != row) rows.push_back(other);
  }
  return rows;
}

std::vector<Interpolant> receivers_for(const UnitCell& cell, const std::vector<DofLocation>& transfer,
                                       const std::vector<Row>& rows, const Measuring& measuring) {
  std::vector<Interpolant> receivers;
  for (const DofLocation& location : transfer) receivers.push_back({location});
  for (const Row row : rows) receivers.push_back({{row}});
  const std::optional<Sensor> sensor = sensor_of(cell, rows[0], measuring);
  if (!sensor) return receivers;
  receivers.push_back(sensor->at(sensor->position()[2], cell.geometry.direction[rows[0]]));
  const double start = cell.geometry.nodes[cell.geometry.node[rows[0]]][2];
  const double spacing = sleeper_spacing_of(cell, measuring);
  for (const Row row : rows) {
    for (const double position : decay_positions)
      receivers.push_back(sensor->at(start + position * spacing, cell.geometry.direction[row]));
  }
  return receivers;
}

}  // namespace

double sleeper_spacing_of(const UnitCell& cell, const Measuring& measuring) {
  // In metres. A period between these is taken for one sleeper bay.
  constexpr double closest_sleepers = 0.4;
  constexpr double widest_sleepers = 1;
  if (measuring.sleeper_spacing) return *measuring.sleeper_spacing;
  if (cell.sleeper_spacing > 0) return cell.sleeper_spacing;
  if (cell.period < closest_sleepers) return standard_sleeper_spacing;
  return cell.period <= widest_sleepers ? cell.period
                                        : cell.period / std::round(cell.period / standard_sleeper_spacing);
}

std::optional<Sensor> sensor_of(const UnitCell& cell, Row force, const Measuring& measuring) {
  if (!has_position(cell, force)) return {};
  return Sensor(cell, measuring.sensor ? *measuring.sensor : head_point(cell, force));
}

Responses::Responses(const Model& model, Row row, const std::vector<DofLocation>& transfer,
                     SparseSolver solver, double highest_hz, double tolerance, Projecting projecting,
                     const Measuring& measuring)
    : rows_(loaded_rows(model.cell(), row)),
      transfers_(std::ssize(transfer)),
      sleeper_spacing_(sleeper_spacing_of(model.cell(), measuring)),
      response_(model, rows_, receivers_for(model.cell(), transfer, rows_, measuring), solver, highest_hz,
                tolerance, projecting) {}

std::vector<ResponsePoint> Responses::solve(const Model& model, std::span<const double> hz) {
  const Index forces = std::ssize(rows_);
  const Index positions = std::ssize(decay_positions);
  const Index sensor = transfers_ + forces;
  std::vector<ResponsePoint> points;
  for (const ForcedPoint& forced : response_.solve(model, hz)) {
    const double own_hz = hz[points.size()];
    ResponsePoint& point = points.emplace_back(ResponsePoint{forced, own_hz});
    point.residual = forced.residual;
    point.transfer.assign(forced.values.data(), forced.values.data() + transfers_);
    point.receptance = forced.values(transfers_, 0);
    if (forced.values.rows() == sensor || point.receptance == 0.0) continue;
    point.sensor_receptance = forced.values(sensor, 0);
    for (Index j = 0; j < forces; ++j) {
      const ComplexVector values = forced.values.col(j).segment(sensor + 1 + j * positions, positions);
      if (values(0) == 0.0) continue;
      const double rate = decay_rate(values, sleeper_spacing_);
      if (j == 0) point.decay_rate_db_per_m = rate;
      const int direction = model.cell().geometry.direction[rows_[j]];
      if (direction > 1) continue;
      const bool vertical = direction == 1;
      (vertical ? point.vertical_receptance : point.lateral_receptance) = forced.values(transfers_ + j, j);
      (vertical ? point.vertical_sensor_receptance : point.lateral_sensor_receptance) = values(0);
      (vertical ? point.vertical_decay_rate_db_per_m : point.lateral_decay_rate_db_per_m) = rate;
    }
  }
  return points;
}

}  // namespace isotrope
