#include "io/matrices/matrix_summary.hpp"

#include <array>
#include <cmath>

#include "core/random.hpp"

namespace isotrope {
namespace {

/// Relative to the Frobenius norm. FE packages print 13 to 16 digits.
constexpr double symmetry_tolerance = 3e-12;

struct Structure {
  bool symmetric = true;
  bool skew = true;
};

/// A randomised test of the real or the imaginary part A: for random u and v, uᵀAv ∓ vᵀAu = uᵀ(A ∓ Aᵀ)v is
/// about as large as ‖A ∓ Aᵀ‖. It is a sum over the entries, so none has to meet its mirror image.
Structure probe_part(const Entries& entries, const std::vector<double>& values, const Comm& comm) {
  // The diagonal is left out of the test for symmetry, since marks of 1e36 on it would hide all else.
  std::array<long double, 4> sums{};
  auto& [difference, sum, off_diagonal, all] = sums;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Row i = entries.row[k];
    const Row j = entries.column[k];
    const long double value = values[k];
    const double forward = random_at(0, i) * random_at(1, j);
    const double backward = random_at(0, j) * random_at(1, i);
    difference += value * (forward - backward);
    sum += value * (forward + backward);
    off_diagonal += i == j ? 0 : value * value;
    all += value * value;
  }
  const auto parts = comm.gather_all(std::vector(sums.begin(), sums.end()));
  sums = {};
  for (std::size_t k = 0; k < parts.size(); ++k) sums.at(k % sums.size()) += parts[k];
  return {std::abs(difference) <= symmetry_tolerance * std::sqrt(off_diagonal),
          std::abs(sum) <= symmetry_tolerance * std::sqrt(all)};
}

}  // namespace

std::string find_symmetry(const Entries& entries, const Comm& comm) {
  if (entries.rows != entries.columns) return "general";
  if (entries.symmetric) return "symmetric";
  const Structure real = probe_part(entries, entries.real, comm);
  const Structure imaginary = probe_part(entries, entries.imaginary, comm);
  if (real.symmetric && imaginary.symmetric) return "symmetric";
  if (real.skew && imaginary.skew) return "skew-symmetric";
  return real.symmetric && imaginary.skew ? "hermitian" : "general";
}

std::int64_t count_entries(const Entries& entries, const Comm& comm) {
  std::size_t count = entries.row.size();
  for (std::size_t k = 0; entries.symmetric && k < entries.row.size(); ++k) {
    if (entries.row[k] != entries.column[k]) ++count;
  }
  return static_cast<std::int64_t>(comm.sum(static_cast<double>(count)));
}

}  // namespace isotrope
