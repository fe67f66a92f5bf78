#include "isotrope/study/output_folder.hpp"

#include <gmock/gmock.h>

#include "support/folder.hpp"
#include "support/springs.hpp"

namespace isotrope::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class SharedFolder : public testing::Test, public Folder {
 protected:
  /// As one command would: a sweep of so many pairs, a response, or both.
  WrittenFiles command(double k, int pairs, bool with_response) const {
    const Cell cell = Springs{.k = k}.cell();
    const OutputFolder folder(path(), cell);
    Analysis analysis(cell);
    Results results;
    if (pairs > 0) results.sweeps.push_back({analysis.sweep({50, 80}, {.pairs = pairs})});
    if (with_response)
      results.responses.push_back({analysis.response({50, 80}, {.force = Receiver{.row = 4}})});
    return folder.write(analysis, results);
  }

  const std::string waves = "id=\"dispersion\"";
  const std::string response = "id=\"receptance\"";
};

TEST_F(SharedFolder, EachKindKeepsTheOthersPartOfTheReport) {
  command(1e6, 2, true);
  const std::string both = read("report.html");
  ASSERT_THAT(both, testing::AllOf(HasSubstr(waves), HasSubstr(response)));
  EXPECT_THAT(command(1e6, 2, false).warnings, testing::IsEmpty());
  EXPECT_EQ(read("report.html"), both);
  EXPECT_THAT(command(1e6, 0, true).warnings, testing::IsEmpty());
  EXPECT_EQ(read("report.html"), both);
}

TEST_F(SharedFolder, AnotherModelsPartIsNeitherShownNorLost) {
  command(1e6, 0, true);
  const std::string first = read("report.html");
  EXPECT_THAT(command(2e6, 2, false).warnings, testing::ElementsAre(HasSubstr("report.previous.html")));
  EXPECT_THAT(command(3e6, 2, false).warnings, testing::IsEmpty());
  EXPECT_THAT(read("report.html"), Not(HasSubstr(response)));
  EXPECT_EQ(read("report.previous.html"), first);
}

TEST_F(SharedFolder, TheWavesOfAResponseDoNotCostThoseOfASweep) {
  command(1e6, 3, false);
  const std::string table = read("waves.csv");
  EXPECT_THAT(command(2e6, 1, true).warnings, testing::ElementsAre(HasSubstr("waves.previous.csv")));
  EXPECT_THAT(command(3e6, 1, true).warnings, testing::IsEmpty());
  EXPECT_EQ(read("waves.previous.csv"), table);
}

TEST_F(SharedFolder, AFileThatFailsCostsNoOtherAndASecondRunIsRefused) {
  create_directory(path() / "waves.csv");
  const WrittenFiles written = command(1e6, 2, false);
  EXPECT_FALSE(written.converged);
  EXPECT_THAT(written.files, testing::Contains(path() / "report.html"));
  const OutputFolder first(path(), Springs().cell());
  EXPECT_THROW(command(1e6, 2, false), InputError);
}

}  // namespace
}  // namespace isotrope::test
