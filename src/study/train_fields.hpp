/// What the store holds of the train studies and of a fit, for point_records.cpp. Each function calls
/// `field(name, member)` for each member that is stored. The names are part of the format.
#pragma once

#include "isotrope/track/results.hpp"
#include "track/moving_load.hpp"

namespace isotrope {

void fields_of_status(Status& status, const auto& field) {
  field("converged", status.converged);
  field("warnings", status.warnings);
}

void fields(MovingPoint& point, const auto& field) {
  fields_of_status(point, field);
  field("hz", point.hz);
  field("receptance", point.receptance);
  field("error", point.error);
}

void fields(PassageHistory& history, const auto& field) {
  field("time", history.time);
  field("displacement", history.displacement);
  field("pad_force", history.pad_force);
  field("error", history.error);
}

void fields_of_steady_state(SteadyState& state, const auto& field) {
  field("speed", state.speed);
  field("passing_hz", state.passing_hz);
  field("deflection", state.deflection);
  field("deflection_error", state.deflection_error);
  field("deflection_harmonics", state.deflection_harmonics);
  field("history", state.history);
  field("critical_speed", state.critical_speed);
  field("force_harmonics", state.force_harmonics);
  field("resonance_speed", state.resonance_speed);
}

void fields(SteadyPoint& point, const auto& field) {
  fields_of_status(point, field);
  fields_of_steady_state(point, field);
  field("hz", point.hz);
}

void fields(MovingLoadRun& run, const auto& field) {
  fields_of_status(run, field);
  fields_of_steady_state(run, field);
  field("points", run.points);
  field("parameter", run.parameter);
}

void fields(RollingPoint& point, const auto& field) {
  fields_of_status(point, field);
  field("hz", point.hz);
  field("force_per_roughness", point.force_per_roughness);
  field("vibration_per_roughness", point.vibration_per_roughness);
}

void fields(RollingBand& band, const auto& field) {
  fields_of_status(band, field);
  field("hz", band.hz);
  field("roughness_db", band.roughness_db);
  field("force_db", band.force_db);
  field("vibration_db", band.vibration_db);
}

void fields(RollingRun& run, const auto& field) {
  fields_of_status(run, field);
  field("speed", run.speed);
  field("contact_stiffness", run.contact_stiffness);
  field("roughness", run.roughness);
  field("points", run.points);
  field("third_octaves", run.third_octaves);
  field("parameter", run.parameter);
}

void fields(FittedValue& value, const auto& field) {
  field("key", value.key);
  field("value", value.value);
  field("start", value.start);
  field("uncertainty", value.uncertainty);
  field("determined", value.determined);
}

void fields(FittedCurve& curve, const auto& field) {
  field("label", curve.label);
  field("quantity", curve.quantity);
  field("hz", curve.hz);
  field("measured", curve.measured);
  field("model", curve.model);
  field("misfit_db", curve.misfit_db);
}

void fields(FitRun& run, const auto& field) {
  fields_of_status(run, field);
  field("values", run.values);
  field("misfit_db", run.misfit_db);
  field("start_misfit_db", run.start_misfit_db);
  field("curves", run.curves);
  field("parameter", run.parameter);
}

}  // namespace isotrope
