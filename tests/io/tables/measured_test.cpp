/// A measured value comes out in SI, or the file is refused.
#include "io/tables/measured.hpp"

#include <numbers>

#include "support/inputs.hpp"

namespace isotrope::test {
namespace {

using Values = std::vector<std::pair<double, double>>;

constexpr double omega_at_100_hz = 200 * std::numbers::pi;

class Measured : public Inputs {
 protected:
  void expect_curves(const std::string& text, const std::vector<Values>& wanted) {
    SCOPED_TRACE(text);
    std::vector<MeasuredCurve> curves;
    ASSERT_EQ(message([&] { curves = read_measured(write("a", text)); }), "no error");
    ASSERT_EQ(curves.size(), wanted.size());
    for (std::size_t c = 0; c < curves.size(); ++c) {
      ASSERT_EQ(curves[c].values.size(), wanted[c].size());
      for (std::size_t k = 0; k < wanted[c].size(); ++k) {
        EXPECT_NEAR(curves[c].values[k].first / wanted[c][k].first, 1, 1e-14);
        EXPECT_NEAR(curves[c].values[k].second / wanted[c][k].second, 1, 1e-14);
      }
    }
  }

  void expect_error(const std::string& text, const std::string& naming) {
    EXPECT_THAT(message([&] { read_measured(write("a", text)); }), testing::HasSubstr(naming)) << text;
  }
};

TEST_F(Measured, UnitsAreConvertedHoweverTheyAreSpelled) {
  constexpr double omega = omega_at_100_hz;
  for (const auto& [heading, factor] :
       std::vector<std::pair<std::string, double>>{{"Receptance", 1},
                                                   {"Receptance (mid-span)", 1},
                                                   {"Receptance (mm kN^-1)", 1e-6},
                                                   {"Receptance mm kN-1", 1e-6},
                                                   {"Receptance [µm·N⁻¹]", 1e-6},
                                                   {"Receptance (\xB5m/N)", 1e-6},
                                                   {"Receptance (10^-9 m/N)", 1e-9},
                                                   {"Receptance (×10⁻⁹ m/N)", 1e-9},
                                                   {"Receptance 1e-9 m/N", 1e-9},
                                                   {"Receptance (m/MN)", 1e-6},
                                                   {"Receptance (mN^-1)", 1},
                                                   {"RECEPTANCE IN MM/KN", 1e-6},
                                                   {"receptance_2_nm_per_n", 1e-9},
                                                   {"Receptance at 3 m (vertical, mm / kN)", 1e-6},
                                                   {"Receptance/(mm/N)", 1e-3},
                                                   {"Receptance, 1000 mm from the sleeper (mm/N)", 1e-3},
                                                   {"Compliance (in/lbf)", 0.0254 / 4.4482216152605},
                                                   {"Mobility (mm/s)/N", 1e-3 / omega},
                                                   {"Mobility (m/N s)", 1 / omega},
                                                   {"Mobility (ms-1/kN)", 1e-3 / omega},
                                                   {"Accelerance (g/N)", 9.80665 / omega / omega},
                                                   {"Inertance (1/kg)", 1 / omega / omega},
                                                   {"H1 a/F [(m/s²)/N]", 1 / omega / omega},
                                                   {"Frequency response (mm/N)", 1e-3},
                                                   {"Decay rate 60E1 (dB/km)", 1e-3},
                                                   {"TDR at 20°C, dB m^-1", 1},
                                                   {"Decay (Np/m)", 20 / std::numbers::ln10},
                                                   {"Wavenumber (rad/mm)", 1e3}}) {
    expect_curves("Frequency (Hz);" + heading + "\n100;2\n", {{{100, 2 * factor}}});
  }
  expect_curves("1/3 octave band (kHz),decay\n0.1,2\n", {{{100, 2}}});
  expect_curves("omega (rad s^-1),decay\n100,2\n", {{{50 / std::numbers::pi, 2}}});
  expect_curves("f,receptance,receptance\n,mm/kN,deg\n100,2,30\n", {{{100, 2e-6}}});
  expect_curves("Site 4, after the mobility test\nHz,decay\n100,2\n", {{{100, 2}}});
  expect_curves("f,receptance\n# Hz,mm/kN\n100,2\n", {{{100, 2e-6}}});
}

TEST_F(Measured, AUnitIsNeverGuessed) {
  for (const std::string heading : {"Accelerance (g)",
                                    "Accelerance g",
                                    "Receptance (mm)",
                                    "Receptance (V/V)",
                                    "Receptance (counts)",
                                    "Receptance in volts",
                                    "Receptance millimetres",
                                    "Receptance (vertical, thou)",
                                    "Receptance (E-9 m/N)",
                                    "Receptance (m/s/N)",
                                    "Receptance (dB)",
                                    "Receptance (dB re 1 V)",
                                    "Receptance x1e9 (m/N)",
                                    "Receptance (m/N) × 10^-9",
                                    "Receptance (10e-9 m/N)",
                                    "Receptance (micro m/N)",
                                    "log10 receptance (m/N)",
                                    "Decay (dB)",
                                    "Decay (1/m)",
                                    "Wavenumber (cycles/m)",
                                    "Receptance (m/N) (mm/N)"}) {
    expect_error("Hz;" + heading + "\n100;2\n", "a:1: the unit of");
  }
  expect_error("Frequency (rpm),decay\n100,2\n", "the unit of");
  expect_error("Angular frequency (1/s),decay\n100,2\n", "the unit of");
  expect_error("f,receptance\nHz,furlong\n100,2\n", "the unit of");
  expect_error("All values in mm/kN\nHz,Receptance\n100,2\n", "a title gives a unit");
}

TEST_F(Measured, LevelsAndPartsBecomeMagnitudes) {
  for (const std::string heading : {"Receptance (dB re 1 nm/N)", "Receptance, dB ref. 1e-9 m/N",
                                    "Receptance dB (re 10^-9 m/N)", "Level [dB(nm/N)]"})
    expect_curves("Hz;" + heading + "\n100;-20\n", {{{100, 1e-10}}});
  for (const std::string header :
       {"Receptance real (mm/N),Receptance imaginary (mm/N)", "Im(receptance) mm/N,Re(receptance) mm/N",
        "Real [mm/N],Imag [mm/N]", "Receptance real part (mm/N),Imaginary part"}) {
    expect_curves("Hz," + header + "\n100,3,-4\n", {{{100, 5e-3}}});
  }
  expect_curves(
      "Hz,left receptance re,right receptance re,right receptance im,left receptance im\n100,3,5,12,4\n",
      {{{100, 5}}, {{100, 13}}});
  expect_error("Band Real part Imaginary part\nHz m/N m/N\n100 3 4\n", "no row names");
  expect_error("Hz,Receptance real (m/N)\n100,3\n", "one part of a complex value");
}

TEST_F(Measured, APhaseOrACoherenceIsNoMagnitude) {
  for (const std::string other :
       {"Receptance phase", "Receptance (deg)", "Receptance (°)", "Receptance [rad]", "Receptance angle",
        "arg(receptance)", "Receptance coherence", "Receptance std (m/N)"}) {
    expect_curves("Hz,Receptance (m/N)," + other + "\n100,2,0.5\n", {{{100, 2}}});
  }
}

TEST_F(Measured, OtherNumbersTellThousandsFromDecimals) {
  const std::vector<Values> wanted{{{800, 2.25}, {1250, 1.125}}};
  expect_curves("Hz,decay\n800,2.25\n\"1,250\",1.125\n", wanted);
  expect_curves("Hz;decay\n800;2,25\n1.250;1,125\n", wanted);
  expect_curves("Hz;decay\n800;2,25\n1 250,0;1,125\n", wanted);
  expect_curves("kHz\tdecay\n0,800\t2,25\n1,250\t1,125\n", wanted);
  expect_error("Hz\tdecay\n800\t2\n1,250\t1\n", "a:3: the mark in \"1,250\"");
  expect_error("Hz;decay\n800;2\n1.250;1\n", "a:3: the mark in \"1.250\"");
}

TEST_F(Measured, ColumnsMayBeLinedUpWithBlanks) {
  expect_curves(
      "Frequency (Hz)   Vertical decay rate (dB/m)   Lateral decay rate (dB/m)\n"
      "100              9.8                          2\n"
      "125                                           3\n",
      {{{100, 9.8}}, {{100, 2}, {125, 3}}});
  expect_curves("Centre frequency   Point receptance\n[kHz]   [mm / kN]\n0.1 2\n", {{{100, 2e-6}}});
  expect_curves(sample("parts.txt"), {{{800, 5e-9}, {1250, 1e-8}},
                                      {{800, std::pow(10, -4.5) / (8 * omega_at_100_hz)},
                                       {1250, std::pow(10, -4.275) / (12.5 * omega_at_100_hz)}}});
  expect_error("f decay decay\n1 2 3\n10000000 2\n", "a:3: the row has 2 cells");
}

TEST_F(Measured, CurvesSideBySideKeepTheirOwnFrequencies) {
  expect_curves("f (Hz),vertical decay,f (Hz),lateral decay\n100,1,200,2\n,,250,3\n",
                {{{100, 1}}, {{200, 2}, {250, 3}}});
}

TEST_F(Measured, ATitleAboveAnotherKindOfTableIsNoHeader) {
  EXPECT_FALSE(has_measured_header(write("a", "For the decay rate, by frequency\n" + sample("nodes.csv"))));
  EXPECT_TRUE(has_measured_header(write("a", sample("parts.txt"))));
}

TEST_F(Measured, UniversalFilesGiveTheirResponseFunctions) {
  const std::string text = sample("hammer.uff");
  const auto times = [](double factor, int derivatives) {
    return std::vector<Values>{{{100, 5e-3 * factor / std::pow(omega_at_100_hz, derivatives)},
                                {200, 1e-2 * factor / std::pow(2 * omega_at_100_hz, derivatives)}}};
  };
  expect_curves(text, times(1e-6, 0));
  expect_curves(sample("hammer_binary.uff"), times(1e-6, 0));
  EXPECT_EQ(read_measured(write("a", text))[0].label, "Mid-span (1+Y/1-Y)");
  expect_curves(replaced(text, " -4.00000E-03", "-4.000000E-03"), times(1e-6, 0));
  expect_curves(replaced(replaced(text, "  8    0", " 12    0"), " mm\n", " g\n"), times(9.80665e-3, 2));
  expect_curves(replaced(replaced(text, "  8    0", "  1    0"), " mm\n", " (1/N)*(m/s²)\n"), times(1, 2));
  const std::string unlabelled = replaced(replaced(text, " mm\n", " NONE\n"), " kN\n", " NONE\n");
  expect_curves(unlabelled, times(1, 0));
  expect_curves(
      "    -1\n   164\n         9mm and N\n  1.0D+03  1.0D+00  1.0D+00\n  0.0D+00\n    -1\n" + unlabelled,
      times(1e-3, 0));
}

TEST_F(Measured, OtherUniversalFilesAreRefusedForTheirCause) {
  const std::string text = sample("hammer.uff");
  expect_error(text.substr(0, text.find("    -1\n    -1") + 7), "but a coherence");
  expect_error(replaced(text, " mm\n", " V\n"), "the unit \"V\" is not known");
  expect_error(replaced(text, " mm\n", " m/s\n"), "does not fit");
  expect_error(replaced(text, "5         3", "5         4"), "has 6 numbers, and its header promises 8");
  expect_error(replaced(text, "5         3", "5         2"), "more numbers");
  expect_error(replaced(text, "5         3", "2         6"), "no magnitudes");
  expect_error(replaced(text, "         8    0    0    0 Displacement         mm", "8 0 0 0 Displacement mm"),
               "expected an axis");
  expect_error(text.substr(0, text.size() - 7), "ends before");
}

}  // namespace
}  // namespace isotrope::test
