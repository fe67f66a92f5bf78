/// Options that several sparse subcommands share, from their words to their values.
#pragma once

#include <charconv>

#include <fmt/core.h>

#include "command.hpp"
#include "isotrope/core/errors.hpp"
#include "isotrope/sparse/solver.hpp"

namespace isotrope::program {

class SolverChoice {
 public:
  Argument argument() {
    return {"--solver",
            &name_,
            "The sparse factorisation. UMFPACK runs on one rank",
            {"auto", "umfpack", "mumps"}};
  }
  [[nodiscard]] SparseSolver value() const {
    return name_ == "umfpack" ? SparseSolver::umfpack
           : name_ == "mumps" ? SparseSolver::mumps
                              : SparseSolver::automatic;
  }

 private:
  std::string name_ = "auto";
};

/// Finite numbers with commas between them. `option` is what a message calls them.
inline std::vector<double> numbers(std::string_view text, std::string_view option) {
  std::vector<double> values;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(',', start), text.size());
    std::string_view word = text.substr(start, end - start);
    word.remove_prefix(std::min(word.find_first_not_of(" +"), word.size()));
    const auto [rest, error] = std::from_chars(word.begin(), word.end(), values.emplace_back());
    if (error != std::errc() || rest != word.end() || !std::isfinite(values.back())) {
      throw InputError(fmt::format("{}: '{}' is not a number", option, word));
    }
    start = end + 1;
  }
  return values;
}

/// The value of --near, if it was given.
inline std::optional<Complex> shift_from(const std::string& text) {
  if (text.empty()) return {};
  const auto parts = numbers(text, "--near");
  if (parts.size() > 2) throw InputError("--near takes RE,IM, as in --near 0.6,0.5");
  return Complex(parts[0], parts.size() == 2 ? parts[1] : 0);
}

}  // namespace isotrope::program
