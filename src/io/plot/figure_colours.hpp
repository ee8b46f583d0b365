#pragma once

#include "figure.hpp"

#include <array>
#include <cstdint>

namespace aqwake::io {

using Colour = std::uint32_t; ///< sRGB as 0xRRGGBB

namespace colour {
inline constexpr Colour paper = 0xffffff, ink = 0x222222, grid = 0xe8e8e8, missing = 0xa0a0a0;
}

/// The colour of the n-th curve; readers with any common colour blindness tell them apart.
Colour palette(std::size_t index);

/// Colours from the lowest value to the highest. An odd count gives zero a colour of its own.
using ColourTable = std::array<Colour, 255>;
ColourTable colour_table(ColourMap map);

} // namespace aqwake::io
