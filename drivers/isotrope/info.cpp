/// isotrope info: what a file or a case holds.
#include "isotrope/study/info.hpp"

#include "command.hpp"

namespace isotrope::program {
namespace {

class Info : public Command {
  std::vector<Argument> arguments() override {
    return {
        {"FILE", &file_, "A case, a matrix, a mesh, measured values, or a list of nodes, unknowns or rows"}};
  }
  [[nodiscard]] bool distributed() const override { return true; }
  Outcome run(Context& context) override {
    const FileInfo info = context.reading([&] { return file_info(file_, context.comm); });
    return {Status(info), Json::parse(info.json), info.text};
  }

  std::string file_;
};

const Registration<Info> info_command("info", "Say what a file or a case holds, without solving it");

}  // namespace
}  // namespace isotrope::program
