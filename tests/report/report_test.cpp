#include "report/report.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "report/parameter_words.hpp"
#include "support/wave_output.hpp"

namespace isotrope::test {
namespace {

using testing::HasSubstr;
using testing::Not;
using Quantity = MeasuredCurve::Quantity;

const std::string markup = "<b>\"R&D\"</script>";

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
                           "vertical-decay-rate", "lateral-decay-rate", "track", "gallery", "model"}) {
    EXPECT_THAT(page, HasSubstr(fmt::format("id=\"{}\"", part)));
  }
  for (const char* text :
       {"Stop bands: vertical bending: 250 to 350 Hz", "5.0e-16", "Wavenumber |Re k| (rad/m)",
        "left out of the plots: 500 Hz", "data-values=\"150,3,-1 \""}) {
    EXPECT_THAT(page, HasSubstr(text));
  }
  for (const char* text : {"<b>\"", "R&D", "://", "nan,", "inf,"}) EXPECT_THAT(page, Not(HasSubstr(text)));
}

TEST_F(WaveOutput, TheReportOpensWithItsFindingsAndEndsWithTheResiduals) {
  std::vector responses{response(), response()};
  for (int k = 0; k < 2; ++k) {
    responses[k].parameter = {"support.stiffness.y", 120e6 * (k + 1)};
    responses[k].third_octaves = {
        {250, 4, 1, 2, 2.04, Verdict::passes, Verdict::fails},
        {315, 1.0 + 2 * k, 2, 2, 1.38, k == 0 ? Verdict::fails : Verdict::passes, Verdict::passes}};
    for (ResponsePoint& point : responses[k].points) point.vertical_sensor_receptance = point.receptance;
    responses[k].resonances = {{{153, "vertical", 5e-9, true}}, responses[k].points};
  }
  const std::string page =
      report_html({.title = "Line 7",
                   .cell = &cell,
                   .responses = responses,
                   .force = "vertical",
                   .measured = {{Quantity::decay_rate, "Vertical rate", {{250, 2}, {315, 2}}}},
                   .date = "1 May 2026",
                   .force_at = {{0, 0.2, 0}}});
  std::size_t at = 0;
  for (const char* text :
       {"1 May 2026", "<h1>Line 7", "<path class=\"force\"",
        "\"bad\">pad, 120 MN/m: fails in 1 of 2 bands (315 Hz). The worst is 315 Hz: 1 dB/m against 2.",
        "<p>pad, 240 MN/m: passes in 2 of 2 bands", "The standard has 12 more bands",
        "Measured, Vertical rate: passes", "to 3.00 times, at 315 Hz",
        "pad, 120 MN/m: 3.0 dB r.m.s. over 2 bands", "pad, 240 MN/m: 153 Hz", "<main>", "limit of ISO 3095",
        ">153</text>", "id=\"model\"", "Worst residual"}) {
    at = page.find(text, at);
    ASSERT_NE(at, std::string::npos) << text;
  }
  EXPECT_EQ(page.find("esidual"), at + 7);
}

TEST(ParameterWords, AKeyReadsAsAnEngineerSaysIt) {
  for (const auto& [key, value, words] :
       {std::tuple("support.2.ballast_stiffness.x", 6e7, "lateral ballast 2, 60 MN/m"),
        {"support.loss_factor.y", 0.2, "vertical pad loss factor, 0.2"},
        {"train.speed", 83.3, "speed, 300 km/h"},
        {"rail.rayleigh.beta", 1e-6, "rail.rayleigh.beta = 1e-06"}})
    EXPECT_EQ(with_parameter("", Parameter{key, value}), words);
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
