/// The fields of the options and results of a run over frequency. Results also come back, for the report.
#pragma once

#include "core_fields.hpp"
#include "isotrope/study/analysis.hpp"

namespace isotrope::python {

inline Choices<SweepMethod> choices(Tag<SweepMethod>) {
  using enum SweepMethod;
  return {{"auto", automatic}, {"gtshira", gtshira}, {"tshira", tshira},
          {"sa1", sa1},        {"sa2", sa2},         {"krylov-schur", krylov_schur}};
}

inline Choices<Direction> choices(Tag<Direction>) {
  return {{"x", Direction::x}, {"y", Direction::y}, {"z", Direction::z}};
}

inline Choices<Verdict> choices(Tag<Verdict>) {
  using enum Verdict;
  return {{name_of(passes), passes}, {name_of(fails), fails}, {name_of(unsuitable), unsuitable}};
}

void fields(auto& field, RunOptions& value) {
  ISOTROPE_FIELD(solver);
  ISOTROPE_FIELD(group_size);
  ISOTROPE_FIELD(progress);
}

void fields(auto& field, SweepOptions& value) {
  ISOTROPE_FIELD(method);
  ISOTROPE_FIELD(pairs);
  ISOTROPE_FIELD(checkpoint);
  ISOTROPE_FIELD(resume);
  ISOTROPE_FIELD(run);
  ISOTROPE_FIELD(tolerance);
  ISOTROPE_FIELD(exact_residuals);
}

void fields(auto& field, Receiver& value) {
  ISOTROPE_FIELD(at);
  ISOTROPE_FIELD(direction);
  ISOTROPE_FIELD(row);
  ISOTROPE_FIELD(bay);
}

void fields(auto& field, ResponseOptions& value) {
  ISOTROPE_FIELD(receivers);
  ISOTROPE_FIELD(run);
  ISOTROPE_FIELD(force);
  ISOTROPE_FIELD(checkpoint);
  ISOTROPE_FIELD(resume);
  ISOTROPE_FIELD(tolerance);
  ISOTROPE_FIELD(third_octaves);
  ISOTROPE_FIELD(resonances);
}

void fields(auto& field, ReportOptions& value) {
  ISOTROPE_FIELD(title);
  ISOTROPE_FIELD(measured);
}

void fields(auto& field, Effort& value) {
  ISOTROPE_FIELD(unknowns);
  ISOTROPE_FIELD(ranks);
  ISOTROPE_FIELD(factorizations);
  ISOTROPE_FIELD(read_seconds);
}

void fields(auto& field, Wave& value) {
  ISOTROPE_FIELD(lambda);
  ISOTROPE_FIELD(wavenumber);
  ISOTROPE_FIELD(decay_db_per_m);
  ISOTROPE_FIELD(residual);
  ISOTROPE_FIELD(error);
  ISOTROPE_FIELD(group_velocity);
  ISOTROPE_FIELD(energy_velocity);
  ISOTROPE_FIELD(unfolded_wavenumber);
  ISOTROPE_FIELD(phase_velocity);
  ISOTROPE_FIELD(branch);
  ISOTROPE_FIELD(name);
  ISOTROPE_FIELD(shape);
}

void fields(auto& field, SweepPoint& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(hz);
  ISOTROPE_FIELD(waves);
}

void fields(auto& field, StopBand& value) {
  ISOTROPE_FIELD(name);
  ISOTROPE_FIELD(low_hz);
  ISOTROPE_FIELD(high_hz);
}

void fields(auto& field, Sweep& value) {
  inherited<Status>(field, value);
  inherited<Effort>(field, value);
  ISOTROPE_FIELD(period);
  ISOTROPE_FIELD(points);
  ISOTROPE_FIELD(stop_bands);
}

void fields(auto& field, ModeShapes& value) {
  inherited<SweepPoint>(field, value);
  ISOTROPE_FIELD(displacements);
}

void fields(auto& field, ResponsePoint& value) {
  inherited<Status>(field, value);
  ISOTROPE_FIELD(hz);
  ISOTROPE_FIELD(receptance);
  ISOTROPE_FIELD(transfer);
  ISOTROPE_FIELD(vertical_receptance);
  ISOTROPE_FIELD(lateral_receptance);
  ISOTROPE_FIELD(decay_rate_db_per_m);
  ISOTROPE_FIELD(vertical_decay_rate_db_per_m);
  ISOTROPE_FIELD(lateral_decay_rate_db_per_m);
  ISOTROPE_FIELD(residual);
  ISOTROPE_FIELD(sensor_receptance);
  ISOTROPE_FIELD(vertical_sensor_receptance);
  ISOTROPE_FIELD(lateral_sensor_receptance);
}

void fields(auto& field, ThirdOctave& value) {
  ISOTROPE_FIELD(hz);
  ISOTROPE_FIELD(vertical_decay_rate_db_per_m);
  ISOTROPE_FIELD(lateral_decay_rate_db_per_m);
  ISOTROPE_FIELD(vertical_limit_db_per_m);
  ISOTROPE_FIELD(lateral_limit_db_per_m);
  ISOTROPE_FIELD(vertical_verdict);
  ISOTROPE_FIELD(lateral_verdict);
}

void fields(auto& field, Resonance& value) {
  ISOTROPE_FIELD(hz);
  ISOTROPE_FIELD(direction);
  ISOTROPE_FIELD(receptance);
  ISOTROPE_FIELD(resolved);
}

void fields(auto& field, Resonances& value) {
  ISOTROPE_FIELD(peaks);
  ISOTROPE_FIELD(points);
}

void fields(auto& field, Response& value) {
  inherited<Status>(field, value);
  inherited<Effort>(field, value);
  ISOTROPE_FIELD(points);
  ISOTROPE_FIELD(third_octaves);
  ISOTROPE_FIELD(force);
  ISOTROPE_FIELD(sensor);
  ISOTROPE_FIELD(sleeper_spacing);
  ISOTROPE_FIELD(force_at);
  ISOTROPE_FIELD(force_direction);
  ISOTROPE_FIELD(resonances);
}

void fields(auto& field, BandEdges& value) {
  inherited<Status>(field, value);
  inherited<Effort>(field, value);
  ISOTROPE_FIELD(in_phase_hz);
  ISOTROPE_FIELD(out_of_phase_hz);
}

void fields(auto& field, Parameter& value) {
  ISOTROPE_FIELD(key);
  ISOTROPE_FIELD(value);
}

void fields(auto& field, SweepRun& value) {
  inherited<Sweep>(field, value);
  ISOTROPE_FIELD(parameter);
}

void fields(auto& field, ResponseRun& value) {
  inherited<Response>(field, value);
  ISOTROPE_FIELD(parameter);
}

}  // namespace isotrope::python
