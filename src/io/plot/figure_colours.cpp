#include "figure_colours.hpp"

#include "common/constants.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::io {
namespace {

/// From Ottosson's Oklab space, in which equal steps look equal. The hue is in degrees.
Colour from_oklch(double lightness, double chroma, double hue) {
  const double a = chroma * std::cos(hue * constants::pi / 180),
               b = chroma * std::sin(hue * constants::pi / 180);
  const double l = std::pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
  const double m = std::pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
  const double s = std::pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
  Colour packed = 0;
  for (const double linear : {4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s,
                              -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s,
                              -0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s}) {
    const double v = std::clamp(linear, 0.0, 1.0);
    const double encoded = v <= 0.0031308 ? 12.92 * v : 1.055 * std::pow(v, 1 / 2.4) - 0.055;
    packed = packed << 8 | static_cast<Colour>(std::lround(255 * encoded));
  }
  return packed;
}

/// Lightness rises evenly, so the map also reads in grey. Chroma dips where sRGB has little cyan.
Colour sequential(double t) {
  const double chroma = 0.088 + (t < 0.35 ? 0.22 : 0.24) * (t - 0.35) * (t - 0.35);
  return from_oklch(0.22 + 0.72 * t, chroma, 300 - 196 * t);
}

/// Both arms have the same lightness and chroma, so neither sign looks stronger.
Colour diverging(double t) {
  const double depth = std::abs(2 * t - 1);
  return from_oklch(0.99 - 0.61 * depth, 0.155 * std::sin(2.1 * depth),
                    t < 0.5 ? 238 + 22 * depth : 45 - 25 * depth);
}

} // namespace

Colour palette(std::size_t index) {
  // Okabe and Ito's set, without the yellow that is faint on white.
  constexpr std::array<Colour, 7> colours{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                          0xe69f00, 0x56b4e9, 0x333333};
  return colours[index % colours.size()];
}

ColourTable colour_table(ColourMap map) {
  ColourTable table{};
  for (std::size_t i = 0; i < table.size(); ++i) {
    const double t = static_cast<double>(i) / static_cast<double>(table.size() - 1);
    table[i] = map == ColourMap::sequential ? sequential(t) : diverging(t);
  }
  return table;
}

} // namespace aqwake::io
