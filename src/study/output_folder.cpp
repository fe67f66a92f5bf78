/// Each kind of run has its tables, and all share the report. So that any can write the report
/// with the others' parts in it, what the tables show is also kept in the store, with the hash of its cell.
#include "isotrope/study/output_folder.hpp"

#include "io/tables/measured_verdicts.hpp"
#include "io/tables/train_tables.hpp"
#include "io/tables/wave_tables.hpp"
#include "io/text/output_file.hpp"
#include "study/analysis_state.hpp"
#include "study/cell_report.hpp"
#include "study/folder_lock.hpp"
#include "study/sealed_file.hpp"
#include "waves/branches.hpp"
#include "waves/stop_bands.hpp"

namespace isotrope {
namespace {

constexpr const char* store_folder = "checkpoint";
constexpr const char* sweeps_record = "checkpoint/sweeps.cbor";
constexpr const char* responses_record = "checkpoint/responses.cbor";
constexpr const char* train_record = "checkpoint/train.cbor";

/// One that is missing or damaged is of no cell.
Published read_published(const std::filesystem::path& file) {
  const auto bytes = read_sealed(file, {});
  Published published = bytes ? decode_published(*bytes) : Published();
  for (SweepRun& sweep : published.results.sweeps) {
    number_branches(sweep.points);
    sweep.stop_bands = stop_bands(sweep);
  }
  return published;
}

std::string identity_of(const Cell& cell, const DistributedCell& solved) {
  if (!solved.has_model()) throw InputError("the analysis has not solved its cell yet");
  return Digest().add(solved.content()).add(CellSource::of(cell).description.model_settings).hex();
}

/// One writing of the folder. A file that fails does not cost the others.
class FolderWriter {
 public:
  explicit FolderWriter(std::filesystem::path folder) : folder_(std::move(folder)) {}

  [[nodiscard]] bool holds(const char* name) const {
    std::error_code ignored;
    return exists(folder_ / name, ignored);
  }

  void write(const char* name, const std::function<void(const std::filesystem::path&)>& work) {
    if (attempt([&] { work(folder_ / name); })) written.files.push_back(folder_ / name);
  }

  void store(const char* name, const Published& published) {
    attempt([&] { write_sealed(folder_ / name, {}, encode_published(published)); });
  }

  /// Copies a file that is about to be replaced. False if that fails.
  bool keep(const char* name, const char* copy, std::string_view reason) {
    if (!holds(name)) return true;
    if (!attempt([&] { write_file(folder_ / copy, content_of(folder_ / name)); })) return false;
    written.warnings.push_back(
        fmt::format("{} {}, and is kept as {}", (folder_ / name).string(), reason, copy));
    return true;
  }

  WrittenFiles written;

 private:
  bool attempt(const std::function<void()>& work) {
    try {
      work();
      return true;
    } catch (const Error& error) {
      written.converged = false;
      written.warnings.emplace_back(error.what());
      return false;
    }
  }

