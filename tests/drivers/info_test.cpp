#include "support/program.hpp"

namespace isotrope::test {
namespace {

std::string info(const std::string& sample) {
  return "info '" ISOTROPE_SOURCE "/tests/io/samples/" + sample + "'";
}

TEST(Info, EachKindOfFileIsRecognised) {
  const Program program;
  for (const auto& [sample, kind] : {std::pair{"stiffness.rsa", "matrix"},
                                     {"bar.pch", "matrices"},
                                     {"bar.inp", "nodes"},
                                     {"nodes.csv", "nodes"},
                                     {"bar.mapping", "dofs"},
                                     {"face.txt", "face"},
                                     {"bar.cdb", "nodes"},
                                     {"general.csv", "matrix"},
                                     {"general_csr.npz", "matrix"},
                                     {"general.octave", "matrices"},
                                     {"hammer.uff", "measured"}}) {
    EXPECT_EQ(program.json(info(sample))["kind"], kind);
  }
  const auto matrix = program.json(info("bar.pch:KAAX"));
  EXPECT_EQ(matrix["rows"], 3);
  EXPECT_EQ(matrix["entries"], 7);
  EXPECT_EQ(matrix["symmetry"], "symmetric");
}

TEST(Info, MeasuredValuesAreListedByCurve) {
  const auto facts = Program().json(info("measured.csv"));
  EXPECT_EQ(facts["kind"], "measured");
  ASSERT_EQ(facts["curves"].size(), 2);
  const auto& curve = facts["curves"][1];
  EXPECT_EQ(curve["label"], "Receptance (m/N)");
  EXPECT_EQ(curve["points"], 3);
  EXPECT_EQ(curve["lowest_hz"], 100);
  EXPECT_EQ(curve["highest_hz"], 1250.5);
  EXPECT_EQ(curve["hz"][1], 1000);
  EXPECT_EQ(curve["values"][1], 2.5e-9);
}

TEST(Info, OnlyATableWithFrequenciesHoldsMeasuredValues) {
  const Program program;
  program.write("face.txt", "Left face for the decay study\nrow\n1\n12\n");
  EXPECT_EQ(program.json("info face.txt")["kind"], "face");
  program.write("site.csv", "f,decay\nHz,dB/m\n100,9\n125,10\n");
  EXPECT_EQ(program.json("info site.csv")["kind"], "measured");
}

TEST(Info, ACaseIsLoadedButNotSolved) {
  const Program program;
  const auto facts = program.json(info("cell.toml"), 2);
  EXPECT_EQ(facts["unknowns"], 2);
  EXPECT_EQ(facts["rows_on_each_face"], 1);
  EXPECT_GT(facts["sweep_memory_bytes"], 0);
  EXPECT_EQ(facts["sweep_memory_bytes_per_rank"]["1"], facts["sweep_memory_bytes"]);
  EXPECT_LT(facts["sweep_memory_bytes_per_rank"]["2"], facts["sweep_memory_bytes"]);
  program.refuses(info("rail.toml"), "section.msh: cannot open");
}

}  // namespace
}  // namespace isotrope::test
