#include "sparse/digest.hpp"

#include <bit>
#include <mutex>

#include <fmt/core.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "sparse/threads.hpp"

namespace isotrope {

Digest& Digest::add(std::string_view bytes) {
  const XXH128_hash_t own = XXH3_128bits(bytes.data(), bytes.size());
  const std::array<std::uint64_t, 4> both{words_[0], words_[1], own.low64, own.high64};
  const XXH128_hash_t next = XXH3_128bits(both.data(), sizeof both);
  words_ = {next.low64, next.high64};
  return *this;
}

Digest& Digest::add(const Entries& matrix, const Comm& comm) {
  // Sums of whole numbers are exact in any order.
  using Sums = std::array<std::uint64_t, 2>;
  const auto plus = [](const Sums& a, const Sums& b) { return Sums{a[0] + b[0], a[1] + b[1]}; };
  Sums own{};
  std::mutex mutex;
  parallel_ranges(std::ssize(matrix.row), 50'000, [&](Index start, Index length) {
    Sums part{};
    for (Index k = start; k < start + length; ++k) {
      const std::array entry{std::bit_cast<std::uint64_t>(std::array{matrix.row[k], matrix.column[k]}),
                             std::bit_cast<std::uint64_t>(matrix.value(k).real()),
                             std::bit_cast<std::uint64_t>(matrix.value(k).imag())};
      const XXH128_hash_t hash = XXH3_128bits(entry.data(), sizeof entry);
      part = plus(part, {hash.low64, hash.high64});
    }
    const std::lock_guard lock(mutex);
    own = plus(own, part);
  });
  Sums all{};
  for (const Sums& part : comm.gather_all(std::vector<Sums>{own})) all = plus(all, part);
  return add(matrix.rows).add(matrix.columns).add(matrix.symmetric).add_bytes_of(all.data(), all.size());
}

std::string Digest::hex() const { return fmt::format("{:016x}{:016x}", words_[0], words_[1]); }

bool same_on_all_ranks(const Digest& digest, const Comm& comm) {
  Digest roots = digest;
  comm.broadcast_bytes(&roots, sizeof roots);
  return !comm.any(roots != digest);
}

}  // namespace isotrope
