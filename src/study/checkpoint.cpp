#include "study/checkpoint.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "io/text/output_file.hpp"
#include "study/sealed_file.hpp"

namespace isotrope {

Checkpoint::Checkpoint(const std::filesystem::path& folder, std::string kind, Digest problem,
                       const Digest& settings)
    : folder_(folder),
      lock_(folder),
      kind_(std::move(kind)),
      problem_(problem.add(kind_).add(store_version)),
      key_(Digest(problem_).add(settings)) {}

std::string Checkpoint::problem_prefix() const { return fmt::format("{}-{:.16}-", kind_, problem_.hex()); }

std::filesystem::path Checkpoint::manifest() const {
  return folder_ / fmt::format("{}{:.16}.json", problem_prefix(), key_.hex());
}

std::filesystem::path Checkpoint::file_of(std::size_t index) const {
  return folder_ / fmt::format("point-{:.16}-{:05}.cbor", key_.hex(), index + 1);
}

bool Checkpoint::has_manifest(const std::string& prefix) const {
  return std::ranges::any_of(std::filesystem::directory_iterator(folder_), [&](const auto& entry) {
    return entry.path().filename().string().starts_with(prefix) && entry.path().extension() == ".json";
  });
}

bool Checkpoint::knows_problem() const { return has_manifest(problem_prefix()); }

bool Checkpoint::knows_kind() const { return has_manifest(kind_ + "-"); }

std::optional<std::string> Checkpoint::load(std::size_t index) const {
  return read_sealed(file_of(index), Digest(key_).add(static_cast<double>(index)));
}

void Checkpoint::store(std::size_t index, const std::string& record) const {
  write_sealed(file_of(index), Digest(key_).add(static_cast<double>(index)), record);
}

void Checkpoint::set_unfinished_starts(int count) const {
  const nlohmann::json json = {{"format", "isotrope checkpoint"},
                               {"version", store_version},
                               {"key", key_.hex()},
                               {"unfinished_starts", count}};
  write_file(manifest(), json.dump(1) + "\n");
}

int Checkpoint::unfinished_starts() const {
  try {
    constexpr int most = 30;  // It is used as a power of 2.
    return std::clamp(nlohmann::json::parse(content_of(manifest())).at("unfinished_starts").get<int>(), 0,
                      most);
  } catch (const nlohmann::json::exception&) {
    return 0;
  }
}

}  // namespace isotrope
