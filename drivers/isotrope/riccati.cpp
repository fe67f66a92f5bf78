/// isotrope care | dare | lqr.

#include "isotrope/control/riccati.hpp"

#include <fmt/core.h>

#include "dense_command.hpp"
#include "matrix_input.hpp"

namespace isotrope::program {
namespace {

template <class Scalar>
Outcome regulator_outcome(const Regulator<Scalar>& regulator) {
  std::string text = fmt::format("relative residual {:.1e}\nclosed-loop poles:\n", regulator.residual);
  for (const Complex pole : regulator.poles) {
    text += fmt::format("{:24.16e} {:24.16e}\n", pole.real(), pole.imag());
  }
  return {Status(regulator),
          {{"states", regulator.feedback.cols()},
           {"inputs", regulator.feedback.rows()},
           {"residual", regulator.residual},
           {"poles", to_json(regulator.poles)}},
          text};
}

enum class Goal { care, dare, lqr };

class LinearQuadratic : public Command {
 public:
  explicit LinearQuadratic(Goal goal) : goal_(goal) {}

  auto solving(Context& context, const auto& work) const {
    return solve_naming(context,
                        {{"A", files_[0]},
                         {"B", files_[1]},
                         {"Q", files_[2]},
                         {"R", files_[3]},
                         {"S", files_[4]},
                         {"E", files_[5]}},
                        work);
  }

  std::vector<Argument> arguments() override {
    std::vector<Argument> all = {
        {"A", &files_[0], "The state matrix, n × n"},
        {"B", &files_[1], "The input matrix, n × m"},
        {"Q", &files_[2], "The weight of the state, Hermitian"},
        {"R", &files_[3], "The weight of the input, Hermitian"},
        {"--cross S", &files_[4], "The cross weight S, n × m"},
        {"--descriptor E", &files_[5], "The matrix E on the left side of the state equation"},
        output_argument(Output::file, "-o,--output FILE", output_,
                        goal_ == Goal::lqr ? "The file for F" : "The file for X", true),
        tolerance_argument(options_.structure_tolerance)};
    if (goal_ != Goal::lqr)
      all.push_back(output_argument(Output::file, "--feedback FILE", feedback_,
                                    "Also write F of u = −Fx to this file"));
    return all;
  }

  Outcome run(Context& context) override {
    const auto solve = [&]<class Scalar>(const std::vector<Matrix<Scalar>>& m) {
      const LqProblem<Scalar> problem{m[0], m[1], m[2], m[3], m[4], m[5]};
      if (goal_ != Goal::lqr) return riccati(context, problem);
      const auto regulator = solving(context, [&] { return lqr(problem, options_); });
      write_result(context, output_, regulator.feedback);
      return regulator_outcome(regulator);
    };
    return std::visit(solve, read_matrices(context, files_));
  }

 private:
  template <class Scalar>
  Outcome riccati(Context& context, const LqProblem<Scalar>& problem) const {
    const auto solution = solving(
        context, [&] { return goal_ == Goal::care ? care(problem, options_) : dare(problem, options_); });
    write_result(context, output_, solution.x);
    write_result(context, feedback_, solution.feedback);
    Outcome outcome = regulator_outcome(solution);
    outcome.json.update({{"condition", finite_or_null(solution.condition)},
                         {"newton_steps", solution.newton_steps},
                         {"limiting", solution.limiting}});
    outcome.text.insert(
        0, fmt::format("X of order {} in {}: condition {:.1e}, {} Newton steps, ", solution.x.rows(), output_,
                       solution.condition, solution.newton_steps));
    return outcome;
  }

  Goal goal_;
  std::vector<std::string> files_{6};
  std::string output_;
  std::string feedback_;
  LqOptions options_;
};

const Registration<LinearQuadratic> continuous_command(
    "care", "The stabilising solution of a continuous-time Riccati equation", Goal::care);
const Registration<LinearQuadratic> discrete_command(
    "dare", "The stabilising solution of a discrete-time Riccati equation", Goal::dare);
const Registration<LinearQuadratic> regulator_command("lqr",
                                                      "The optimal feedback u = −Fx; E and R may be singular",
                                                      Goal::lqr);
}  // namespace
}  // namespace isotrope::program
