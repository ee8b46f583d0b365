#pragma once

#include "figure_canvas.hpp"
#include "figure_scale.hpp"

namespace aqwake::io {

inline constexpr double tick_text_size = 13;
inline constexpr double x_tick_spacing = 85, y_tick_spacing = 55;

enum class Side { left, right };

/// The part of a panel's cell that holds data. Margins are fixed so that panels line up.
Box plot_area(const Box& cell);

inline double x_pixel(const Box& area, const Scale& x, double value) {
  return area.left + x.fraction(value) * area.width();
}
inline double y_pixel(const Box& area, const Scale& y, double value) {
  return area.bottom - y.fraction(value) * area.height();
}

void draw_title(Canvas& canvas, const Box& area, const std::string& title);
void draw_grid(Canvas& canvas, const Box& area, const Scale& x, const Scale& y);
void draw_x_axis(Canvas& canvas, const Box& area, const Scale& x);
void draw_y_axis(Canvas& canvas, const Box& area, const Scale& y, Side side,
                 Colour text_colour = colour::ink);

void draw_panel(Canvas& canvas, const Box& cell, const LinePanel& panel);
void draw_panel(Canvas& canvas, const Box& cell, const ImagePanel& panel);

} // namespace aqwake::io
