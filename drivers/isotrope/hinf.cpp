/// isotrope hinf-norm | hinf-design.
#include "isotrope/control/hinf.hpp"

#include <fmt/core.h>

#include "dense_command.hpp"
#include "isotrope/io/files.hpp"
#include "matrix_input.hpp"

namespace isotrope::program {
namespace {

class SystemCommand : public Command {
 protected:
  std::vector<Argument> arguments_with(std::vector<Argument> options) {
    options.insert(options.begin(), {{"A", &files_[0], "The state matrix, n × n"},
                                     {"B", &files_[1], "The input matrix, n × m"},
                                     {"C", &files_[2], "The output matrix, p × n"},
                                     {"D", &files_[3], "The feedthrough matrix, p × m"}});
    return options;
  }

  auto solving(Context& context, const auto& work) const {
    return solve_naming(context, {{"A", files_[0]}, {"B", files_[1]}, {"C", files_[2]}, {"D", files_[3]}},
                        work);
  }

  Outcome with_system(Context& context, const auto& solve) const {
    const auto visit = [&]<class Scalar>(const std::vector<Matrix<Scalar>>& m) {
      return solve(StateSpace<Scalar>{m[0], m[1], m[2], m[3]});
    };
    return std::visit(visit, read_matrices(context, files_));
  }

 private:
  std::vector<std::string> files_{4};
};

class Norm : public SystemCommand {
 public:
  std::vector<Argument> arguments() override {
    return arguments_with(
        {{"--tolerance X", &options_.tolerance, "The relative accuracy of the norm"},
         {"--allow-unstable", &options_.allow_unstable, "Give the L∞ norm of an unstable system"},
         {"--discrete", &options_.discrete,
          "The system is in discrete time, and the peak in radians a step"}});
  }

  Outcome run(Context& context) override {
    return with_system(context, [&](const auto& system) {
      const HinfNorm result = solving(context, [&] { return hinf_norm(system, options_); });
      return Outcome{
          Status(result),
          {{"norm", result.norm}, {"peak", finite_or_null(result.peak)}, {"levels", result.levels}},
          fmt::format("norm {:.12g} at {:.10g} {}\n", result.norm, result.peak,
                      options_.discrete ? "radians a step" : "rad/s")};
    });
  }

 private:
  HinfNormOptions options_;
};

class Design : public SystemCommand {
 public:
  std::vector<Argument> arguments() override {
    return arguments_with(
        {{"--controls M", &controls_, "The last so many inputs are the controls", {}, true},
         {"--measurements P", &measurements_, "The last so many outputs are the measurements", {}, true},
         {"--gamma G", &options_.gamma, "The level to meet. By default 0.1% above the optimum"},
         {"--tolerance X", &options_.tolerance, "The relative accuracy of the optimal level"},
         output_argument(Output::folder, "-o,--output DIR", folder_,
                         "The folder for the controller's A.mtx, B.mtx, C.mtx and D.mtx", true)});
  }

  Outcome run(Context& context) override {
    options_.controls = controls_;
    options_.measurements = measurements_;
    return with_system(context, [&](const auto& plant) {
      const auto design = solving(context, [&] { return hinf_design(plant, options_); });
      const auto& k = design.controller;
      context.writing([&] {
        make_folder(folder_);
        for (const auto& [matrix, name] : {std::pair(&k.a, 'A'), {&k.b, 'B'}, {&k.c, 'C'}, {&k.d, 'D'}})
          write_matrix(fmt::format("{}/{}.mtx", folder_, name), *matrix);
      });
      return Outcome{
          Status(design),
          {{"optimal_gamma", design.optimal_gamma},
           {"gamma", design.gamma},
           {"closed_loop_norm", design.closed_loop_norm},
           {"order", k.a.rows()},
           {"levels", design.levels},
           {"regularization", design.regularization}},
          fmt::format(
              "optimal γ {:.11g}\ncontroller of order {} for γ = {:.11g} in {}\nclosed-loop norm {:.11g}\n",
              design.optimal_gamma, k.a.rows(), design.gamma, folder_, design.closed_loop_norm)};
    });
  }

 private:
  int controls_ = 0;
  int measurements_ = 0;
  std::string folder_;
  HinfDesignOptions options_;
};

const Registration<Norm> norm_command("hinf-norm", "The H∞ norm of a system, and the frequency of its peak");
const Registration<Design> design_command("hinf-design", "The optimal H∞ level and the central controller");

}  // namespace
}  // namespace isotrope::program
