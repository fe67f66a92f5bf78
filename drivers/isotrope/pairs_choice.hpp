/// The options of `eig … --pairs N`, which all the Krylov solvers share.
#pragma once

#include "choices.hpp"
#include "dense_command.hpp"
#include "isotrope/krylov/sparse.hpp"
#include "matrix_input.hpp"

namespace isotrope::program {

class PairsChoice {
 public:
  /// `own`, and then these options.
  std::vector<Argument> after(std::vector<Argument> own, std::string pairs_help, std::string near_help) {
    own.insert(own.end(),
               {{"--pairs N", &pairs_, std::move(pairs_help)},
                {"--near RE,IM", &near_, std::move(near_help)},
                solver_.argument(),
                refine_argument(no_refine_),
                {"--max-restarts N", &options_.max_restarts, "The most implicit restarts"},
                {"--tolerance X", &options_.tolerance,
                 "With --pairs: the residual up to which a pair has converged"},
                {"--start FILE", &start_,
                 "With --pairs: guesses at the vectors, as an earlier --vectors wrote them"},
                {"--monitor", &monitor_, "With --pairs: report the Arnoldi steps on standard error"}});
    return own;
  }
  /// The same for SHIRA.
  std::vector<Argument> after(std::vector<Argument> own) {
    own.push_back({"--method", &method_, "The method for --pairs", {"shira"}});
    return after(std::move(own), "Only so many pairs, by SHIRA: those nearest the shift. By default, all",
                 "With --pairs: the shift, from which pairs are measured in λ². By default 0");
  }

  [[nodiscard]] bool given() const { return pairs_.has_value(); }
  [[nodiscard]] bool refine() const { return !no_refine_; }
  [[nodiscard]] bool distributed() const { return given() && solver_.value() != SparseSolver::umfpack; }

  void require_pairs_for_shift() const {
    if (!given() && !near_.empty()) throw InputError("--near needs --pairs N");
    if (!given() && !method_.empty()) throw InputError("--method needs --pairs N");
  }

  /// Collective. Without `arnoldi`, it leaves out what only the isotropic Arnoldi process takes.
  PairsOptions options(Context& context, double structure_tolerance, bool arnoldi = true) const {
    PairsOptions all = arnoldi ? options_ : PairsOptions();
    all.pairs = pairs_.value_or(0);
    all.near = shift_from(near_);
    all.solver = solver_.value();
    all.refine = refine();
    all.structure_tolerance = structure_tolerance;
    if (arnoldi && !start_.empty()) all.start = start_vector(context);
    if (arnoldi && monitor_) {
      all.monitor = [](const PairsProgress& progress) {
        log_text(fmt::format("step {}: {} restarts, {} Ritz values converged\n", progress.steps,
                             progress.restarts, progress.converged));
      };
    }
    return all;
  }

  /// Warns of each option that was given to a method other than the isotropic Arnoldi process.
  void warn_without_arnoldi(Status& status, std::string_view where) const {
    const PairsOptions defaults;
    warn_if_unused(status, !given() && solver_.value() != SparseSolver::automatic, "--solver",
                   "without --pairs");
    for (const auto& [unused, option] :
         {std::pair(options_.max_restarts != defaults.max_restarts, "--max-restarts"),
          {options_.tolerance != defaults.tolerance, "--tolerance"},
          {!start_.empty(), "--start"},
          {monitor_, "--monitor"}})
      warn_if_unused(status, unused, option, where);
  }
  /// The same beside SHIRA, whose dense counterparts refine nothing.
  void warn_without_pairs(Status& status) const {
    if (given()) return;
    warn_if_unused(status, no_refine_, "--no-refine", "without --pairs");
    warn_without_arnoldi(status, "without --pairs");
  }

 private:
  /// On the root, the sum of the file's columns. Their weights differ, so that those of a pair do not cancel.
  [[nodiscard]] ComplexVector start_vector(Context& context) const {
    ComplexVector sum;
    context.on_root([&] {
      const ComplexMatrix x = read_complex_matrices(context, {start_})[0];
      if (x.size() == 0) throw InputError(start_ + " holds no vector");
      sum.setZero(x.rows());
      for (Index j = 0; j < x.cols(); ++j) sum += std::polar(1.0, static_cast<double>(j)) * x.col(j);
    });
    return sum;
  }

  std::optional<int> pairs_;
  std::string near_, method_, start_;
  bool no_refine_ = false;
  bool monitor_ = false;
  SolverChoice solver_;
  PairsOptions options_;
};

}  // namespace isotrope::program
