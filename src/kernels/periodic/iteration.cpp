/// The periodic QZ iteration: single or double shifts for small blocks, and for large ones multishift sweeps
/// with aggressive early deflation (Braman, Byers and Mathias, 2002; Kressner, 2005).
#include <optional>

#include <fmt/core.h>

#include "isotrope/core/errors.hpp"
#include "isotrope/core/interruption.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/periodic/swap.hpp"
#include "kernels/periodic/sweeps.hpp"

namespace isotrope {
namespace periodic {
namespace {

/// When an entry counts as zero.
struct Thresholds {
  double relative = 0;
  /// Of the whole factors, also while a window of them is solved.
  std::vector<double> norms;
  /// The exponent, after orientation, of the factors that the caller inverts.
  int denominator = -1;
};

/// Whether H(p, p − 1) is a rounding error beside its neighbours, or at most `floor`.
template <class Scalar>
bool negligible_subdiagonal(const Matrix<Scalar>& h, Index p, double floor) {
  double beside = magnitude(h(p - 1, p - 1)) + magnitude(h(p, p));
  if (beside == 0)
    beside = (p > 1 ? magnitude(h(p - 1, p - 2)) : 0) + (p + 1 < h.rows() ? magnitude(h(p + 1, p)) : 0);
  return magnitude(h(p, p - 1)) <= std::max({epsilon * beside, floor, std::numeric_limits<double>::min()});
}

/// The unreduced block of H that ends before `end`. Sets the subdiagonal entry above it to zero.
template <class Scalar>
Range last_unreduced_block(Matrix<Scalar>& h, Index end, double floor = 0) {
  Index begin = end - 1;
  while (begin > 0 && !negligible_subdiagonal(h, begin, floor)) --begin;
  if (begin > 0) h(begin, begin - 1) = 0;
  return {begin, end};
}

/// Up to `shifts` of the finite eigenvalues before `end`, in bulges. The first ones are the best converged.
std::vector<Bulge> bulges_from(const ProductEigenvalues& values, Index end, Index shifts, bool real) {
  std::vector<Bulge> bulges;
  std::optional<Scaled> single;
  for (Index p = 0; p < end && std::ssize(bulges) * (real ? 2 : 1) < shifts; ++p) {
    if (values[p].kind != ProductEigenvalue::Kind::finite) continue;
    const Scaled& value = values[p].scaled;
    if (!real) {
      bulges.push_back({value});
    } else if (!is_real(value)) {
      bulges.push_back({value, value.conjugated(), 2});
      ++p;
    } else if (single) {
      bulges.push_back({value, *std::exchange(single, std::nullopt), 2});
    } else {
      single = value;
    }
  }
  return bulges;
}

template <class Scalar>
class Iteration {
 public:
  Iteration(Product<Scalar>& product, const Thresholds& thresholds, bool whole_form)
      : cycle_(product), thresholds_(thresholds), whole_form_(whole_form) {}

  void run() {
    Range previous;
    for (Index end = cycle_.h().rows(); end > 0;) {
      Interruptible::poll();
      // A block that resists may split at the level of the whole factor, which is still backward stable.
      const Range block =
          last_unreduced_block(cycle_.h(), end, stalled_ > strict_steps ? epsilon * thresholds_.norms[0] : 0);
      stalled_ = block.begin == previous.begin && block.end == previous.end ? stalled_ + 1 : 0;
      previous = block;
      if (stalled_ > patience)
        throw SolveError(fmt::format("the periodic QZ iteration did not converge in rows {} to {}",
                                     block.begin + 1, block.end));
      if (step(block)) end = block.begin;
    }
    cycle_.flush();
  }

 private:
  static constexpr bool real = !is_complex<Scalar>;
  /// Steps without any deflation. A Jordan block, the slowest case, takes some dozens.
  static constexpr int patience = 600;
  /// For so many of them, a subdiagonal entry must be negligible beside its neighbours.
  static constexpr int strict_steps = 20;

  /// From this order on, early deflation pays. For real eigenvalues alone, a plain sweep is the cheapest.
  [[nodiscard]] Index large_block() const { return real && !whole_form_ ? 160 : 75; }

  /// Returns true if the block is finished.
  bool step(Range block) {
    if (block.size() == 1) {
      settle(block.begin);
      return true;
    }
    if (deflate_a_zero(block) || split_singular_pair(block)) return false;
    if (real && block.size() == 2 && !is_real(Corner(cycle_.product(), block.begin).eigenvalues(real)[0]))
      return true;
    // Every fifth step without deflation is exceptional: in turn a zero shift and an arbitrary one.
    const bool exceptional = stalled_ > 0 && stalled_ % 5 == 0;
    if (block.size() >= large_block() && !exceptional)
      multishift_step(block);
    else
      single_step(block);
    return false;
  }

  /// Puts the block into the window, which is kept as long as it is not much too wide.
  void cover(Range block) {
    constexpr Index slack = 12;
    const Range window = cycle_.window();
    if (!whole_form_)
      cycle_.confine(block);
    else if (block.begin < window.begin || block.end > window.end || window.size() > block.size() + slack)
      cycle_.focus(block);
  }

