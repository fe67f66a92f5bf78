/// The fields of the train studies, of fits and of checks of the mesh.
#pragma once

#include "wave_fields.hpp"

namespace isotrope::python {

void fields(auto& field, TrainOptions& value) {
  ISOTROPE_FIELD(run);
  ISOTROPE_FIELD(checkpoint);
  ISOTROPE_FIELD(resume);
  ISOTROPE_FIELD(tolerance);
}

void fields(auto& field, MovingPoint& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(hz);
  ISOTROPE_FIELD(receptance);
  ISOTROPE_FIELD(error);
}

void fields(auto& field, PassageHistory& value) {
  ISOTROPE_FIELD(time);
  ISOTROPE_FIELD(displacement);
  ISOTROPE_FIELD(pad_force);
  ISOTROPE_FIELD(error);
}

void fields(auto& field, MovingLoad& value) {
  inherited<Status>(field, value);
  inherited<Effort>(field, value);
  ISOTROPE_FIELD(speed);
  ISOTROPE_FIELD(passing_hz);
  ISOTROPE_FIELD(deflection);
  ISOTROPE_FIELD(deflection_error);
  ISOTROPE_FIELD(deflection_harmonics);
  ISOTROPE_FIELD(history);
  ISOTROPE_FIELD(critical_speed);
  ISOTROPE_FIELD(force_harmonics);
  ISOTROPE_FIELD(resonance_speed);
  ISOTROPE_FIELD(points);
}

void fields(auto& field, RollingPoint& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(hz);
  ISOTROPE_FIELD(force_per_roughness);
  ISOTROPE_FIELD(vibration_per_roughness);
}

void fields(auto& field, RollingBand& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(hz);
  ISOTROPE_FIELD(roughness_db);
  ISOTROPE_FIELD(force_db);
  ISOTROPE_FIELD(vibration_db);
}

void fields(auto& field, Rolling& value) {
  inherited<Status>(field, value);
  inherited<Effort>(field, value);
  ISOTROPE_FIELD(speed);
  ISOTROPE_FIELD(contact_stiffness);
  ISOTROPE_FIELD(roughness);
  ISOTROPE_FIELD(points);
  ISOTROPE_FIELD(third_octaves);
}

void fields(auto& field, FitOptions& value) {
  ISOTROPE_FIELD(measured);
  ISOTROPE_FIELD(free);
  ISOTROPE_FIELD(run);
  ISOTROPE_FIELD(checkpoint);
  ISOTROPE_FIELD(resume);
  ISOTROPE_FIELD(tolerance);
}

void fields(auto& field, FittedValue& value) {
  inherited<Parameter>(field, value);
  ISOTROPE_FIELD(start);
  ISOTROPE_FIELD(uncertainty);
  ISOTROPE_FIELD(determined);
}

void fields(auto& field, FittedCurve& value) {
  ISOTROPE_FIELD(label);
  ISOTROPE_FIELD(quantity);
  ISOTROPE_FIELD(hz);
  ISOTROPE_FIELD(measured);
  ISOTROPE_FIELD(model);
  ISOTROPE_FIELD(misfit_db);
}

void fields(auto& field, Fit& value) {
  inherited<Status>(field, value);
  inherited<Effort>(field, value);
  ISOTROPE_FIELD(values);
  ISOTROPE_FIELD(misfit_db);
  ISOTROPE_FIELD(start_misfit_db);
  ISOTROPE_FIELD(curves);
  ISOTROPE_FIELD(evaluations);
}

void fields(auto& field, MeshChange& value) {
  ISOTROPE_FIELD(hz);
  ISOTROPE_FIELD(value);
  ISOTROPE_FIELD(refined);
  ISOTROPE_FIELD(change);
}

void fields(auto& field, MeshChanges& value) {
  ISOTROPE_FIELD(result);
  ISOTROPE_FIELD(values);
  ISOTROPE_FIELD(median_change);
  ISOTROPE_FIELD(largest);
}

void fields(auto& field, MeshCheck& value) {
  inherited<Status>(field, value);
  inherited<Effort>(field, value);
  ISOTROPE_FIELD(results);
  ISOTROPE_FIELD(parameter);
}

void fields(auto& field, MovingLoadRun& value) {
  inherited<MovingLoad>(field, value);
  ISOTROPE_FIELD(parameter);
}

void fields(auto& field, RollingRun& value) {
  inherited<Rolling>(field, value);
  ISOTROPE_FIELD(parameter);
}

void fields(auto& field, FitRun& value) {
  inherited<Fit>(field, value);
  ISOTROPE_FIELD(parameter);
}

void fields(auto& field, Results& value) {
  ISOTROPE_FIELD(sweeps);
  ISOTROPE_FIELD(responses);
  ISOTROPE_FIELD(moving_loads);
  ISOTROPE_FIELD(rollings);
  ISOTROPE_FIELD(fits);
  ISOTROPE_FIELD(mesh_checks);
}

}  // namespace isotrope::python
