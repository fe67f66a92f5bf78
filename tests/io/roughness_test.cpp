#include "io/tables/roughness_table.hpp"
#include "support/inputs.hpp"

namespace isotrope::test {
namespace {

using RoughnessTable = Inputs;

TEST_F(RoughnessTable, IsReadInAnyOrderUnitAndDialect) {
  for (const std::string text :
       {"Wavelength (mm),Level (dB re 1 µm)\n100,4.5\n80,-2\n",
        "Site 12\nWavelength;Roughness\ncm;dB re 1 um\n8;-2\n10;4,5\n",
        "\"L (dB re 1e-6 m)\"\t\"wavelength [m]\"\r\n4.5\t0.1\r\n-2\t0.08\r\n",
        "WAVELENGTH (MM),LEVEL (DB RE 1 \u039CM),REMARKS\n100,4.5,ground twice\n80,-2,\n",
        "# lambda/mm  level/dB\n100 4.5\n# gap\n80 -2\n"}) {
    const Roughness found = read_roughness(write("a.csv", text));
    ASSERT_EQ(found.levels.size(), 2) << text;
    EXPECT_NEAR(found.level_db(0.1), 4.5, 1e-12) << text;
    EXPECT_NEAR(found.level_db(std::sqrt(0.008)), 1.25, 1e-12) << text;
    EXPECT_TRUE(found.covers(0.072) && !found.covers(0.07) && !found.covers(0.113));
  }
}

TEST_F(RoughnessTable, WhatCouldBeMisreadIsRefused) {
  const std::string header = "Wavelength (mm),Level (dB)\n";
  for (const auto& [text, naming] : std::vector<std::pair<std::string, std::string>>{
           {"100,4\n80,3\n", "no row names a wavelength"},
           {"Wavelength,Level (dB)\n100,4\n", "a.csv:1: the header must give the wavelength's unit"},
           {"Wavelength (mm),Roughness (µm)\n100,4\n", "in dB"},
           {"Wavelength (mm),Level (dB re 1 mm)\n100,4\n", "re 1 µm"},
           {header, "no values"},
           {header + "100,4,5\n", "a.csv:2: expected a wavelength and one level"},
           {header + "100,4\n99,4\n", "less than a third octave"},
           {header + "100,4\n80,4\n125,4\n", "a.csv:4: the wavelengths must all"},
           {header + "0,4\n", "positive"}}) {
    EXPECT_THAT(message([&, own = text] { read_roughness(write("a.csv", own)); }),
                testing::HasSubstr(naming));
  }
}

}  // namespace
}  // namespace isotrope::test
