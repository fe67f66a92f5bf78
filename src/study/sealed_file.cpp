#include "study/sealed_file.hpp"

#include "io/text/output_file.hpp"

namespace isotrope {
namespace {

/// A CBOR text of 32 digits, so that a file of CBOR stays a sequence of such items.
std::string seal_of(Digest key, std::string_view content) {
  return "\x78\x20" + key.add(store_version).add(content).hex();
}

}  // namespace

void write_sealed(const std::filesystem::path& path, const Digest& key, const std::string& content) {
  write_file(path, content + seal_of(key, content));
}

std::optional<std::string> read_sealed(const std::filesystem::path& path, const Digest& key) {
  const std::string bytes = content_of(path);
  std::string content = bytes.substr(0, bytes.size() - std::min(bytes.size(), seal_of(key, "").size()));
  if (!bytes.ends_with(seal_of(key, content))) return std::nullopt;
  return content;
}

}  // namespace isotrope
