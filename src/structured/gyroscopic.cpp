/// The skew-Hamiltonian/Hamiltonian pencil [0 −K; M 0] − λ[M G; 0 M] of Mehrmann and Watkins (2001) has the
/// eigenvalues of the gyroscopic problem, and the eigenvectors (λx, x).
#include "isotrope/structured/gyroscopic.hpp"

#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "isotrope/structured/pencils.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {

namespace {

Spectrum by_pencil(const RealMatrix& m, const RealMatrix& g, const RealMatrix& k, bool vectors) {
  const Index n = m.rows();
  if (Lu<double>(m).singular()) throw SolveError("M is singular, which only the search near a shift allows");
  // The unit of λ that makes M and K equally large, as a power of 2.
  const RealVector norms{{m.stableNorm(), g.stableNorm(), k.stableNorm()}};
  const double unit = norms(2) > 0 ? std::ldexp(1.0, (std::ilogb(norms(2)) - std::ilogb(norms(0))) / 2) : 1;
  RealMatrix s = RealMatrix::Zero(2 * n, 2 * n);
  RealMatrix h = s;
  s.topLeftCorner(n, n) = s.bottomRightCorner(n, n) = h.bottomLeftCorner(n, n) = m;
  s.topRightCorner(n, n) = g / unit;
  h.topRightCorner(n, n) = -k / unit / unit;
  Spectrum spectrum = shh_eigenvalues(s, h, {.vectors = vectors});
  for (Index j = 0; j < std::ssize(spectrum.values); ++j) {
    const bool large = std::abs(spectrum.values[j]) > 1;
    const Complex lambda = spectrum.values[j] *= unit;
    if (!vectors) continue;
    const ComplexVector x = spectrum.vectors.col(j).segment(large ? 0 : n, n).normalized();
    spectrum.vectors.col(j).head(n) = x;
    const double size = (std::abs(lambda) * norms(0) + norms(1)) * std::abs(lambda) + norms(2);
    spectrum.residuals[j] = size > 0 ? ((lambda * (m * x) + g * x) * lambda + k * x).stableNorm() / size : 0;
  }
  if (vectors) spectrum.vectors.conservativeResize(n, Eigen::NoChange);
  return spectrum;
}

}  // namespace

Spectrum gyroscopic_eigenvalues(ConstRealView m, ConstRealView g, ConstRealView k,
                                const SpectrumOptions& options) {
  require_same_size(m, "M", g, "G");
  require_same_size(m, "M", k, "K");
  const RealMatrix mass = require_structure(m, Structure::symmetric, "M", options.structure_tolerance);
  const RealMatrix coupling =
      require_structure(g, Structure::skew_symmetric, "G", options.structure_tolerance);
  const RealMatrix stiffness = require_structure(k, Structure::symmetric, "K", options.structure_tolerance);
  return m.size() == 0 ? Spectrum() : by_pencil(mass, coupling, stiffness, options.vectors);
}

}  // namespace isotrope
