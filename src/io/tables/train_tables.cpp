#include "io/tables/train_tables.hpp"

#include <map>

#include "io/tables/csv_row.hpp"

namespace isotrope {
namespace {

class NamedTables {
 public:
  void add(const std::string& name, const std::optional<Parameter>& parameter, const auto& fill) {
    CsvRow row;
    fill(row);
    row.finish(parameter);
    texts.try_emplace(name, row.header()).first->second += row.cells();
  }

  std::map<std::string, std::string> texts;
};

std::optional<double> entry_of(const std::vector<double>& values, std::size_t k) {
  return k < values.size() ? std::optional(values[k]) : std::nullopt;
}

void add_rows(NamedTables& tables, const MovingLoadRun& run) {
  tables.add("steady-state.csv", run.parameter, [&](CsvRow& row) {
    row.number("speed_m_per_s", run.speed);
    row.number("deflection_m", run.deflection);
    row.number("deflection_error_m", run.deflection_error);
    row.number("critical_speed_m_per_s", run.critical_speed);
    row.number("resonance_speed_m_per_s", run.resonance_speed);
    row.flag("converged", run.converged);
  });
  for (std::size_t k = 0; k < run.deflection_harmonics.size(); ++k) {
    tables.add("harmonics.csv", run.parameter, [&](CsvRow& row) {
      row.number("hz", static_cast<double>(k + 1) * run.passing_hz);
      row.number("deflection_m", run.deflection_harmonics[k]);
      row.number("force_n", entry_of(run.force_harmonics, k));
    });
  }
  for (std::size_t k = 0; k < run.history.time.size(); ++k) {
    tables.add("history.csv", run.parameter, [&](CsvRow& row) {
      row.number("time_s", run.history.time[k]);
      row.number("displacement_m", run.history.displacement[k]);
      row.number("pad_force_n", entry_of(run.history.pad_force, k));
    });
  }
  for (const MovingPoint& point : run.points) {
    tables.add("moving-load.csv", run.parameter, [&](CsvRow& row) {
      row.number("hz", point.hz);
      row.complex("receptance", "_m_per_n", point.receptance);
      row.number("error_m_per_n", point.error);
      row.flag("converged", point.converged);
    });
  }
}

void add_rows(NamedTables& tables, const RollingRun& run) {
  for (const RollingPoint& point : run.points) {
    tables.add("rolling.csv", run.parameter, [&](CsvRow& row) {
      row.number("hz", point.hz);
      row.number("force_per_roughness", point.force_per_roughness);
      row.number("vibration_per_roughness", point.vibration_per_roughness);
      row.flag("converged", point.converged);
    });
  }
  for (const RollingBand& band : run.third_octaves) {
    tables.add("rolling-third-octaves.csv", run.parameter, [&](CsvRow& row) {
      row.number("hz", band.hz);
      row.number("roughness_db", band.roughness_db);
      row.number("force_db", band.force_db);
      row.number("vibration_db", band.vibration_db);
      row.flag("converged", band.converged);
    });
  }
}

void add_rows(NamedTables& tables, const FitRun& run) {
  for (const FittedValue& value : run.values) {
    tables.add("fitted-values.csv", run.parameter, [&](CsvRow& row) {
      row.text("key", value.key);
      row.number("start", value.start);
      row.number("value", value.value);
      row.number("uncertainty", value.uncertainty);
      row.flag("determined", value.determined);
      row.flag("converged", run.converged);
    });
  }
  for (const FittedCurve& curve : run.curves) {
    for (std::size_t k = 0; k < curve.hz.size(); ++k) {
      tables.add("fit.csv", run.parameter, [&](CsvRow& row) {
        row.text("curve", curve.label);
        row.text("quantity", curve.quantity);
        row.number("hz", curve.hz[k]);
        row.number("measured", curve.measured[k]);
        row.number("model", curve.model[k]);
      });
    }
  }
}

}  // namespace

std::vector<std::pair<std::string, std::string>> train_tables(const Results& results) {
  NamedTables tables;
  for (const MovingLoadRun& run : results.moving_loads) add_rows(tables, run);
  for (const RollingRun& run : results.rollings) add_rows(tables, run);
  for (const FitRun& run : results.fits) add_rows(tables, run);
  return {tables.texts.begin(), tables.texts.end()};
}

}  // namespace isotrope
