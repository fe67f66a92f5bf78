#include "kernels/balancing.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <map>

namespace isotrope {
namespace {

constexpr double mantissa_unit = 0x1p52;
constexpr double exponent_bias = 1023;

double larger_part(double x) { return std::abs(x); }
double larger_part(Complex z) { return std::max(std::abs(z.real()), std::abs(z.imag())); }

/// log₂ and its inverse, exact at the powers of 2 and linear between them: the bits of a double, read as a
/// number.
float rough_log2(double x) {
  return static_cast<float>(static_cast<double>(std::bit_cast<std::int64_t>(x)) / mantissa_unit -
                            exponent_bias);
}
double rough_exp2(double x) {
  constexpr double widest = 900;  // Leaves room for sums.
  return std::bit_cast<double>(
      static_cast<std::int64_t>((std::clamp(x, -widest, widest) + exponent_bias) * mantissa_unit));
}

double shifted(double x, int power) { return std::ldexp(x, power); }
Complex shifted(Complex z, int power) { return {std::ldexp(z.real(), power), std::ldexp(z.imag(), power)}; }

double sign_of(int line) { return line % 2 == 0 ? 1 : -1; }

RealVector exponents_of(const std::vector<int>& lines, const RealVector& x) {
  RealVector result(lines.size());
  for (Index i = 0; i < result.size(); ++i) result(i) = sign_of(lines[i]) * x(lines[i] / 2);
  return result;
}

/// Adds the two numbers of `parts(entry)` to the sums of each entry's row and column. A column's entries
/// follow each other as a rule, so its sum stays in a register meanwhile.
void add_to_lines(const auto& entries, RealVector& sums, const auto& parts) {
  for (auto entry = entries.begin(); entry != entries.end();) {
    const int column = entry->column;
    double sum = sums(column);
    for (; entry != entries.end() && entry->column == column; ++entry) {
      const auto [to_row, to_column] = parts(*entry);
      sums(entry->row) += to_row;
      sum += to_column;
    }
    sums(column) = sum;
  }
}

/// The binary exponent of the largest entry after scaling, or 0 for a zero matrix.
template <class Scalar>
int largest_exponent(const Exponents& rows, ConstView<Scalar> a, const Exponents& columns) {
  double largest = -infinity;
  for (Index j = 0; j < a.cols(); ++j)
    for (Index i = 0; i < a.rows(); ++i)
      if (const double size = larger_part(a(i, j)); size > 0)
        largest = std::max<double>(largest, rough_log2(size) + static_cast<float>(rows(i) + columns(j)));
  return std::isfinite(largest) ? static_cast<int>(std::floor(largest)) : 0;
}

}  // namespace

Balancing::Space Balancing::space(Index n) {
  Space result(n);
  for (int& line : result) line = 2 * unknowns_++;
  return result;
}

Balancing::Space Balancing::inverse(Space space) {
  for (int& line : space) line ^= 1;
  return space;
}

Balancing::Space Balancing::joined(Space first, const Space& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Balancing::Space Balancing::symplectic_space(Index n) {
  const Space half = space(n);
  return joined(half, inverse(half));
}

template <class Scalar>
void Balancing::add(ConstView<Scalar> a, const Space& rows, const Space& columns, Size size) {
  auto& entries = terms_.emplace_back(Term{size.unknown, joined(rows, columns)}).entries;
  entries.reserve(a.size());
  const auto weight = static_cast<float>(size.weight);
  for (int j = 0; j < a.cols(); ++j)
    for (int i = 0; i < a.rows(); ++i)
      if (const double part = larger_part(a(i, j)); part > 0)
        entries.push_back({i, static_cast<int>(a.rows()) + j, rough_log2(part) + weight});
}

void Balancing::add(const Entries& a, const Space& space, Size size) {
  auto& entries = terms_.emplace_back(Term{size.unknown, joined(space, space)}).entries;
  entries.reserve(a.row.size() * (a.symmetric ? 2 : 1));
  for (std::size_t k = 0; k < a.row.size(); ++k) {
    const double part = larger_part(a.value(k));
    if (part == 0) continue;
    const float logarithm = rough_log2(part) + static_cast<float>(size.weight);
    entries.push_back({a.row[k], a.rows + a.column[k], logarithm});
    if (a.symmetric && a.row[k] != a.column[k])
      entries.push_back({a.column[k], a.rows + a.row[k], logarithm});
  }
}

void Balancing::add_up(RealVector& parts) const {
  if (sum_) sum_({parts.data(), static_cast<std::size_t>(parts.size())});
}

/// Each entry weighs the mean of 1/(entries in its row) and 1/(entries in its column). Returns how many
/// entries each unknown scales, and starts each size from the mean logarithm.
RealVector Balancing::count_and_set_targets() {
  RealVector counts = RealVector::Zero(unknowns_);
  targets_.setZero(Index{2} * unknowns_);
  x_.setZero(unknowns_);
  for (const Term& term : terms_) {
    RealVector lengths = RealVector::Zero(std::ssize(term.lines));
    double logarithms = 0;
    add_to_lines(term.entries, lengths, [&](const auto& entry) {
      logarithms += entry.logarithm;
      return std::pair(1.0, 1.0);
    });
    x_(term.size) -= logarithms;
    add_up(lengths);
    const RealVector halves = (2 * lengths).cwiseInverse();
    RealVector weights = RealVector::Zero(lengths.size());
    add_to_lines(term.entries, weights,
                 [&](const auto& entry) { return std::pair(halves(entry.column), halves(entry.row)); });
    add_up(weights);
    for (Index i = 0; i < lengths.size(); ++i) {
      const double weight = lengths(i) > 0 ? weights(i) + 0.5 : 0;
      counts(term.lines[i] / 2) += lengths(i);
      counts(term.size) += lengths(i) / 2;
      targets_(term.lines[i]) += weight;
      targets_(Index{2} * term.size) += weight / 2;
    }
  }
  add_up(x_);
  x_ = x_.cwiseQuotient(counts.cwiseMax(1));
  return counts;
}

/// Half the gradient of the sum of the squared logarithms at x. With `logarithms` = 0 it is linear in x.
RealVector Balancing::normal_product(const RealVector& x, double logarithms) const {
  RealVector result = RealVector::Zero(unknowns_);
  for (const Term& term : terms_) {
    const RealVector exponents = exponents_of(term.lines, x).array() + x(term.size) / 2;
    RealVector sums = RealVector::Zero(exponents.size());
    add_to_lines(term.entries, sums, [&](const auto& entry) {
      const double scaled = logarithms * entry.logarithm + exponents(entry.row) + exponents(entry.column);
      return std::pair(scaled, scaled);
    });
    for (Index i = 0; i < sums.size(); ++i) result(term.lines[i] / 2) += sign_of(term.lines[i]) * sums(i);
    result(term.size) += sums.sum() / 2;
  }
  add_up(result);
  return result;
}

/// Conjugate gradients on the normal equations, which are singular but consistent. A full matrix takes two or
/// three steps, and a band about as many as it has rows.
void Balancing::fit_logarithms(const RealVector& counts, double entries) {
  constexpr double most_visits = 1e8;
  constexpr double settled = 1e-6;  // In bits squared. The slowest mode of a long band is then within a bit.
  const double most_steps = std::min(2.0 * unknowns_, std::max(30.0, most_visits / entries));
  const RealVector preconditioner = counts.cwiseMax(1).cwiseInverse();
  RealVector residual = -normal_product(x_, 1);
  RealVector direction = residual.cwiseProduct(preconditioner);
  double size = residual.dot(direction);
  const double enough = std::max(settled, epsilon * size);
  for (int step = 0; step < most_steps && size > enough; ++step) {
    const RealVector image = normal_product(direction, 0);
    const double length = size / direction.dot(image);
    if (!(length > 0 && length < infinity)) return;
    x_ += length * direction;
    residual -= length * image;
    const double next = residual.dot(residual.cwiseProduct(preconditioner));
    direction = residual.cwiseProduct(preconditioner) + next / size * direction;
    size = next;
  }
}

/// The sums of squares in the lines of each scaled matrix.
std::vector<RealVector> Balancing::squares() const {
  std::vector<RealVector> all;
  for (const Term& term : terms_) {
    const RealVector exponents = exponents_of(term.lines, x_).array() + x_(term.size) / 2;
    RealVector& sums = all.emplace_back(RealVector::Zero(exponents.size()));
    add_to_lines(term.entries, sums, [&](const auto& entry) {
      const double square =
          rough_exp2(2 * (entry.logarithm + exponents(entry.row) + exponents(entry.column)));
      return std::pair(square, square);
    });
    add_up(sums);
  }
  return all;
}

/// By how many bits the norms of the lines differ, at most. Matrices with sizes of their own are taken one by
/// one, since an even one would hide the others.
double Balancing::unevenness(const std::vector<RealVector>& sums) const {
  std::map<int, RealVector> by_size;
  for (std::size_t k = 0; k < terms_.size(); ++k) {
    RealVector& lines = by_size.try_emplace(terms_[k].size, RealVector::Zero(targets_.size())).first->second;
    for (Index i = 0; i < sums[k].size(); ++i) lines(terms_[k].lines[i]) += sums[k](i);
  }
  double ratio = 1;
  for (const auto& [size, lines] : by_size)
    ratio = std::max(ratio, lines.maxCoeff() / (lines.array() > 0).select(lines, infinity).minCoeff());
  return std::log2(ratio) / 2;
}

/// One sweep: the sizes are set, and then all lines move at once, each half of its way. Returns the longest
/// move, in bits.
double Balancing::even_out(const std::vector<RealVector>& sums) {
  RealVector totals = RealVector::Zero(unknowns_);
  for (std::size_t k = 0; k < terms_.size(); ++k) totals(terms_[k].size) += sums[k].sum() / 2;
  RealVector found = RealVector::Zero(targets_.size());
  for (std::size_t k = 0; k < terms_.size(); ++k) {
    const Term& term = terms_[k];
    if (totals(term.size) == 0) continue;
    const double factor = targets_(Index{2} * term.size) / totals(term.size);
    for (Index i = 0; i < sums[k].size(); ++i) found(term.lines[i]) += factor * sums[k](i);
  }
  double longest = 0;
  for (int v = 0; v < unknowns_; ++v) {
    double excess = 0;
    int sides = 0;
    for (const int line : {2 * v, 2 * v + 1}) {
      if (targets_(line) == 0 || totals(v) > 0) continue;
      excess += sign_of(line) * std::log2(std::max(found(line), 1e-300) / targets_(line));
      ++sides;
    }
    const double move = sides > 0 ? excess / (4 * sides) : 0;
    x_(v) -= totals(v) > 0 ? std::log2(totals(v) / targets_(Index{2} * v)) / 2 : move;
    longest = std::max(longest, std::abs(move));
  }
  return longest;
}

/// The sum of n·log₂‖A‖ over the scaled matrices, less what the scaling does to their determinants. The less
/// it is, the nearer they are to normal (Lemonnier and Van Dooren).
double Balancing::log_norms() const {
  RealVector totals = RealVector::Zero(unknowns_);
  for (std::size_t k = 0; const RealVector& sums : squares()) totals(terms_[k++].size) += sums.sum();
  double result = 0;
  for (const Term& term : terms_) {
    if (totals(term.size) == 0) continue;
    const double order = static_cast<double>(term.lines.size()) / 2;
    result += order * (std::log2(totals(term.size)) / 2 - x_(term.size)) - exponents_of(term.lines, x_).sum();
  }
  return result;
}

bool Balancing::solve(bool only_if_far) {
  // In bits: the unevenness of input that needs no scaling, and the first move of input that may need none.
  constexpr double level = 2;
  constexpr double far = 10;
  constexpr double near = 1.5;
  const RealVector counts = count_and_set_targets();
  double entries = 0;
  double places = 0;
  for (const Term& term : terms_) {
    entries = std::max(entries, counts(term.size));
    places = std::max(places, std::pow(static_cast<double>(term.lines.size()) / 2, 2));
  }
  RealVector given = x_;
  const std::vector<RealVector> sums = squares();
  const double first_move = even_out(sums);
  for (const Term& term : terms_) given(term.size) = x_(term.size);
  x_ = given;
  // Only a sparse matrix can have even lines and yet be graded from end to end.
  const double spread = unevenness(sums);
  if (only_if_far ? spread <= far : spread <= level && 2 * entries >= places) return false;
  const double given_norms = first_move <= near ? log_norms() : infinity;
  fit_logarithms(counts, entries);
  constexpr int most_sweeps = 100;
  constexpr double settled = 0.05;
  for (int sweep = 0; sweep < most_sweeps && even_out(squares()) > settled;) ++sweep;
  x_ = x_.array().round();
  constexpr double worthwhile = 4;
  if (given_norms < infinity && given_norms <= log_norms() + worthwhile) x_ = given;
  return std::ranges::any_of(terms_, [&](const Term& term) { return !exponents(term.lines).isZero(); });
}

Exponents Balancing::exponents(const Space& space) const {
  return x_.size() == 0 ? Exponents::Zero(std::ssize(space)) : Exponents(exponents_of(space, x_).cast<int>());
}

int Balancing::exponent(Size size) const {
  return size.weight + (x_.size() == 0 ? 0 : static_cast<int>(std::lround(x_(size.unknown))));
}

template <class Scalar>
Matrix<Scalar> rescaled(const Exponents& rows, Matrix<Scalar> a, const Exponents& columns, int shift) {
  constexpr int safe = 300;  // Three such factors stay in range.
  if (a.size() == 0) return a;
  if (std::max({rows.cwiseAbs().maxCoeff(), columns.cwiseAbs().maxCoeff(), std::abs(shift)}) < safe) {
    const RealVector factors = rows.unaryExpr([](int power) { return std::ldexp(1.0, power); });
    for (Index j = 0; j < a.cols(); ++j)
      a.col(j).array() *= factors.array() * std::ldexp(1.0, columns(j) + shift);
    return a;
  }
  for (Index j = 0; j < a.cols(); ++j)
    for (Index i = 0; i < a.rows(); ++i) a(i, j) = shifted(a(i, j), rows(i) + columns(j) + shift);
  return a;
}

void rescale(Entries& a, const Exponents& exponents, int shift) {
  if (exponents.isZero() && std::abs(shift) < exponent_bias) {
    for (std::vector<double>* part : {&a.real, &a.imaginary})
      RealVector::Map(part->data(), std::ssize(*part)) *= std::ldexp(1.0, shift);
    return;
  }
  for (std::vector<double>* part : {&a.real, &a.imaginary})
    for (std::size_t k = 0; k < part->size(); ++k)
      (*part)[k] = std::ldexp((*part)[k], exponents(a.row[k]) + exponents(a.column[k]) + shift);
}

double largest_logarithm(const Entries& a, const Exponents& exponents) {
  double largest = -infinity;
  for (std::size_t k = 0; k < a.row.size(); ++k)
    if (const double size = larger_part(a.value(k)); size > 0)
      largest = std::max<double>(
          largest, rough_log2(size) + static_cast<float>(exponents(a.row[k]) + exponents(a.column[k])));
  return largest;
}

template <class Scalar>
int equilibrate(const Exponents& rows, Matrix<Scalar>& a, const Exponents& columns) {
  const int exponent = largest_exponent<Scalar>(rows, a, columns);
  a = rescaled(rows, std::move(a), columns, -exponent);
  return exponent;
}

template <class Scalar>
int equilibrate_together(const Exponents& rows, Matrix<Scalar>& a, Matrix<Scalar>& b,
                         const Exponents& columns) {
  const int exponent = std::max(largest_exponent<Scalar>(rows, a.isZero(0) ? b : a, columns),
                                largest_exponent<Scalar>(rows, b.isZero(0) ? a : b, columns));
  for (Matrix<Scalar>* x : {&a, &b}) *x = rescaled(rows, std::move(*x), columns, -exponent);
  return exponent;
}

template <class Scalar>
Matrix<Scalar> unit_columns(const Exponents& rows, Matrix<Scalar> x) {
  Exponents columns(x.cols());
  const Exponents none = Exponents::Zero(1);
  for (Index j = 0; j < x.cols(); ++j) columns(j) = -largest_exponent<Scalar>(rows, x.col(j), none);
  x = rescaled(rows, std::move(x), columns);
  for (auto column : x.colwise()) column.normalize();
  return x;
}

template <class Scalar>
Matrix<Scalar> balanced_alone(Matrix<Scalar> a) {
  Balancing balancing;
  const Balancing::Space rows = balancing.space(a.rows());
  const Balancing::Space columns = balancing.space(a.cols());
  balancing.add<Scalar>(a, rows, columns, balancing.size());
  balancing.solve();
  equilibrate(balancing.exponents(rows), a, balancing.exponents(columns));
  return a;
}

template void Balancing::add<double>(ConstRealView, const Space&, const Space&, Size);
template void Balancing::add<Complex>(ConstComplexView, const Space&, const Space&, Size);
template RealMatrix rescaled(const Exponents&, RealMatrix, const Exponents&, int);
template ComplexMatrix rescaled(const Exponents&, ComplexMatrix, const Exponents&, int);
template int equilibrate(const Exponents&, RealMatrix&, const Exponents&);
template int equilibrate(const Exponents&, ComplexMatrix&, const Exponents&);
template int equilibrate_together(const Exponents&, RealMatrix&, RealMatrix&, const Exponents&);
template int equilibrate_together(const Exponents&, ComplexMatrix&, ComplexMatrix&, const Exponents&);
template RealMatrix unit_columns(const Exponents&, RealMatrix);
template ComplexMatrix unit_columns(const Exponents&, ComplexMatrix);
template RealMatrix balanced_alone(RealMatrix);
template ComplexMatrix balanced_alone(ComplexMatrix);

}  // namespace isotrope
