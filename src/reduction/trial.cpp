#include "reduction/trial.hpp"

#include "core/blocks.hpp"

namespace isotrope {
namespace {

/// Calls `copy(data, bytes)` for all of a trial, with each size before its values. So it both writes and
/// reads.
void transfer(Trial& trial, const auto& copy) {
  const auto matrices = [&](auto&... matrix) {
    const auto one = [&](auto& a) {
      std::array<Index, 2> shape = {a.rows(), a.cols()};
      copy(shape.data(), sizeof shape);
      a.resize(shape[0], shape[1]);
      copy(a.data(), a.size() * sizeof(Complex));
    };
    (one(matrix), ...);
  };
  const auto list = [&]<class T>(std::vector<T>& items) {
    std::size_t count = items.size();
    copy(&count, sizeof count);
    items.resize(count);
    copy(items.data(), count * sizeof(T));
  };
  Fields& fields = trial.fields;
  matrices(trial.weights, trial.kept, fields.coordinates, fields.amounts, fields.left_factor,
           fields.right_factor);
  copy(&trial.size, sizeof trial.size);
  list(fields.before);
  list(trial.excess);
  list(trial.record);
}

}  // namespace

void Fields::append(const Fields& other) {
  const Index count = coordinates.cols();
  const auto widen = [&](ComplexMatrix& own, const ComplexMatrix& more) {
    own.conservativeResize(more.rows(), count + more.cols());
    own.rightCols(more.cols()) = more;
  };
  widen(coordinates, other.coordinates);
  widen(amounts, other.amounts);
  left_factor = stacked<Complex>(left_factor, other.left_factor);
  right_factor = stacked<Complex>(right_factor, other.right_factor);
  for (const Index j : other.before) before.push_back(count + j);
}

ComplexMatrix Fields::joined(const ComplexMatrix& left, const ComplexMatrix& right) const {
  ComplexMatrix sum(left.rows(), left.cols());
  for (Index j = 0; j < sum.cols(); ++j)
    sum.col(j) = left_factor(j) * left.col(j) + right_factor(j) * right.col(before[j]);
  return sum;
}

Excess::Excess(const Residual& residual, const ResidualNorms& interior_limits,
               const ResidualNorms& face_limits)
    : interior_energy(residual.interior.energy), face_energy(residual.face.energy) {
  const double face_plain = residual.face.plain / face_limits.plain;
  const double face_scaled = residual.face.scaled / face_limits.scaled;
  plain = std::max(residual.interior.plain / interior_limits.plain, face_plain * residual.interior_share);
  scaled = std::max({residual.interior.scaled / interior_limits.scaled,
                     interior_energy / interior_limits.energy, face_scaled * residual.interior_share});
  face = std::max(face_energy / face_limits.energy, std::max(face_plain, face_scaled) * residual.face_share);
}

double Excess::allowed_error() const {
  const auto allowed = [](double energy, double over) { return over > 0 ? energy / over : infinity; };
  return std::min(allowed(interior_energy, std::max(plain, scaled)), allowed(face_energy, face));
}

double Trial::worst_excess() const {
  double worst = 0;
  for (const Excess& own : excess) {
    if (std::isnan(own.plain + own.scaled + own.face + own.interior_energy + own.face_energy))
      return infinity;
    worst = std::max(worst, own.worst());
  }
  return worst;
}

void share_trials(const Comm& comm, const std::vector<std::optional<Trial>*>& trials) {
  if (comm.size() == 1) return;
  std::vector<std::byte> bytes;
  const auto write = [&](const void* data, std::size_t size) {
    bytes.insert(bytes.end(), static_cast<const std::byte*>(data),
                 static_cast<const std::byte*>(data) + size);
  };
  for (std::size_t i = 0; i < trials.size(); ++i) {
    if (!*trials[i]) continue;
    write(&i, sizeof i);
    transfer(**trials[i], write);
  }
  bytes = comm.gather_all(std::move(bytes));
  std::span<const std::byte> rest = bytes;
  const auto read = [&](void* data, std::size_t size) {
    std::ranges::copy(rest.first(size), static_cast<std::byte*>(data));
    rest = rest.subspan(size);
  };
  for (std::size_t i = 0; !rest.empty();) {
    read(&i, sizeof i);
    transfer(trials[i]->emplace(), read);
  }
}

}  // namespace isotrope