  std::filesystem::path folder_;
};

void write_sweeps(FolderWriter& writer, const std::string& cell, const Results& results,
                  const Published& earlier) {
  // Waves that only come along with a response must not cost those that were asked for.
  const bool incidental = !results.responses.empty();
  if (incidental && !earlier.incidental &&
      !writer.keep("waves.csv", "waves.previous.csv", "held another sweep"))
    return;
  writer.write("waves.csv", [&](const auto& file) { write_waves_csv(file, results.sweeps); });
  writer.write("stop-bands.csv", [&](const auto& file) { write_stop_bands_csv(file, results.sweeps); });
  writer.store(sweeps_record, {cell, incidental, {.sweeps = results.sweeps}});
}

void write_responses(FolderWriter& writer, const std::string& cell, const std::vector<ResponseRun>& runs) {
  writer.write("response.csv", [&](const auto& file) { write_response_csv(file, runs); });
  if (!runs.front().third_octaves.empty())
    writer.write("third-octaves.csv", [&](const auto& file) { write_third_octaves_csv(file, runs); });
  writer.store(responses_record, {cell, false, {.responses = runs}});
}

/// The train studies and fits share a record. Afterwards `results` has the earlier ones of this cell too.
void write_train(FolderWriter& writer, const std::string& cell, Results& results, Published earlier) {
  const auto tables = train_tables(results);
  for (const auto& table : tables)
    writer.write(table.first.c_str(), [&](const auto& file) { write_file(file, table.second); });
  if (earlier.cell == cell) {
    if (results.moving_loads.empty()) results.moving_loads = std::move(earlier.results.moving_loads);
    if (results.rollings.empty()) results.rollings = std::move(earlier.results.rollings);
    if (results.fits.empty()) results.fits = std::move(earlier.results.fits);
  }
  if (!tables.empty())
    writer.store(train_record, {cell, false, {{}, {}, results.moving_loads, results.rollings, results.fits}});
}

}  // namespace

struct OutputFolder::Held {
  Held(std::filesystem::path folder, Cell given, const ReportOptions& options)
      : path(std::move(folder)), cell(std::move(given)), report(cell, options), lock(path / store_folder) {}

  std::filesystem::path path;
  Cell cell;
  CellReport report;
  FolderLock lock;
};

OutputFolder::OutputFolder(std::filesystem::path path, Cell cell, const ReportOptions& options)
    : held_(std::make_unique<Held>(std::move(path), std::move(cell), options)) {
  require_writable(held_->path / "report.html");
}

OutputFolder::OutputFolder(OutputFolder&&) noexcept = default;
OutputFolder& OutputFolder::operator=(OutputFolder&&) noexcept = default;
OutputFolder::~OutputFolder() = default;

std::filesystem::path OutputFolder::checkpoint(std::size_t run) const {
  return held_->path / store_folder / std::to_string(run + 1);
}

Results OutputFolder::earlier(const Analysis& analysis) const {
  const std::string cell = identity_of(held_->cell, analysis.state_->cell);
  const auto stored = [&](const char* name) {
    Published published = read_published(held_->path / name);
    return published.cell == cell ? std::move(published.results) : Results();
  };
  Results results = stored(train_record);
  results.sweeps = stored(sweeps_record).sweeps;
  results.responses = stored(responses_record).responses;
  return results;
}

WrittenFiles OutputFolder::write(const Analysis& analysis, Results results) const {
  const DistributedCell& solved = analysis.state_->cell;
  const std::string cell = identity_of(held_->cell, solved);
  Published sweeps = read_published(held_->path / sweeps_record);
  Published responses = read_published(held_->path / responses_record);
  FolderWriter writer(held_->path);
  if (!results.sweeps.empty()) write_sweeps(writer, cell, results, sweeps);
  if (!results.responses.empty()) write_responses(writer, cell, results.responses);
  if (const auto& curves = held_->report.measured(); std::ranges::any_of(curves, has_verdicts))
    writer.write("measured-third-octaves.csv",
                 [&](const auto& file) { write_measured_bands_csv(file, curves); });
  write_train(writer, cell, results, read_published(held_->path / train_record));

  if (results.sweeps.empty() && sweeps.cell == cell) results.sweeps = std::move(sweeps.results.sweeps);
  if (results.responses.empty() && responses.cell == cell)
    results.responses = std::move(responses.results.responses);
  // The report so far shows the other kind too, unless the two were of different cells already.
  const auto loses = [&](bool left_out, const char* table, const Published& other, const Published& own) {
    return left_out && writer.holds(table) && (own.cell.empty() || own.cell == other.cell);
  };
  if ((loses(results.sweeps.empty(), "waves.csv", sweeps, responses) ||
       loses(results.responses.empty(), "response.csv", responses, sweeps)) &&
      !writer.keep("report.html", "report.previous.html", "showed results of another model or release"))
    return writer.written;
  writer.write("report.html", [&](const auto& file) {
    write_file(file, held_->report.html(results, &solved.model().cell()));
  });
  return writer.written;
}

}  // namespace isotrope
