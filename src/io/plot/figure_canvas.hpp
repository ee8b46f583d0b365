#pragma once

#include "figure_colours.hpp"

#include <memory>
#include <string>
#include <vector>

namespace aqwake::io {

/// Pixels from the top left corner.
struct Point {
  double x = 0, y = 0;
};

struct Box {
  double left = 0, top = 0, right = 0, bottom = 0;

  double width() const { return right - left; }
  double height() const { return bottom - top; }
  Point centre() const { return {(left + right) / 2, (top + bottom) / 2}; }
  bool contains(Point p) const {
    return p.x >= left && p.x <= right && p.y >= top && p.y <= bottom;
  }
};

struct Pen {
  Colour colour = colour::ink;
  double width = 1;
  bool dashed = false;
};

enum class Align { left, centre, right };

struct TextStyle {
  double size = 14;
  Align align = Align::left;
  Colour colour = colour::ink;
  bool upwards = false;
  double max_width = 1e9; ///< longer text is set smaller
};

/// A white picture to draw on; the only code that sees cairo and FreeType.
class Canvas {
public:
  Canvas(int width, int height);
  ~Canvas();
  Canvas(const Canvas&) = delete;
  Canvas& operator=(const Canvas&) = delete;

  /// A path of one point is a dot.
  void stroke(const std::vector<Point>& path, const Pen& pen);
  /// One pixel wide, along the pixels just outside the box.
  void outline(const Box& box, Colour colour);
  void fill(const Box& box, Colour colour, double opacity = 1);
  /// Fills a box on whole pixels, row by row from the top.
  void paint(const Box& box, std::vector<Colour> pixels);
  void clip(const Box& box);
  void unclip();

  /// Sets text with the markup of figure.hpp, its capitals centred on the anchor's height.
  void write(const std::string& text, Point anchor, const TextStyle& style);
  double width_of(const std::string& text, double size);

  /// Throws RunError if anything could not be drawn.
  std::string png() const;

private:
  struct State;
  std::unique_ptr<State> state_;
};

} // namespace aqwake::io
