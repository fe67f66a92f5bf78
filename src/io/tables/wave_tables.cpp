#include "io/tables/wave_tables.hpp"

#include <numbers>

#include <fmt/core.h>

#include "bloch/unit_cell.hpp"
#include "io/tables/csv_row.hpp"
#include "io/tables/measured_verdicts.hpp"
#include "io/text/output_file.hpp"

namespace isotrope {
namespace {

/// `number` counts from 1, and is 0 where there is no wave.
CsvRow wave_row(const SweepPoint& point, std::size_t number, const std::optional<Parameter>& parameter) {
  const Wave none;
  const Wave& wave = number == 0 ? none : point.waves[number - 1];
  const auto known = [&]<class T>(T value) { return number == 0 ? std::nullopt : std::optional<T>(value); };
  CsvRow row;
  row.number("hz", point.hz);
  row.number("wave", known(static_cast<double>(number)));
  row.number("branch", known(wave.branch));
  row.text("name", wave.name);
  row.complex("lambda", "", known(wave.lambda));
  row.complex("wavenumber", "_rad_per_m", known(wave.wavenumber));
  row.number("decay_db_per_m", known(wave.decay_db_per_m));
  row.number("unfolded_wavenumber_rad_per_m", wave.unfolded_wavenumber);
  row.number("phase_velocity_m_per_s", wave.phase_velocity);
  row.number("group_velocity_m_per_s", wave.group_velocity);
  row.number("energy_velocity_m_per_s", wave.energy_velocity);
  row.number("residual", known(wave.residual));
  row.number("lambda_error", known(wave.error));
  row.flag("converged", point.converged);
  row.finish(parameter);
  return row;
}

CsvRow stop_band_row(const StopBand& band, const std::optional<Parameter>& parameter) {
  CsvRow row;
  row.text("name", band.name);
  row.number("low_hz", band.low_hz);
  row.number("high_hz", band.high_hz);
  row.finish(parameter);
  return row;
}

CsvRow response_row(const ResponsePoint& point, std::size_t transfers,
                    const std::optional<Parameter>& parameter) {
  const double omega = omega_of(point.hz);
  CsvRow row;
  row.number("hz", point.hz);
  row.complex("receptance", "_m_per_n", point.receptance);
  row.number("receptance_m_per_n", std::abs(point.receptance));
  row.number("phase_degrees", std::arg(point.receptance) * 180 / std::numbers::pi);
  row.number("mobility_m_per_ns", omega * std::abs(point.receptance));
  row.number("accelerance_m_per_ns2", omega * omega * std::abs(point.receptance));
  row.number("decay_rate_db_per_m", point.decay_rate_db_per_m);
  row.number("vertical_decay_rate_db_per_m", point.vertical_decay_rate_db_per_m);
  row.number("lateral_decay_rate_db_per_m", point.lateral_decay_rate_db_per_m);
  for (std::size_t k = 0; k < transfers; ++k) {
    row.complex(fmt::format("transfer_{}", k + 1), "_m_per_n",
                k < point.transfer.size() ? point.transfer[k] : std::optional<Complex>());
  }
  row.complex("sensor_receptance", "_m_per_n", point.sensor_receptance);
  row.number("sensor_receptance_m_per_n",
             point.sensor_receptance ? std::abs(*point.sensor_receptance) : std::optional<double>());
  row.number("residual", point.residual);
  row.flag("converged", point.converged);
  row.finish(parameter);
  return row;
}

CsvRow band_row(const ThirdOctave& band, const std::optional<Parameter>& parameter) {
  CsvRow row;
  row.number("hz", band.hz);
  row.number("vertical_decay_rate_db_per_m", band.vertical_decay_rate_db_per_m);
  row.number("lateral_decay_rate_db_per_m", band.lateral_decay_rate_db_per_m);
  row.number("vertical_limit_db_per_m", band.vertical_limit_db_per_m);
  row.text("vertical_verdict", band.vertical_verdict ? name_of(*band.vertical_verdict) : "");
  row.number("lateral_limit_db_per_m", band.lateral_limit_db_per_m);
  row.text("lateral_verdict", band.lateral_verdict ? name_of(*band.lateral_verdict) : "");
  row.finish(parameter);
  return row;
}

CsvRow measured_band_row(const std::string& label, const MeasuredBand& band) {
  CsvRow row;
  row.text("curve", label);
  row.number("hz", band.hz);
  row.number("decay_rate_db_per_m", band.db_per_m);
  row.number("limit_db_per_m", band.limit_db_per_m);
  row.text("verdict", band.verdict ? name_of(*band.verdict) : "");
  row.number("format_version", csv_version);
  return row;
}

}  // namespace

void write_waves_csv(const std::filesystem::path& path, std::span<const SweepRun> sweeps) {
  OutputFile file(path);
  file.write(wave_row({}, 0, {}).header());
  for (const SweepRun& sweep : sweeps) {
    for (const SweepPoint& point : sweep.points) {
      for (std::size_t number = point.waves.empty() ? 0 : 1; number <= point.waves.size(); ++number) {
        file.write(wave_row(point, number, sweep.parameter).cells());
      }
    }
  }
  file.commit();
}

void write_stop_bands_csv(const std::filesystem::path& path, std::span<const SweepRun> sweeps) {
  OutputFile file(path);
  file.write(stop_band_row({}, {}).header());
  for (const SweepRun& sweep : sweeps) {
    for (const auto& band : sweep.stop_bands) file.write(stop_band_row(band, sweep.parameter).cells());
  }
  file.commit();
}

void write_response_csv(const std::filesystem::path& path, std::span<const ResponseRun> runs) {
  std::size_t transfers = 0;
  for (const ResponseRun& run : runs) {
    for (const auto& point : run.points) transfers = std::max(transfers, point.transfer.size());
  }
  OutputFile file(path);
  file.write(response_row({}, transfers, {}).header());
  for (const ResponseRun& run : runs) {
    for (const auto& point : run.points) file.write(response_row(point, transfers, run.parameter).cells());
  }
  file.commit();
}

void write_third_octaves_csv(const std::filesystem::path& path, std::span<const ResponseRun> runs) {
  OutputFile file(path);
  file.write(band_row({}, {}).header());
  for (const ResponseRun& run : runs) {
    for (const auto& band : run.third_octaves) file.write(band_row(band, run.parameter).cells());
  }
  file.commit();
}

void write_measured_bands_csv(const std::filesystem::path& path, std::span<const MeasuredCurve> curves) {
  OutputFile file(path);
  file.write(measured_band_row("", {}).header());
  for (const MeasuredCurve& curve : curves) {
    for (const auto& band : measured_verdicts(curve))
      file.write(measured_band_row(curve.label, band).cells());
  }
  file.commit();
}

}  // namespace isotrope
