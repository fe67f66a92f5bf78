#include <cstring>

#include <fmt/core.h>
#include <unistd.h>

#include "io/meshes/vtu.hpp"
#include "io/tables/wave_tables.hpp"
#include "report/report.hpp"
#include "support/inputs.hpp"
#include "support/meshes.hpp"

namespace isotrope::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using testing::Pair;
using Quantity = MeasuredCurve::Quantity;

const std::string markup = "<b>\"R&D\"</script>";

class WaveOutput : public Inputs {
 protected:
  /// A vertical wave at 100, 200, … 500 Hz that is stopped at 300 Hz.
  [[nodiscard]] SweepRun sweep() const {
    SweepRun result;
    result.period = 0.6;
    for (const double hz : {500, 100, 200, 300, 400}) {
      Wave wave{.lambda = {0.5, -0.25},
                .wavenumber = {hz / 200, -0.01},
                .decay_db_per_m = hz / 1000,
                .residual = hz * 1e-18,
                .branch = 1,
                .name = "vertical bending"};
      if (hz == 300) wave.wavenumber = {std::numbers::pi / 0.6, -0.5};
      wave.shape = Eigen::Vector3cf(0, 1, 0).replicate(std::ssize(cell.left) / 3, 1);
      result.points.push_back({{}, hz, {wave}});
    }
    result.stop_bands = {{"vertical bending", 250, 350}};
    return result;
  }

  static ResponseRun response() {
    ResponseRun run;
    for (const double hz : {100, 200}) {
      run.points.push_back({.hz = hz,
                            .receptance = {3e-9, -4e-9},
                            .transfer = {{1e-9, 0}},
                            .decay_rate_db_per_m = hz / 50,
                            .vertical_decay_rate_db_per_m = hz / 50,
                            .lateral_decay_rate_db_per_m = hz / 200});
    }
    run.third_octaves = {{100, 2, 0.5}, {200, 4, 1}};
    return run;
  }

  template <class T>
  static std::vector<T> vtu_array(const std::string& file, const std::string& name) {
    const std::string digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string bytes;
    unsigned bits = 0;
    for (std::size_t at = file.find('>', file.find("Name=\"" + name)) + 1, k = 0; digits.find(file[at]) < 64;
         ++at, ++k) {
      bits = bits << 6U | digits.find(file[at]);
      if (k % 4 > 0) bytes += static_cast<char>(bits >> (6 - 2 * (k % 4)));
    }
    std::uint64_t length = 0;
    std::memcpy(&length, bytes.data(), sizeof length);
    EXPECT_EQ(length + sizeof length, bytes.size());
    std::vector<T> values((bytes.size() - sizeof length) / sizeof(T));
    std::memcpy(values.data(), bytes.data() + sizeof length, values.size() * sizeof(T));
    return values;
  }

  UnitCell cell = rail_cell(rectangle(0.1, 0.2, 2, 1), steel_bar(0.6, 2), Comm());
};

