/// isotrope export.
#include "isotrope/study/export.hpp"

#include <fmt/core.h>

#include "command.hpp"

namespace isotrope::program {
namespace {

class Export final : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {{"CASE", &case_, "A case file with a [rail]"},
            output_argument(Output::folder, "-o,--output DIR", folder_,
                            "The folder for case.toml and its matrices", true),
            {"--hz F", &hz_,
             "The one frequency that the matrices are for, if a value of the case varies with it"}};
  }

  Outcome run(Context& context) override {
    const Cell cell = context.reading([&] { return Cell::read(case_); });
    const WrittenFiles written = context.solving([&] { return export_cell(cell, folder_, hz_); });
    Outcome outcome{written};
    for (const auto& file : written.files) {
      outcome.json["files"].push_back(file.string());
      outcome.text += fmt::format("Writing {}\n", file.string());
    }
    outcome.json["case"] = written.files.back().string();
    return outcome;
  }

 private:
  std::string case_, folder_;
  std::optional<double> hz_;
};

const Registration<Export> export_command("export",
                                          "Write a track's matrices as a [cell] case, for other programs");

}  // namespace
}  // namespace isotrope::program
