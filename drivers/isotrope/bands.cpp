/// isotrope bands.
#include "case_command.hpp"

namespace isotrope::program {
namespace {

class Bands final : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {{"CASE", &case_, "The case file"}, check_mesh_argument(check_mesh_)};
  }
  [[nodiscard]] bool distributed() const override { return true; }

  Outcome run(Context& context) override {
    const Cell cell = context.reading([&] { return Cell::read(case_, context.comm); });
    const auto range = std::ranges::minmax(cell.hz());
    const std::optional<Cell> refined = check_mesh_ ? std::optional(cell.refined()) : std::nullopt;
    BandEdges edges;
    timed(context,
          [&]() -> Effort { return edges = Analysis(cell, context.comm).band_edges(range.min, range.max); });
    Outcome outcome;
    add_run(outcome, edges, edges, {});
    outcome.json["in_phase_hz"] = edges.in_phase_hz;
    outcome.json["out_of_phase_hz"] = edges.out_of_phase_hz;
    outcome.text += fmt::format("{:>20} {:>26}\n", "in phase, λ = 1 (Hz)", "out of phase, λ = −1 (Hz)");
    for (std::size_t i = 0; i < std::max(edges.in_phase_hz.size(), edges.out_of_phase_hz.size()); ++i) {
      const auto entry = [&](const std::vector<double>& hz) {
        return i < hz.size() ? fmt::format("{:.3f}", hz[i]) : "";
      };
      outcome.text += fmt::format("{:>20} {:>26}\n", entry(edges.in_phase_hz), entry(edges.out_of_phase_hz));
    }
    const auto compare = [&] {
      return mesh_check(edges, Analysis(refined.value(), context.comm).band_edges(range.min, range.max));
    };
    if (refined) add_mesh_check(outcome, context.solving([&] { return guarded_check(compare); }));
    return outcome;
  }

 private:
  std::string case_;
  bool check_mesh_ = false;
};

const Registration<Bands> bands_command("bands",
                                        "The band edges: undamped frequencies with λ = 1 and λ = −1");

}  // namespace
}  // namespace isotrope::program
