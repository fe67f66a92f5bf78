#include "io/tables/roughness_table.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <set>

#include "io/tables/units.hpp"
#include "io/text/text_reader.hpp"

namespace isotrope {
namespace {

constexpr const char* roughness_header = "Wavelength (mm),Level (dB re 1 µm)";

/// Runs of letters, and runs of what numbers are made of.
std::vector<std::string> words_and_numbers(std::string line) {
  constexpr std::string_view capital_mu = "\u039C";  // What a header in capitals makes of µ.
  if (const std::size_t at = line.find(capital_mu); at != std::string::npos)
    line.replace(at, capital_mu.size(), "u");
  std::vector<std::string> words;
  int last = 0;
  for (const char c : lower_case(plainly_spelled(line))) {
    const int kind = is_letter(c) ? 1 : is_digit(c) ? 2 : 0;
    if (kind != 0 && kind != last) words.emplace_back();
    if (kind != 0) words.back() += c;
    last = kind;
  }
  return words;
}

struct RoughnessColumns {
  std::size_t wavelength = 0;
  double metres = 1;
  /// Whether a column of text may follow the two.
  bool remarks = false;
};

/// `words` are those of the header, and of a row of units under it.
RoughnessColumns roughness_columns(std::vector<std::string> words, const std::string& path,
                                   std::int64_t line) {
  const auto refuse = [&](std::string_view cause) {
    fail_at(path, line, fmt::format("{}, as in: {}", cause, roughness_header));
  };
  const auto first = [&](const std::set<std::string>& wanted) {
    return std::ranges::find_if(words, [&](const std::string& word) { return wanted.contains(word); });
  };
  if (first({"db"}) == words.end()) refuse("the header must say that the levels are in dB");
  if (auto reference = first({"re", "ref", "rel"}); reference != words.end()) {
    const std::vector<std::vector<std::string>> micrometre = {
        {"1", "um"}, {"um"}, {"1", "micron"}, {"1", "e", "6", "m"}, {"1", "e", "06", "m"}, {"10", "6", "m"}};
    const auto known = std::ranges::find_if(micrometre, [&](const std::vector<std::string>& spelling) {
      return std::search(reference + 1, words.end(), spelling.begin(), spelling.end()) == reference + 1;
    });
    if (known == micrometre.end()) refuse("the levels must be re 1 µm");
    words.erase(reference + 1, reference + 1 + std::ssize(*known));
  }
  const std::map<std::string, double> lengths = {{"m", 1}, {"cm", 0.01}, {"mm", 0.001}};
  std::set<double> units;
  for (const std::string& word : words) {
    if (lengths.contains(word)) units.insert(lengths.at(word));
  }
  if (units.size() != 1) refuse("the header must give the wavelength's unit: m, cm or mm");
  return {first({"wavelength", "wave", "lambda"}) < first({"level", "db"}) ? 0U : 1U, *units.begin(),
          first({"remark", "remarks", "comment", "comments", "note", "notes"}) != words.end()};
}

RoughnessColumns read_roughness_header(TextReader& in) {
  std::vector<std::string> words;
  std::int64_t line = 0;
  while (in.next()) {
    if (!in.fields().empty() && parse_real(in.fields().front()) && line > 0) {
      in.put_back();
      break;
    }
    const std::vector<std::string> own = words_and_numbers(std::string(in.line()));
    if (std::ranges::any_of(own, [](const auto& word) {
          return word == "wavelength" || word == "wave" || word == "lambda";
        })) {
      words.clear();
      line = in.line_number();
    }
    words.insert(words.end(), own.begin(), own.end());
  }
  if (line == 0) fail_at(in.path(), fmt::format("no row names a wavelength, as in: {}", roughness_header));
  return roughness_columns(std::move(words), in.path(), line);
}

}  // namespace

Roughness read_roughness(const std::string& path) {
  // Nominal third octaves lie a factor of 1.25 to 1.28 apart. A level of 100 dB is 0.1 m.
  constexpr double closest = 1.2;
  constexpr double most_db = 100;
  TextReader in(path);
  const RoughnessColumns columns = read_roughness_header(in);
  Roughness roughness{std::filesystem::path(path).filename()};
  auto& levels = roughness.levels;
  while (in.next("#%")) {
    const bool remark = columns.remarks && in.fields().size() > 2 && !parse_real(in.fields()[2]);
    if (in.fields().size() != 2 && !remark)
      in.fail(fmt::format("expected a wavelength and one level, found {} cells", in.fields().size()));
    const double wavelength = columns.metres * in.to_real(in.fields()[columns.wavelength], "a wavelength");
    const double level = in.to_real(in.fields()[1 - columns.wavelength], "a level");
    if (wavelength <= 0) in.fail("a wavelength must be positive");
    if (std::abs(level) > most_db) in.fail(fmt::format("{:g} dB re 1 µm is no rail's roughness", level));
    if (!levels.empty() && std::abs(std::log(wavelength / levels.back().first)) < std::log(closest))
      in.fail("this wavelength is less than a third octave from the last: give the levels of third octaves");
    if (levels.size() > 1 && (wavelength < levels.back().first) != (levels[1].first < levels[0].first))
      in.fail("the wavelengths must all ascend or all descend");
    levels.emplace_back(wavelength, level);
  }
  if (levels.empty()) fail_at(path, "there are no values under the header");
  std::ranges::sort(levels);
  return roughness;
}

}  // namespace isotrope
