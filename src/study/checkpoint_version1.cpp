#include "study/checkpoint_version1.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "io/text/output_file.hpp"

namespace isotrope {
namespace {

constexpr const char* version1_manifest = "manifest.json";

bool has_signature(const std::filesystem::path& folder, const Signature& signature) {
  try {
    const auto json = nlohmann::json::parse(content_of(folder / version1_manifest));
    return json.at("version") == 1 &&
           signature.matches(Signature(json.at("signature").get<std::vector<double>>()));
  } catch (const nlohmann::json::exception&) {
    return false;
  }
}

/// In place of a checksum: λ, the wavenumber and the decay say the same, so damage to one of them shows.
bool is_consistent(const Wave& wave, double period) {
  // A wave that was put on the unit circle may have lain a little off it.
  constexpr double tolerance = 1e-7;
  const Complex lambda = std::exp(Complex(0, -period) * wave.wavenumber);
  const double size = std::pow(10.0, -wave.decay_db_per_m * period / 20);
  return wave.lambda == 0.0 || (std::abs(wave.lambda - lambda) <= tolerance * size &&
                                std::abs(std::abs(lambda) - size) <= tolerance * size);
}

}  // namespace

bool holds_version1(const std::filesystem::path& folder) { return exists(folder / version1_manifest); }

std::optional<Numbered<SweepPoint>> read_version1(const std::filesystem::path& folder, const Model& model,
                                                  const std::vector<double>& hz, int pairs) {
  Signature signature = model.signature(hz);
  signature.add({static_cast<double>(pairs)});
  if (!has_signature(folder, signature)) return std::nullopt;
  const auto consistent = [&](const Wave& wave) { return is_consistent(wave, model.period()); };
  Numbered<SweepPoint> points;
  for (Index index = 0; index < std::ssize(hz); ++index) {
    try {
      for (auto& stored :
           decode<SweepPoint>(content_of(folder / fmt::format("point-{:05}.cbor", index + 1)))) {
        if (stored.first == index && std::abs(stored.second.hz / hz[index] - 1) < 1e-12 &&
            std::ranges::all_of(stored.second.waves, consistent))
          points.push_back(std::move(stored));
      }
    } catch (const InputError&) {
      continue;
    }
  }
  return points;
}

}  // namespace isotrope
