/// The units of measured values. One grammar reads them all:
///
///     unit   = [number] factor { [" " | "*" | "." | "/"] factor }
///     factor = (symbols | "(" unit ")") [["^"] integer]
///
/// All that follows a slash is below it, so m/N s is m/(N·s). Symbols may touch, as in m/Ns², and the
/// exponent then belongs to the last.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace isotrope {

struct PhysicalUnit {
  /// To SI.
  double factor = 1;
  /// Of the metre, newton, second, radian and decibel.
  std::array<int, 5> exponents{};
};

void multiply_unit(PhysicalUnit& product, const PhysicalUnit& unit, int power);

/// UTF-8 text with the signs of units in ASCII: "µm·N⁻¹" becomes "um*N^-1", and "m_per_n" becomes "m/n".
std::string plainly_spelled(std::string_view text);
/// From such text. Nothing if the grammar does not know all of it.
std::optional<PhysicalUnit> parse_unit(std::string_view text);

/// The three responses are in the order of their derivatives.
enum class Measure { receptance, mobility, accelerance, decay_rate, wavenumber, frequency };

inline bool is_response(Measure measure) { return measure <= Measure::accelerance; }

/// What has this unit, if anything does.
std::optional<Measure> measure_of(const PhysicalUnit& unit);
/// The factor to m/N, m/(N·s), m/(N·s²), dB/m, rad/m or Hz, for a unit that has a measure.
double factor_to_si(const PhysicalUnit& unit);

}  // namespace isotrope
