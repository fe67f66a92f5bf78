/// Reading a stiffness matrix in each text format, at the medium cell's size and at ten times that, beside
/// SciPy's reader. The files are in the page cache, and go into the temporary folder.
#include <cstdio>
#include <functional>
#include <random>

#include <benchmark/benchmark.h>
#include <fmt/os.h>
#include <malloc.h>

#include "io/matrices/matrix_file.hpp"
#include "support/folder.hpp"

namespace isotrope {
namespace {

constexpr int medium = 51'660;
/// Entries in each column of the lower triangle, as in a mesh of linear tetrahedra.
constexpr int band = 22;

/// Calls `entry` with a row and a column, from 1, and a value, down the columns.
void for_entries(int order, const std::function<void(int, int, double)>& entry) {
  std::mt19937_64 engine(1);
  std::normal_distribution<double> normal(0, 1e9);
  for (int j = 1; j <= order; ++j) {
    for (int i = j; i < j + band && i <= order; ++i) entry(i, j, normal(engine));
  }
}

long count(int order) { return long{band} * order - band * (band - 1) / 2; }
int node(int row) { return (row + 2) / 3; }
int direction(int row) { return (row + 2) % 3 + 1; }

void matrix_market(fmt::ostream& out, int order) {
  out.print("%%MatrixMarket matrix coordinate real symmetric\n{0} {0} {1}\n", order, count(order));
  for_entries(order, [&](int i, int j, double value) { out.print("{} {} {:.16e}\n", i, j, value); });
}

void calculix(fmt::ostream& out, int order) {
  for_entries(order, [&](int i, int j, double value) { out.print("{} {} {:20.13e}\n", j, i, value); });
}

void abaqus(fmt::ostream& out, int order) {
  for_entries(order, [&](int i, int j, double value) {
    out.print("{},{}, {},{}, {:22.15e}\n", node(i), direction(i), node(j), direction(j), value);
  });
}

void harwell_boeing(fmt::ostream& out, int order) {
  out.print("Stiffness\n{} {} {} {} 0\n", order + 1 + 2 * count(order), order + 1, count(order),
            count(order));
  out.print("RSA {0} {0} {1} 0\n(I14) (I14) (D25.15)\n", order, count(order));
  long pointer = 1;
  for (int j = 0; j <= order; pointer += std::min(band, order - j++)) out.print("{:14}\n", pointer);
  for_entries(order, [&](int i, int, double) { out.print("{:14}\n", i); });
  for_entries(order, [&](int, int, double value) {
    std::string text = fmt::format("{:25.15E}\n", value);
    out.print("{}", text.replace(text.find('E'), 1, "D"));
  });
}

void nastran(fmt::ostream& out, int order) {
  out.print("DMIG,KAAX,0,6,2\n");
  for_entries(order, [&](int i, int j, double value) {
    if (i == j) out.print("DMIG*   KAAX            {:16}{:16}\n", node(j), direction(j));
    out.print("*       {:16}{:16}{:16.9E}\n", node(i), direction(i), value);
  });
}

/// A line of /proc/self/status, in bytes.
double memory(const std::string& key) {
  std::ifstream status("/proc/self/status");
  double kibibytes = 0;
  for (std::string word; status >> word && word != key;) continue;
  return status >> kibibytes ? 1024 * kibibytes : 0;
}

/// The CPU seconds of scipy.io.mmread, or 0 without SciPy.
double scipy_seconds(const std::string& path) {
  const std::string command = fmt::format(
      "/usr/bin/python3 -c 'import sys, time, scipy.io; start = time.process_time(); "
      "scipy.io.mmread(sys.argv[1]); print(time.process_time() - start)' '{}'",
      path);
  const std::unique_ptr<FILE, int (*)(FILE*)> output(popen(command.c_str(), "r"), pclose);
  double seconds = 0;
  return output && std::fscanf(output.get(), "%lf", &seconds) == 1 ? seconds : 0;
}

void reading(benchmark::State& state, void (*write)(fmt::ostream&, int)) {
  const int order = static_cast<int>(state.range(0));
  const test::Folder folder;
  const std::string path = folder.path() / "matrix";
  auto out = fmt::output_file(path);
  write(out, order);
  out.close();

  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << 5;  // Resets the peak.
  const double before = memory("VmRSS:");
  const std::clock_t start = std::clock();
  for ([[maybe_unused]] auto pass : state) {
    if (std::ssize(read_entries(path, Comm()).real) != count(order))
      state.SkipWithError("entries are missing");
  }
  const double seconds =
      static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / static_cast<double>(state.iterations());
  state.counters["MB_per_s"] = static_cast<double>(std::filesystem::file_size(path)) / 1e6 / seconds;
  state.counters["peak_bytes_per_entry"] = (memory("VmHWM:") - before) / static_cast<double>(count(order));
  if (write == matrix_market) state.counters["times_scipy"] = scipy_seconds(path) / seconds;
}

void sizes(benchmark::internal::Benchmark* run) {
  run->Arg(medium)->Arg(10 * medium)->Iterations(2)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(reading, matrix_market, matrix_market)->Apply(sizes);
BENCHMARK_CAPTURE(reading, calculix, calculix)->Apply(sizes);
BENCHMARK_CAPTURE(reading, abaqus, abaqus)->Apply(sizes);
BENCHMARK_CAPTURE(reading, harwell_boeing, harwell_boeing)->Apply(sizes);
BENCHMARK_CAPTURE(reading, nastran, nastran)->Apply(sizes);

}  // namespace
}  // namespace isotrope

BENCHMARK_MAIN();