  [[nodiscard]] bool in_denominator(std::size_t i) const {
    return cycle_.product().factors[i].exponent == thresholds_.denominator;
  }

  /// Sets negligible diagonal entries of the inverted factors to 0, which makes the eigenvalue infinite. Only
  /// then are those of the other factors tested, which make it 0/0.
  void settle(Index p) {
    const auto drop = [&](bool denominator) {
      bool any = false;
      for (std::size_t i = 0; i < cycle_.period(); ++i) {
        Scalar& entry = cycle_.factor(i)(p, p);
        if (in_denominator(i) != denominator ||
            magnitude(entry) > thresholds_.relative * thresholds_.norms[i])
          continue;
        entry = 0;
        any = true;
      }
      return any;
    };
    if (drop(true)) drop(false);
  }

  /// Looks for a negligible diagonal entry in the triangular factors. In the numerator it is measured against
  /// its neighbours, so that a small eigenvalue survives.
  bool deflate_a_zero(Range block) {
    for (std::size_t i = 1; i < cycle_.period(); ++i) {
      Matrix<Scalar>& t = cycle_.factor(i);
      for (Index p = block.begin; p < block.end; ++p) {
        const double size = magnitude(t(p, p));
        if (size > thresholds_.relative * thresholds_.norms[i]) continue;
        const double beside =
            (p > block.begin ? magnitude(t(p - 1, p)) : 0) + (p + 1 < block.end ? magnitude(t(p, p + 1)) : 0);
        if (!in_denominator(i) && size > thresholds_.relative * beside) continue;
        t(p, p) = 0;
        cover(block);
        deflate_zero(cycle_, block, i, p);
        return true;
      }
    }
    return false;
  }

  /// If H itself is inverted, its rounding errors must not pass two infinite eigenvalues off as a complex
  /// pair.
  bool split_singular_pair(Range block) {
    if (!real || block.size() != 2 || !in_denominator(0)) return false;
    auto h = cycle_.h().template block<2, 2>(block.begin, block.begin);
    const Index larger = h.col(0).cwiseAbs().sum() > h.col(1).cwiseAbs().sum() ? 0 : 1;
    const auto g = zeroing_second(h(0, larger), h(1, larger));
    Scalar upper = h(0, 1 - larger);
    Scalar lower = h(1, 1 - larger);
    g.apply(upper, lower);
    if (magnitude(lower) > thresholds_.relative * thresholds_.norms[0]) return false;
    cover(block);
    cycle_.turn(block.begin, g, block);
    h.row(1).setZero();
    return true;
  }

  [[nodiscard]] Bulge next_bulge(Range block) const {
    const Corner corner(cycle_.product(), block.end - 2);
    const bool pair = real && block.size() > 2;
    if (stalled_ > 0 && stalled_ % 10 == 0) {
      // An exceptional shift, different each time, breaks a symmetry such as that of a cyclic permutation.
      const Complex offset = std::polar(1.5, 0.1 * stalled_);
      const Scaled shift = corner.last + corner.m21 * (real && !pair ? offset.real() : offset);
      return {shift, shift.conjugated(), pair ? 2 : 1};
    }
    const auto [large, small] = corner.eigenvalues(real);
    if (pair && !is_real(large)) return {large, small, 2};
    const Scaled nearer = (large - corner.last).log2() < (small - corner.last).log2() ? large : small;
    return {nearer, nearer, pair ? 2 : 1};
  }

  void single_step(Range block) {
    cover(block);
    const Bulge bulge = next_bulge(block);
    // A shift that dwarfs the top of the block starts no bulge. The shift 0 lifts the large eigenvalues
    // there.
    const bool lost = stalled_ % 2 == 1 &&
                      magnitude(opening_rotations(cycle_.product(), block.begin, bulge)[0].s) < epsilon;
    if (lost || stalled_ % 10 == 5)
      zero_shift_sweep(cycle_, block);
    else
      sweep(cycle_, block, bulge);
  }

  void multishift_step(Range block) {
    if (whole_form_)
      cycle_.flush();
    else
      cycle_.confine(block);
    const Index work = whole_form_ ? cycle_.h().rows() : block.size();
    const auto wide = static_cast<Index>(2 * std::sqrt(static_cast<double>(work)));
    const Range window = {block.end - std::min(wide, block.size() / 2), block.end};
    const auto [deflated, bulges] = deflate_early(window);
    // If over a fifth of the window has deflated, the next is likely to yield more without any sweep.
    if (5 * deflated > window.size()) return;
    block.end -= deflated;
    if (bulges.empty())
      single_step(block);
    else
      multishift_sweep<Scalar>(cycle_, block, bulges);
  }

