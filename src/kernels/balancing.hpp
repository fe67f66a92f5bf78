/// The scaling by powers of 2 that every solver starts with, so that none depends on the units of its input.
///
/// A problem is some matrices, each between two spaces of coordinates. A coordinate has a binary exponent,
/// and spaces that share or negate exponents keep a structure: one space on both sides is a congruence, a
/// space and its inverse are a similarity, and (d, 1/d) is symplectic. Each matrix also has an overall size.
///
/// 1. Least squares bring the logarithms of the nonzero entries as near to 0 as they can be (Curtis and Reid
///    1972, Ward 1981). The scaled matrices are then the same whatever units they came in.
/// 2. Tiny entries sway that fit, though it is the large ones that set the rounding errors. So the sums of
///    squares in the rows and columns are then evened out (Ruiz 2001; Lemonnier and Van Dooren 2006). Their
///    targets are the sums of a positive matrix with the same pattern, so a solution exists also for
///    triangular and singular matrices.
///
/// A problem that is balanced as it comes is left alone, since scaling can also do harm (Watkins 2006).
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/entries.hpp"
#include "core/scalars.hpp"

namespace isotrope {

/// The diagonal matrix with the entries 2^exponent.
using Exponents = Eigen::VectorXi;

class Balancing {
 public:
  /// For each coordinate 2v if its exponent is the unknown v, and 2v + 1 if it is the negative.
  using Space = std::vector<int>;
  /// The overall size of a matrix. Those with one `unknown` keep their ratio, after a factor 2^weight.
  struct Size {
    int unknown = 0;
    int weight = 0;
  };
  /// Adds up in place, over all who hold a share of the entries.
  using Sum = std::function<void(std::span<double>)>;

  explicit Balancing(Sum sum = {}) : sum_(std::move(sum)) {}

  /// n coordinates with exponents of their own.
  Space space(Index n);
  static Space inverse(Space space);
  static Space joined(Space first, const Space& second);
  /// 2n coordinates, scaled by (d, 1/d).
  Space symplectic_space(Index n);
  Size size() { return {unknowns_++}; }

  /// The entries must be finite.
  template <class Scalar>
  void add(ConstView<Scalar> a, const Space& rows, const Space& columns, Size size);
  /// A square matrix, scaled by a congruence.
  void add(const Entries& a, const Space& space, Size size);

  /// Finds the exponents, and returns false if all are 0. A solver that scales moderately uneven input by
  /// itself says `only_if_far`, and spares the work for such input.
  bool solve(bool only_if_far = false);

  [[nodiscard]] Exponents exponents(const Space& space) const;
  /// The factor that brings the scaled matrix to size 1.
  [[nodiscard]] int exponent(Size size) const;

 private:
  struct Entry {
    int row;
    int column;
    float logarithm;
  };
  struct Term {
    int size;
    /// The rows and then the columns.
    Space lines;
    std::vector<Entry> entries = {};
  };

  void add_up(RealVector& parts) const;
  [[nodiscard]] RealVector normal_product(const RealVector& x, double logarithms) const;
  void fit_logarithms(const RealVector& counts, double entries);
  [[nodiscard]] RealVector count_and_set_targets();
  [[nodiscard]] std::vector<RealVector> squares() const;
  [[nodiscard]] double unevenness(const std::vector<RealVector>& sums) const;
  double even_out(const std::vector<RealVector>& sums);
  [[nodiscard]] double log_norms() const;

  Sum sum_;
  int unknowns_ = 0;
  std::vector<Term> terms_;
  /// For each unknown and for its negative, the sum of squares that its lines should have.
  RealVector targets_;
  RealVector x_;
};

/// 2^shift·diag(2^rows)·A·diag(2^columns).
template <class Scalar>
Matrix<Scalar> rescaled(const Exponents& rows, Matrix<Scalar> a, const Exponents& columns, int shift = 0);
/// The same for a congruence.
void rescale(Entries& a, const Exponents& exponents, int shift);
/// About log₂ of the largest entry after that congruence, or −∞.
double largest_logarithm(const Entries& a, const Exponents& exponents);

/// Scales like `rescaled`, with the shift that brings the largest entry to about 1. Returns its negative.
template <class Scalar>
int equilibrate(const Exponents& rows, Matrix<Scalar>& a, const Exponents& columns);

/// The same for two matrices that keep their ratio.
template <class Scalar>
int equilibrate_together(const Exponents& rows, Matrix<Scalar>& a, Matrix<Scalar>& b,
                         const Exponents& columns);

/// diag(2^rows)·X with columns of norm 1, however large the exponents are.
template <class Scalar>
Matrix<Scalar> unit_columns(const Exponents& rows, Matrix<Scalar> x);

/// A square matrix with its rows and columns balanced freely, on its own: what a decision on its rank needs.
template <class Scalar>
Matrix<Scalar> balanced_alone(Matrix<Scalar> a);

}  // namespace isotrope
