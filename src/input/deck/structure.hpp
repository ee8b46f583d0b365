#pragma once

#include "config.hpp"
#include "document.hpp"

namespace aqwake::input {

/// A Config of defaults, with the deck's beams, lasers and origins. Refuses unknown tables and
/// keys, with the nearest valid spelling, and bad names.
Config read_structure(const Deck::Document& document);

/// The value with a dotted name, or null. The empty name is the top level.
const Value* find_value(const Deck::Document& document, std::string_view path);

} // namespace aqwake::input
