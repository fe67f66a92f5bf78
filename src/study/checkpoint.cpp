#include "study/checkpoint.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "io/text/output_file.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

constexpr std::string_view point_prefix = "point-";

/// Why the frequencies beside this manifest cannot be used, or nothing if they can.
std::string objection(const std::filesystem::path& manifest, const Signature& signature) {
  try {
    const auto json = nlohmann::json::parse(content_of(manifest));
    if (json.at("version") != record_version) return "it was written by a later version of Isotrope";
    if (signature.matches(Signature(json.at("signature").get<std::vector<double>>()))) return "";
    return "the model, the frequencies or the number of pairs have changed";
  } catch (const nlohmann::json::exception&) {
    return "the file is damaged";
  }
}

}  // namespace

Checkpoint::Checkpoint(std::filesystem::path folder, const Signature& signature, bool resume)
    : folder_(std::move(folder)) {
  make_folder(folder_);
  const auto manifest = folder_ / "manifest.json";
  if (std::filesystem::exists(manifest)) {
    const std::string cause = objection(manifest, signature);
    if (cause.empty()) return;
    if (resume) {
      throw InputError(
          fmt::format("{}: cannot resume, as {}. Leave out --resume to start anew, or choose another folder",
                      manifest.string(), cause));
    }
  }
  // The old frequencies go before the new manifest comes, so that the two never meet.
  for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
    if (entry.path().filename().string().starts_with(point_prefix)) std::filesystem::remove(entry);
  }
  const nlohmann::json json = {
      {"format", "isotrope checkpoint"}, {"version", record_version}, {"signature", signature.numbers()}};
  write_file(manifest, json.dump(1) + "\n");
}

std::filesystem::path Checkpoint::file_of(Index index) const {
  return folder_ / fmt::format("{}{:05}.cbor", point_prefix, index + 1);
}

Numbered<SweepPoint> Checkpoint::load(const std::vector<double>& hz) const {
  Numbered<SweepPoint> points;
  for (Index index = 0; index < std::ssize(hz); ++index) {
    if (!std::filesystem::exists(file_of(index))) continue;
    try {
      for (auto& stored : decode<SweepPoint>(content_of(file_of(index)))) {
        if (stored.first == index && std::abs(stored.second.hz / hz[index] - 1) < 1e-12)
          points.push_back(std::move(stored));
      }
    } catch (const InputError&) {
      continue;
    }
  }
  return points;
}

void Checkpoint::store(Index index, const SweepPoint& point) const {
  write_file(file_of(index), encode<SweepPoint>({{index, point}}));
}

}  // namespace isotrope
