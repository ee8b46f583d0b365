#include "figure_frame.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace aqwake::io {
namespace {

struct Cells {
  std::size_t begin = 0, end = 0;
};

/// For each pixel along an axis, the cells whose centres it covers, or else the one it lies in.
std::vector<Cells> cells_under_pixels(const Scale& scale, double pixels, double first, double last,
                                      std::size_t cells) {
  const auto count = static_cast<double>(cells);
  const auto cell_at = [&](double pixel) {
    return (scale.from + pixel / pixels * (scale.to - scale.from) - first) / (last - first) * count;
  };
  std::vector<Cells> under(static_cast<std::size_t>(pixels));
  for (std::size_t i = 0; i < under.size(); ++i) {
    const double a = cell_at(static_cast<double>(i)), b = cell_at(static_cast<double>(i + 1));
    const double middle = (a + b) / 2;
    if (!(middle >= 0 && middle < count))
      continue;
    const auto index = [&](double cell) {
      return static_cast<std::size_t>(std::clamp(cell, 0.0, count));
    };
    under[i] = {index(std::min(a, b) + 0.5), index(std::max(a, b) + 0.5)};
    if (std::abs(b - a) < 1 || under[i].begin == under[i].end)
      under[i] = {index(middle), index(middle) + 1};
  }
  return under;
}

Colour shade(const ColourTable& table, double fraction) {
  if (std::isnan(fraction))
    return colour::missing;
  const auto last = static_cast<double>(table.size() - 1);
  return table[static_cast<std::size_t>(std::lround(std::clamp(fraction, 0.0, 1.0) * last))];
}

/// Averages the cells under each pixel, since picking one would turn fine stripes into moiré.
std::vector<Colour> resample(const ImagePanel& panel, const Box& area, const Scale& x,
                             const Scale& y, const Scale& values, const ColourTable& table) {
  const auto across =
      cells_under_pixels(x, area.width(), panel.x_first, panel.x_last, panel.columns);
  auto down = cells_under_pixels(y, area.height(), panel.y_first, panel.y_last, panel.rows);
  std::reverse(down.begin(), down.end());
  std::vector<Colour> pixels;
  for (const Cells rows : down)
    for (const Cells columns : across) {
      double sum = 0;
      for (std::size_t row = rows.begin; row < rows.end; ++row)
        for (std::size_t column = columns.begin; column < columns.end; ++column)
          sum += panel.values[row * panel.columns + column];
      const auto count =
          static_cast<double>((rows.end - rows.begin) * (columns.end - columns.begin));
      pixels.push_back(count > 0 ? shade(table, values.fraction(sum / count)) : colour::paper);
    }
  return pixels;
}

Scale colour_scale(const ImagePanel& panel, double pixels) {
  Range data;
  for (const float value : panel.values)
    data.include(value);
  if (panel.map == ColourMap::diverging) {
    const auto& axis = panel.colour;
    const double reach = axis.max       ? std::abs(*axis.max)
                         : axis.min     ? std::abs(*axis.min)
                         : data.empty() ? 0
                                        : std::max(-data.min, data.max);
    data = {};
    data.include(-reach);
    data.include(reach);
  }
  return make_scale(panel.colour, data, 0, pixels, y_tick_spacing);
}

void draw_colour_bar(Canvas& canvas, const Box& area, const Scale& values,
                     const ColourTable& table) {
  constexpr std::size_t width = 14;
  const Box bar{area.right + 12, area.top, area.right + 12 + width, area.bottom};
  std::vector<Colour> pixels;
  for (int row = static_cast<int>(bar.height()) - 1; row >= 0; --row)
    pixels.insert(pixels.end(), width, shade(table, (row + 0.5) / bar.height()));
  canvas.paint(bar, pixels);
  canvas.outline(bar, colour::ink);
  draw_y_axis(canvas, bar, values, Side::right);
}

Range between(double a, double b) {
  Range range;
  range.include(a);
  range.include(b);
  return range;
}

} // namespace

void draw_panel(Canvas& canvas, const Box& cell, const ImagePanel& panel) {
  if (panel.values.size() != panel.rows * panel.columns)
    throw std::invalid_argument("an image needs rows × columns values");
  const Box area = plot_area(cell);
  const Scale x =
      make_scale(panel.x, between(panel.x_first, panel.x_last), 0, area.width(), x_tick_spacing);
  const Scale y =
      make_scale(panel.y, between(panel.y_first, panel.y_last), 0, area.height(), y_tick_spacing);
  const Scale values = colour_scale(panel, area.height());
  const ColourTable table = colour_table(panel.map);

  canvas.paint(area, resample(panel, area, x, y, values, table));
  canvas.outline(area, colour::ink);
  draw_title(canvas, area, panel.title);
  draw_x_axis(canvas, area, x);
  draw_y_axis(canvas, area, y, Side::left);
  draw_colour_bar(canvas, area, values, table);
}

} // namespace aqwake::io
