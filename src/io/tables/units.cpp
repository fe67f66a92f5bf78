#include "io/tables/units.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/text/fields.hpp"

namespace isotrope {
namespace {

using Exponents = decltype(PhysicalUnit::exponents);

constexpr Exponents metre{1, 0, 0, 0, 0};
constexpr Exponents newton{0, 1, 0, 0, 0};
constexpr Exponents second{0, 0, 1, 0, 0};
constexpr Exponents per_second{0, 0, -1, 0, 0};
constexpr Exponents radians_per_second{0, 0, -1, 1, 0};
constexpr Exponents decibel{0, 0, 0, 0, 1};
constexpr double gravity = 9.80665;
constexpr double pound_force = 0.45359237 * gravity;

struct UnitSymbol {
  std::string_view name;
  PhysicalUnit unit;
};

/// Those in lower case match in any case, since people and column names write m/n and MM/KN. Nothing is
/// measured in grams or milliseconds, so g is gravity and ms is m·s.
constexpr auto unit_symbols = std::to_array<UnitSymbol>({{"MN", {1e6, newton}},
                                                         {"GN", {1e9, newton}},
                                                         {"mN", {1e-3, newton}},
                                                         {"n", {1, newton}},
                                                         {"newton", {1, newton}},
                                                         {"dan", {10, newton}},
                                                         {"kn", {1e3, newton}},
                                                         {"kgf", {gravity, newton}},
                                                         {"lbf", {pound_force, newton}},
                                                         {"lb", {pound_force, newton}},
                                                         {"m", {1, metre}},
                                                         {"metre", {1, metre}},
                                                         {"meter", {1, metre}},
                                                         {"km", {1e3, metre}},
                                                         {"cm", {1e-2, metre}},
                                                         {"mm", {1e-3, metre}},
                                                         {"um", {1e-6, metre}},
                                                         {"micron", {1e-6, metre}},
                                                         {"nm", {1e-9, metre}},
                                                         {"pm", {1e-12, metre}},
                                                         {"in", {0.0254, metre}},
                                                         {"inch", {0.0254, metre}},
                                                         {"mil", {2.54e-5, metre}},
                                                         {"ft", {0.3048, metre}},
                                                         {"s", {1, second}},
                                                         {"sec", {1, second}},
                                                         {"hz", {1, per_second}},
                                                         {"hertz", {1, per_second}},
                                                         {"khz", {1e3, per_second}},
                                                         {"kg", {1, {-1, 1, 2, 0, 0}}},
                                                         {"g", {gravity, {1, 0, -2, 0, 0}}},
                                                         {"rad", {1, {0, 0, 0, 1, 0}}},
                                                         {"db", {1, decibel}},
                                                         {"np", {20 / std::numbers::ln10, decibel}}});

/// By recursive descent. Each rule takes its text from the front, and fails by giving nothing.
class UnitParser {
 public:
  explicit UnitParser(std::string_view text) : rest_(text) {}

  std::optional<PhysicalUnit> whole() {
    const auto result = unit();
    return result && rest_.empty() && std::isnormal(result->factor) ? result : std::nullopt;
  }

