/// Text and bytes inside HTML and XML.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace isotrope {

/// Any text, made fit for an element's content or a quoted attribute.
std::string escaped(std::string_view text);

std::string base64(std::span<const std::byte> bytes);

}  // namespace isotrope