  /// Takes the window to Schur form, and splits off the eigenvalues that are coupled to the rest by
  /// negligible entries only. Returns their number, and others as shifts.
  std::pair<Index, std::vector<Bulge>> deflate_early(Range window) {
    Product<Scalar> part;
    for (const auto& [matrix, exponent] : cycle_.product().factors)
      part.factors.push_back(
          {matrix.block(window.begin, window.begin, window.size(), window.size()), exponent});
    part.accumulate();
    Iteration(part, thresholds_, true).run();
    Scalar& coupling = cycle_.h()(window.begin, window.begin - 1);
    const Index kept = undeflatable_order(part, magnitude(coupling));
    auto bulges = bulges_from(schur_eigenvalues(part), kept, 2 * window.size() / 3, real);
    if (kept == window.size()) return {0, std::move(bulges)};
    coupling = kept == 0 ? 0 : fold_spike(part, kept, coupling);
    for (std::size_t i = 0; i < cycle_.period(); ++i)
      cycle_.factor(i).block(window.begin, window.begin, window.size(), window.size()) =
          part.factors[i].matrix;
    cycle_.transform_outside(window, part.bases);
    return {window.size() - kept, std::move(bulges)};
  }

  /// Tests the blocks of a Schur form from below, and lifts those that fail out of the way. Returns the order
  /// of the part that cannot be deflated.
  static Index undeflatable_order(Product<Scalar>& part, double coupling) {
    Cycle<Scalar> cycle(part);
    Swapper<Scalar> swapper(cycle);
    Index kept = part.order();
    Index top = 0;
    cycle.focus({top, kept});
    while (top < kept) {
      const Index size = cycle.block_before(kept);
      const Index p = kept - size;
      double spike = 0;
      for (Index j = p; j < kept; ++j) spike = std::max(spike, coupling * magnitude(part.bases[0](0, j)));
      double beside = magnitude(cycle.h()(kept - 1, kept - 1));
      if (size == 2)
        beside += std::sqrt(magnitude(cycle.h()(p + 1, p))) * std::sqrt(magnitude(cycle.h()(p, p + 1)));
      if (spike <= epsilon * beside) {
        kept = p;
        continue;
      }
      const bool stable = swapper.move_up(p, size, top);
      cycle.flush();  // The next test reads the basis.
      if (!stable) break;
      top += size;
    }
    return kept;
  }

  /// Returns the first `kept` rows and columns to Hessenberg-triangular form, with the spike coupling·Q_0ᴴe_1
  /// folded into its first entry, which is returned.
  static Scalar fold_spike(Product<Scalar>& part, Index kept, Scalar coupling) {
    Vector<Scalar> spike = coupling * part.bases[0].row(0).head(kept).adjoint();
    Cycle<Scalar> cycle(part);
    cycle.turn_all(fold_up<Scalar>(spike, 0, kept - 1), {0, kept});
    restore_hessenberg(cycle, {0, kept});
    return spike(0);
  }

  Cycle<Scalar> cycle_;
  const Thresholds& thresholds_;
  bool whole_form_;
  /// The steps since the block last changed.
  int stalled_ = 0;
};

template <class Scalar>
void iterate(Product<Scalar>& product, const PeriodicOptions& options, bool whole_form) {
  const Oriented oriented(product);
  Thresholds thresholds{options.negligible, {}, oriented.flipped() ? 1 : -1};
  for (const auto& factor : product.factors) thresholds.norms.push_back(frobenius_norm(factor.matrix));
  Iteration(product, thresholds, whole_form).run();
}

}  // namespace
}  // namespace periodic

template <class Scalar>
ProductEigenvalues periodic_schur(Product<Scalar>& product, const PeriodicOptions& options) {
  periodic::iterate(product, options, true);
  return schur_eigenvalues(product);
}

template <class Scalar>
ProductEigenvalues periodic_eigenvalues(Product<Scalar> product, const PeriodicOptions& options) {
  product.bases.clear();
  periodic::iterate(product, options, false);
  return schur_eigenvalues(product);
}

template <class Scalar>
void apply_shifts(Product<Scalar>& product, const std::vector<Complex>& shifts) {
  periodic::Cycle cycle(product);
  cycle.focus({0, product.order()});
  for (const Complex shift : shifts) {
    const bool pair = !is_complex<Scalar> && shift.imag() != 0;
    if (pair && shift.imag() < 0) continue;
    for (Index end = product.order(); end > 0;) {
      const periodic::Range block = periodic::last_unreduced_block(cycle.h(), end);
      periodic::sweep(cycle, block, {shift, std::conj(shift), pair ? 2 : 1});
      end = block.begin;
    }
  }
  cycle.flush();
}

template void apply_shifts(Product<double>&, const std::vector<Complex>&);
template void apply_shifts(Product<Complex>&, const std::vector<Complex>&);
template ProductEigenvalues periodic_schur(Product<double>&, const PeriodicOptions&);
template ProductEigenvalues periodic_schur(Product<Complex>&, const PeriodicOptions&);
template ProductEigenvalues periodic_eigenvalues(Product<double>, const PeriodicOptions&);
template ProductEigenvalues periodic_eigenvalues(Product<Complex>, const PeriodicOptions&);

}  // namespace isotrope