 private:
  bool take(char c) {
    if (!rest_.starts_with(c)) return false;
    rest_.remove_prefix(1);
    return true;
  }
  std::string_view take_all(std::string_view characters) {
    const std::string_view taken = rest_.substr(0, rest_.find_first_not_of(characters));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::optional<PhysicalUnit> unit() {
    take_all(" ");
    auto product = !rest_.empty() && is_digit(rest_[0]) ? number() : factor();
    int power = 1;
    for (take_all(" "); product && !rest_.empty() && rest_[0] != ')'; take_all(" ")) {
      if (take('/')) {
        power = -1;
      } else if (!take('*')) {
        take('.');
      }
      take_all(" ");
      const auto next = factor();
      if (!next) return std::nullopt;
      multiply_unit(*product, *next, power);
    }
    return product;
  }

  /// 0.001, 1e-9, 10^-9 or 5*10^-8. People mean either of two things by 10e-9.
  std::optional<PhysicalUnit> number() {
    std::string text(take_all("0123456789.,"));
    if (text == "10" && (rest_.starts_with('^') || rest_.starts_with('-'))) {
      text = "1";
    } else if (rest_.starts_with("*10^") || rest_.starts_with("x10^")) {
      rest_.remove_prefix(3);
    } else if (text == "10" || !(take('e') || take('E'))) {
      const auto value = may_be_thousands(text) ? std::nullopt : parse_real(text);
      return value ? std::optional(PhysicalUnit{*value}) : std::nullopt;
    }
    const auto power = exponent();
    const auto value = power ? parse_real(text + "e" + std::to_string(*power)) : std::nullopt;
    return value ? std::optional(PhysicalUnit{*value}) : std::nullopt;
  }

  std::optional<PhysicalUnit> factor() {
    PhysicalUnit product;
    const auto base = take('(') ? bracket() : symbols(product);
    const auto power = base ? exponent() : std::nullopt;
    if (!power) return std::nullopt;
    multiply_unit(product, *base, *power);
    return product;
  }

  std::optional<PhysicalUnit> bracket() {
    const auto inner = unit();
    return take(')') ? inner : std::nullopt;
  }

  /// Returns the last of a word's symbols, and multiplies `before` by the others.
  std::optional<PhysicalUnit> symbols(PhysicalUnit& before) {
    auto last = symbol();
    while (last && !rest_.empty() && is_letter(rest_[0])) {
      multiply_unit(before, *last, 1);
      last = symbol();
    }
    return last;
  }

  /// The longest that fits. In mN⁻¹, though, the m is a metre.
  std::optional<PhysicalUnit> symbol() {
    const std::string lower = lower_case(rest_);
    const bool inverse_newton = lower.starts_with("mn-") || lower.starts_with("mn^-");
    const UnitSymbol* best = nullptr;
    for (const UnitSymbol& known : unit_symbols) {
      const bool fits = lower.starts_with(known.name) ||
                        (rest_.starts_with(known.name) && !(inverse_newton && known.name == "mN"));
      if (fits && (best == nullptr || known.name.size() > best->name.size())) best = &known;
    }
    if (best == nullptr) return std::nullopt;
    rest_.remove_prefix(best->name.size());
    return best->unit;
  }

  /// 1 if there is none.
  std::optional<int> exponent() {
    const bool raised = take('^');
    const bool bracketed = raised && take('(');
    const bool negative = take('-');
    const bool marked = raised || negative || take('+');
    const std::string_view digits = take_all("0123456789");
    if (digits.empty() && !marked) return 1;
    if (digits.empty() || digits.size() > 3 || (bracketed && !take(')'))) return std::nullopt;
    return std::stoi(std::string(digits)) * (negative ? -1 : 1);
  }

  std::string_view rest_;
};

std::string with_replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != not_found; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

}  // namespace

void multiply_unit(PhysicalUnit& product, const PhysicalUnit& unit, int power) {
  constexpr int absurd = 1000;  // Brackets within brackets must not overflow an exponent.
  product.factor *= std::pow(unit.factor, power);
  for (std::size_t k = 0; k < product.exponents.size(); ++k)
    product.exponents[k] = std::clamp(product.exponents[k] + power * unit.exponents[k], -absurd, absurd);
}

std::string plainly_spelled(std::string_view text) {
  // A superscript is set between two control characters, which go where superscripts meet.
  constexpr auto spellings = std::to_array<std::array<std::string_view, 2>>({{"⁻", "\1-\2"},
                                                                             {"⁰",
                                                                              "\1"
                                                                              "0\2"},
                                                                             {"¹",
                                                                              "\1"
                                                                              "1\2"},
                                                                             {"²",
                                                                              "\1"
                                                                              "2\2"},
                                                                             {"³",
                                                                              "\1"
                                                                              "3\2"},
                                                                             {"⁴",
                                                                              "\1"
                                                                              "4\2"},
                                                                             {"⁵",
                                                                              "\1"
                                                                              "5\2"},
                                                                             {"⁶",
                                                                              "\1"
                                                                              "6\2"},
                                                                             {"⁷",
                                                                              "\1"
                                                                              "7\2"},
                                                                             {"⁸",
                                                                              "\1"
                                                                              "8\2"},
                                                                             {"⁹",
                                                                              "\1"
                                                                              "9\2"},
                                                                             {"\2\1", ""},
                                                                             {"\1", "^"},
                                                                             {"\2", ""},
                                                                             {"**", "^"},
                                                                             {"−", "-"},
                                                                             {"–", "-"},
                                                                             {"µ", "u"},
                                                                             {"μ", "u"},
                                                                             {"·", "*"},
                                                                             {"⋅", "*"},
                                                                             {"×", "*"},
                                                                             {"\u00A0", " "},
                                                                             {"\u202F", " "},
                                                                             {"\t", " "},
                                                                             {"_", " "},
                                                                             {"|", " "},
                                                                             {"$", ""},
                                                                             {"（", "("},
                                                                             {"）", ")"},
                                                                             {"[", "("},
                                                                             {"]", ")"},
                                                                             {"{", "("},
                                                                             {"}", ")"},
                                                                             {" per ", "/"},
                                                                             {" PER ", "/"},
                                                                             {" Per ", "/"}});
  std::string result(text);
  for (const auto& [from, to] : spellings) {
    if (result.find(from) != not_found) result = with_replaced(result, from, to);
  }
  std::string tight;
  for (const char c : result) {
    if (c == ' ' && (tight.ends_with(' ') || tight.ends_with('/') || tight.ends_with('*'))) continue;
    if ((c == '/' || c == '*') && tight.ends_with(' ')) tight.pop_back();
    tight += c;
  }
  return tight;
}

std::optional<PhysicalUnit> parse_unit(std::string_view text) {
  constexpr std::size_t longest = 80;  // This also bounds the recursion.
  return text.size() > longest ? std::nullopt : UnitParser(text).whole();
}

std::optional<Measure> measure_of(const PhysicalUnit& unit) {
  constexpr auto known =
      std::to_array<std::pair<Exponents, Measure>>({{{1, -1, 0, 0, 0}, Measure::receptance},
                                                    {{1, -1, -1, 0, 0}, Measure::mobility},
                                                    {{1, -1, -2, 0, 0}, Measure::accelerance},
                                                    {{-1, 0, 0, 0, 1}, Measure::decay_rate},
                                                    {{-1, 0, 0, 1, 0}, Measure::wavenumber},
                                                    {{-1, 0, 0, 0, 0}, Measure::wavenumber},
                                                    {per_second, Measure::frequency},
                                                    {radians_per_second, Measure::frequency}});
  const auto* found = std::ranges::find(known, unit.exponents, &std::pair<Exponents, Measure>::first);
  return found == known.end() ? std::nullopt : std::optional(found->second);
}

double factor_to_si(const PhysicalUnit& unit) {
  return unit.exponents == radians_per_second ? unit.factor / (2 * std::numbers::pi) : unit.factor;
}

}  // namespace isotrope
