#include "io/tables/wave_tables.hpp"

#include "io/tables/measured.hpp"
#include "support/wave_output.hpp"

namespace isotrope::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;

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
    EXPECT_EQ(curves[0].quantity, MeasuredCurve::Quantity::decay_rate);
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

}  // namespace
}  // namespace isotrope::test
