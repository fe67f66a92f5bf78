#include "support/program.hpp"

namespace isotrope::test {
namespace {

TEST(Libraries, ExportTheirPublicApiAndNothingElse) {
  const Folder folder;
  const std::string command =
      fmt::format("cd '{}' && '{}' -DC --defined-only libisotrope.so libisotrope_dense.so >'{}'",
                  ISOTROPE_LIBRARIES, ISOTROPE_NM, (folder.path() / "symbols").string());
  ASSERT_EQ(std::system(command.c_str()), 0);
  const std::string symbols = folder.read("symbols");
  for (const char* name :
       {"Analysis::sweep(", "Cell::read(", "read_sparse(", "hamiltonian_schur(", "InputError"})
    EXPECT_THAT(symbols, testing::HasSubstr(std::string("isotrope::") + name));
  for (const char* name :
       {"isotrope::Entries", "isotrope::Comm", "isotrope::Model", "Analysis::State", "CellSource",
        "periodic_schur", " T Eigen::", " W Eigen::", "Teuchos::", "nlohmann"})
    EXPECT_EQ(symbols.find(name), std::string::npos) << name;
}

}  // namespace
}  // namespace isotrope::test
