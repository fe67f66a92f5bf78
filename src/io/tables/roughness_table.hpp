/// A measured spectrum of roughness, as a table.
#pragma once

#include "track/roughness.hpp"

namespace isotrope {

/// Two columns under a header such as `Wavelength (mm);Level (dB re 1 µm)`, in either order. Throws
/// InputError. It does not communicate.
Roughness read_roughness(const std::string& path);

}  // namespace isotrope
