/// What all `eig` subcommands print.
#pragma once

#include <string>

#include "command.hpp"

namespace isotrope::program {

struct Heading {
  std::string kind;
  Index order = 0;
  std::string method;
};

Outcome spectrum_outcome(const Heading& heading, const Spectrum& spectrum);

/// Each pair's value and then its reciprocal, with the vectors in the same order. `checked` keeps the
/// residuals of vectors that were computed but not kept.
Spectrum listed(const ReciprocalSpectrum& spectrum, bool checked = false);

}  // namespace isotrope::program
