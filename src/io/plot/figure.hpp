#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

/// Figures as plain data. Text is UTF-8 (µ, ξ, ε, ⁻³); `_z` or `_{max}` makes a subscript, `^2` or
/// `^{-3}` a superscript, and a backslash takes the next character as it is.
namespace aqwake::io {

/// Escapes the markup in text that users chose, such as a beam's name.
std::string plain_text(const std::string& text);

struct Axis {
  std::string label;              ///< with its unit, as in "E_z (GV/m)"
  std::optional<double> min = {}; ///< an end left out follows the data
  std::optional<double> max = {};
};

/// A curve, broken wherever a value is not finite. A lone point is drawn as a dot.
struct Line {
  std::string label; ///< for the legend; empty for no entry
  std::vector<double> x, y;
  bool on_right_axis = false;
  bool dashed = false;
  std::optional<std::size_t> colour = {}; ///< index in the palette; by default the line's own
};

struct LinePanel {
  std::string title;
  Axis x, y, y_right;
  std::vector<Line> lines;
};

enum class ColourMap {
  sequential, ///< dark to light
  diverging   ///< blue, white, red; ends left out are symmetric about zero
};

/// `values[row * columns + column]`, with columns along x and rows along y. The image's edges lie
/// at `x_first`..`x_last` and `y_first`..`y_last`, which may fall as well as rise.
struct ImagePanel {
  std::string title;
  Axis x, y;
  Axis colour; ///< the colour bar; values past its ends take the end colours
  ColourMap map = ColourMap::sequential;
  std::size_t columns = 0, rows = 0;
  std::vector<float> values;
  double x_first = 0, x_last = 1, y_first = 0, y_last = 1;
};

using Panel = std::variant<LinePanel, ImagePanel>;

/// Panels fill a grid row by row; those of a short last row share its width.
struct Figure {
  std::string title;
  std::size_t columns = 2;
  int panel_width = 720; ///< pixels, with labels
  int panel_height = 420;
  std::vector<Panel> panels;
};

/// Draws the figure and writes it atomically. Needs no fonts on the machine. Throws RunError.
void write_png(const std::filesystem::path& path, const Figure& figure);

} // namespace aqwake::io
