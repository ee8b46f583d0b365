#include "figure_frame.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::io {
namespace {

constexpr double label_size = 15, title_size = 16, tick_length = 5;

/// A thin line is sharp only along the centres of pixels; those at the ends join the frame.
double sharp(double pixel, double low, double high) {
  return pixel < low + 0.5 ? low - 0.5 : std::min(std::floor(pixel + 0.5) + 0.5, high + 0.5);
}

} // namespace

Box plot_area(const Box& cell) {
  return {cell.left + 92, cell.top + 42, cell.right - 108, cell.bottom - 60};
}

void draw_title(Canvas& canvas, const Box& area, const std::string& title) {
  canvas.write(title, {area.centre().x, area.top - 21},
               {title_size, Align::centre, colour::ink, false, area.width() - 40});
}

void draw_grid(Canvas& canvas, const Box& area, const Scale& x, const Scale& y) {
  for (const Tick& tick : x.ticks) {
    const double at = sharp(x_pixel(area, x, tick.value), area.left, area.right);
    canvas.stroke({{at, area.top}, {at, area.bottom}}, {colour::grid});
  }
  for (const Tick& tick : y.ticks) {
    const double at = sharp(y_pixel(area, y, tick.value), area.top, area.bottom);
    canvas.stroke({{area.left, at}, {area.right, at}}, {colour::grid});
  }
}

void draw_x_axis(Canvas& canvas, const Box& area, const Scale& x) {
  for (const Tick& tick : x.ticks) {
    const double at = sharp(x_pixel(area, x, tick.value), area.left, area.right);
    canvas.stroke({{at, area.bottom}, {at, area.bottom + tick_length + 1}}, {});
    canvas.write(tick.label, {at, area.bottom + 17}, {tick_text_size, Align::centre});
  }
  canvas.write(x.label, {area.centre().x, area.bottom + 41},
               {label_size, Align::centre, colour::ink, false, area.width()});
  canvas.write(x.note, {area.right, area.bottom + 41}, {tick_text_size, Align::right});
}

void draw_y_axis(Canvas& canvas, const Box& area, const Scale& y, Side side, Colour text_colour) {
  const bool left = side == Side::left;
  const double edge = left ? area.left : area.right, outwards = left ? -1 : 1;
  double widest = 0;
  for (const Tick& tick : y.ticks) {
    const double at = sharp(y_pixel(area, y, tick.value), area.top, area.bottom);
    canvas.stroke({{edge, at}, {edge + outwards * (tick_length + 1), at}}, {});
    canvas.write(tick.label, {edge + outwards * 10, at},
                 {tick_text_size, left ? Align::right : Align::left, text_colour});
    widest = std::max(widest, canvas.width_of(tick.label, tick_text_size));
  }
  canvas.write(y.label, {edge + outwards * (widest + 25), area.centre().y},
               {label_size, Align::centre, text_colour, true, area.height() + 30});
  canvas.write(y.note, {edge, area.top - 15}, {tick_text_size, Align::centre, text_colour});
}

} // namespace aqwake::io