TEST_F(WaveOutput, TheTableOfWavesKeepsDigitsTextAndFailures) {
  std::vector sweeps{sweep()};
  sweeps[0].parameter = {"=1+\"a\",b", 1.2e8};
  sweeps[0].points.resize(2);
  sweeps[0].points[0].waves[0].group_velocity = 0.1 + 0.2;
  sweeps[0].points[1] = {{false, {}}, 100, {}};
  write_waves_csv(path() / "a", sweeps);
  EXPECT_THAT(read("a"), testing::StartsWith("hz,wave,branch,name,lambda_re,lambda_im,"));
  EXPECT_THAT(read("a"), testing::EndsWith(R"(,converged,parameter,parameter_value,format_version
500,1,1,vertical bending,0.5,-0.25,2.5,-0.01,0.5,,,0.30000000000000004,,5e-16,0,true,"'=1+""a"",b",120000000,1
100,,,,,,,,,,,,,,,false,"'=1+""a"",b",120000000,1
)"));
}

TEST_F(WaveOutput, AResponseReadsBackAsAMeasurement) {
  write_response_csv(path() / "a", std::vector{response()});
  const auto curves = read_measured(path() / "a");
  ASSERT_EQ(curves.size(), 6);
  for (int k = 0; k < 3; ++k) EXPECT_NEAR(curves[k].values[0].second, 5e-9, 1e-23) << curves[k].label;
  write_third_octaves_csv(path() / "a", std::vector{response()});
  EXPECT_THAT(read_measured(path() / "a")[1].values, ElementsAre(Pair(100, 0.5), Pair(200, 1)));
}

TEST_F(WaveOutput, MeasurementsAreReadAsPeopleSaveThem) {
  for (const std::string content :
       {"hz,decay\n500,1.5\n1000,2\n",
        "Decay rate over frequency\r\n\r\nFrequency (Hz);Decay rate (dB/m)\r\n500;1,5\r\n1000;2\r\n;\r\n",
        "\xEF\xBB\xBF\"Note\",\"TDR, vertical [dB/m]\",\"f [kHz]\"\nx,\"1,5\",0.5\n,,0.7\n,2,1",
        "Frequency\tCoherence\tDECAY\nHz\t\tdB/m\n0\t1\t0\n500\t\t1.5\n700\t1\tNaN\n1000\t1\t2\n",
        "Freq (Hz)  Decay (dB/m)\n 500  1.5\n# a remark\n1000  2\n",
        "f/Hz,Decay rate / dB/m\n500,1.5\n1000,2\n"}) {
    const auto curves = read_measured(write("a", content));
    ASSERT_EQ(curves.size(), 1) << content;
    EXPECT_EQ(curves[0].quantity, Quantity::decay_rate);
    EXPECT_THAT(curves[0].values, ElementsAre(Pair(500, 1.5), Pair(1000, 2))) << content;
  }
  EXPECT_EQ(read_measured(write("a", "Hz,Receptance (mm/kN)\n1,1\n"))[0].values[0].second, 1e-6);
}

TEST_F(WaveOutput, DoubtfulMeasurementsAreRefused) {
  for (const auto& [content, naming] :
       std::vector<std::array<std::string, 2>>{{"500,1.5\n", "no row names a frequency"},
                                               {"hz,decay\n", "no values"},
                                               {"hz,decay\n500,1,5\n", "a:2: the row has 3 cells"},
                                               {"hz,decay\n500,high\n", "a:2"},
                                               {"hz,receptance\n500,-170\n", "a:2: a value of"},
                                               {"hz,Receptance (dB)\n500,20\n", "the unit of"},
                                               {"hz,Accelerance (g)\n500,20\n", "the unit of"}}) {
    EXPECT_THAT(message([&, &text = content] { read_measured(write("a", text)); }), HasSubstr(naming));
  }
}

TEST_F(WaveOutput, AModeShapeJoinsItsBaysAndFollowsLambda) {
  const Complex k(2, -0.3);
  const auto wave = [&](double z) { return std::exp(Complex(0, -z) * k); };
  ComplexVector u = ComplexVector::Zero(cell.order);
  for (Row row = 1; row < cell.order; row += 3)
    u[row] = Complex(0, 5) * wave(cell.geometry.nodes[row / 3][2]);
  write_mode_shape(path() / "a", cell, u, wave(0.6), 3);
  const std::string file = read("a");
  const auto points = vtu_array<Point>(file, "position");
  const auto real = vtu_array<float>(file, "real");
  const auto imaginary = vtu_array<float>(file, "imaginary");
  ASSERT_EQ(points.size(), 15 * 13);
  for (std::size_t n = 0; n < points.size(); ++n) {
    EXPECT_LE(std::abs(Complex(real[3 * n + 1], imaginary[3 * n + 1]) - wave(points[n][2])), 1e-7);
  }
  double volume = 0;
  for (const auto& nodes : vtu_array<std::array<std::int64_t, 10>>(file, "connectivity")) {
    const auto at = [&](int node) -> Eigen::Vector3d {
      return Eigen::Vector3d(points[nodes[node]].data()) - Eigen::Vector3d(points[nodes[0]].data());
    };
    for (int a = 0; a < 3; ++a)
      volume +=
          at(1)[a] * (at(2)[(a + 1) % 3] * at(3)[(a + 2) % 3] - at(2)[(a + 2) % 3] * at(3)[(a + 1) % 3]) / 6;
    EXPECT_LE(
        (2 * at(4) - at(1)).norm() + (2 * at(8) - at(1) - at(3)).norm() + (2 * at(9) - at(2) - at(3)).norm(),
        1e-14);
  }
  EXPECT_NEAR(volume, 0.02 * 1.8, 1e-15);
  EXPECT_THAT(message([&] { write_mode_shape(path() / "a", UnitCell(), u, 1, 1); }),
              HasSubstr("coordinates"));
}

TEST_F(WaveOutput, TheReportShowsEachPartAndKeepsTextAsText) {
  std::vector sweeps{sweep(), sweep()};
  sweeps[1].parameter = {markup, 2};
  sweeps[1].points[0].converged = false;
  sweeps[1].warnings = {markup};
  const std::vector responses{response()};
  const std::string page = report_html({markup,
                                        {{markup, markup}},
                                        &cell,
                                        sweeps,
                                        responses,
                                        markup,
                                        {{Quantity::decay_rate, markup, {{150, 3}}}}});
  for (const char* part : {"dispersion", "wave-decay", "receptance", "mobility", "accelerance",
                           "third-octaves", "gallery", "model"}) {
    EXPECT_THAT(page, HasSubstr(fmt::format("id=\"{}\"", part)));
  }
  for (const char* text :
       {"Stop bands: vertical bending: 250 to 350 Hz", "5.0e-16", "Wavenumber |Re k| (rad/m)",
        "left out of the plots: 500 Hz", "data-values=\"150,3,-1 \""}) {
    EXPECT_THAT(page, HasSubstr(text));
  }
  for (const char* text : {"<b>\"", "R&D", "://", "nan,", "inf,"}) EXPECT_THAT(page, Not(HasSubstr(text)));
}

TEST_F(WaveOutput, TheReportCopesWithNothingAndWithOneUndampedFrequency) {
  EXPECT_THAT(report_html({}), Not(HasSubstr("<figure")));
  std::vector sweeps{sweep()};
  sweeps[0].points.resize(1);
  sweeps[0].points[0].waves[0].decay_db_per_m = 0;
  EXPECT_THAT(report_html({.sweeps = sweeps}),
              testing::AllOf(HasSubstr("id=\"wave-decay\""), Not(HasSubstr("nan")), Not(HasSubstr("inf"))));
}

TEST_F(WaveOutput, ABrowserShowsValuesOnPointingAndAWaveOnClicking) {
  if (world.size() > 1 || std::system("command -v chromium >/dev/null") != 0)
    GTEST_SKIP() << "needs chromium, on one rank";
  std::vector sweeps{sweep()};
  sweeps[0].parameter = {markup, 2};
  const std::string visitor = R"(<script>
const curve = document.querySelector("#wave-decay polyline"), svg = curve.ownerSVGElement;
const spot = curve.points[1].matrixTransform(svg.getScreenCTM());
svg.dispatchEvent(new PointerEvent("click", {clientX: spot.x + 2, clientY: spot.y}));
document.title = [document.getElementById("tip").textContent, document.getElementById("frequency").value,
                  document.querySelector("#viewer .face").getAttribute("d")].join("|");
</script>)";
  write("a.html", report_html({.title = markup, .cell = &cell, .sweeps = sweeps}) + visitor);
  const std::string command = fmt::format(
      "cd '{}' && timeout 300 chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync "
      "--disable-background-networking --disable-component-update --user-data-dir=profile {} --dump-dom "
      "\"file://$PWD/a.html\" >dom 2>log",
      path().string(), geteuid() == 0 ? "--no-sandbox" : "");
  ASSERT_EQ(std::system(command.c_str()), 0) << read("log");
  const std::string parameter = "&lt;b&gt;\"R&amp;D\"&lt;/script&gt; = 2";
  // The middle of the foot rests at (0, 50), and the wave lifts it by 8.
  EXPECT_THAT(
      read("dom").substr(0, 900),
      HasSubstr(fmt::format("<title>vertical bending, {0}\n200 Hz: 0.2 dB/m|200 Hz, {0}|M0 42L", parameter)));
}

}  // namespace
}  // namespace isotrope::test
