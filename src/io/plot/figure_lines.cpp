#include "figure_frame.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace aqwake::io {
namespace {

using Path = std::vector<Point>;

struct Curve {
  std::string label;
  Pen pen;
  std::vector<Path> pieces;
};

/// Of each run of points within half a pixel in x, keeps the ends and the extremes. The picture is
/// the same, and a million noisy points draw as fast as a thousand.
Path thinned(const Path& path) {
  Path kept;
  for (auto first = path.begin(); first != path.end();) {
    const auto end = std::find_if(first, path.end(),
                                  [&](const Point& p) { return std::abs(p.x - first->x) > 0.5; });
    const auto [low, high] =
        std::minmax_element(first, end, [](const Point& a, const Point& b) { return a.y < b.y; });
    for (const auto point : std::set{first, low, high, end - 1})
      kept.push_back(*point);
    first = end;
  }
  return kept;
}

std::vector<Path> trace(const Line& line, const Box& area, const Scale& x, const Scale& y) {
  constexpr double far = 1e5; // cairo's fixed-point coordinates would overflow
  std::vector<Path> pieces(1);
  for (std::size_t i = 0; i < std::min(line.x.size(), line.y.size()); ++i) {
    if (std::isfinite(line.x[i]) && std::isfinite(line.y[i]))
      pieces.back().push_back({std::clamp(x_pixel(area, x, line.x[i]), -far, far),
                               std::clamp(y_pixel(area, y, line.y[i]), -far, far)});
    else if (!pieces.back().empty())
      pieces.emplace_back();
  }
  for (Path& piece : pieces)
    piece = thinned(piece);
  return pieces;
}

/// The length of curve that a box would hide.
double hidden_by(const Box& box, const std::vector<Curve>& curves) {
  double hidden = 0;
  for (const Curve& curve : curves)
    for (const Path& piece : curve.pieces)
      for (std::size_t i = 0; i < piece.size(); ++i) {
        const Point from = piece[i > 0 ? i - 1 : 0], to = piece[i];
        const double length = std::hypot(to.x - from.x, to.y - from.y);
        const int samples = 1 + static_cast<int>(std::min(length / 8, 100.0));
        for (int k = 1; k <= samples; ++k)
          if (box.contains(
                  {from.x + (to.x - from.x) * k / samples, from.y + (to.y - from.y) * k / samples}))
            hidden += (length + 1) / samples;
      }
  return hidden;
}

void draw_legend(Canvas& canvas, const Box& area, const std::vector<Curve>& curves) {
  constexpr double row = 19, sample = 26, gap = 8;
  std::vector<Curve> entries;
  for (const Curve& curve : curves)
    if (!curve.label.empty())
      entries.push_back({curve.label, curve.pen, {}});
  if (entries.empty())
    return;
  const auto room = static_cast<std::size_t>(std::max((area.height() - 3 * gap) / row, 1.0));
  if (const std::size_t count = entries.size(); count > room) {
    entries.resize(room);
    entries.back() = {"and " + std::to_string(count - room + 1) + " more", {colour::ink, 0}, {}};
  }
  double text_width = 0;
  for (const Curve& entry : entries)
    text_width = std::max(text_width, canvas.width_of(entry.label, tick_text_size));
  text_width = std::ceil(std::min(text_width, 0.6 * area.width()));
  const double width = text_width + sample + 3 * gap;
  const double height = row * static_cast<double>(entries.size()) + gap;

  Box box;
  double least = std::numeric_limits<double>::infinity();
  for (const Point place :
       {Point{1, 0}, {0, 0}, {1, 1}, {0, 1}, {0.5, 0}, {0.5, 1}, {1, 0.5}, {0, 0.5}}) {
    const double left = std::round(area.left + gap + place.x * (area.width() - width - 2 * gap));
    const double top = std::round(area.top + gap + place.y * (area.height() - height - 2 * gap));
    const Box candidate{left, top, left + width, top + height};
    if (const double hidden = hidden_by(candidate, curves); hidden < least) {
      least = hidden;
      box = candidate;
    }
  }

  canvas.fill(box, colour::paper, 0.88);
  canvas.outline(box, 0xcccccc);
  double y = box.top + (gap + row) / 2;
  for (const Curve& entry : entries) {
    canvas.stroke({{box.left + gap, y}, {box.left + gap + sample, y}}, entry.pen);
    canvas.write(entry.label, {box.left + 2 * gap + sample, y},
                 {tick_text_size, Align::left, colour::ink, false, text_width});
    y += row;
  }
}

} // namespace

void draw_panel(Canvas& canvas, const Box& cell, const LinePanel& panel) {
  const Box area = plot_area(cell);
  Range x_data;
  for (const Line& line : panel.lines)
    for (const double value : line.x)
      x_data.include(value);
  const Scale x = make_scale(panel.x, x_data, 0, area.width(), x_tick_spacing);

  // Only what lies between the ends of the x axis sets the y axes.
  const auto y_scale = [&](const Axis& axis, bool right) {
    Range data;
    for (const Line& line : panel.lines)
      for (std::size_t i = 0; i < std::min(line.x.size(), line.y.size()); ++i)
        if (line.on_right_axis == right && std::abs(x.fraction(line.x[i]) - 0.5) <= 0.5 + 1e-9)
          data.include(line.y[i]);
    return make_scale(axis, data, 0.06, area.height(), y_tick_spacing);
  };
  const Scale y_left = y_scale(panel.y, false), y_right = y_scale(panel.y_right, true);

  std::vector<Curve> curves;
  std::set<Colour> left_colours, right_colours;
  for (const Line& line : panel.lines) {
    const Pen pen{palette(line.colour.value_or(curves.size())), 2, line.dashed};
    (line.on_right_axis ? right_colours : left_colours).insert(pen.colour);
    curves.push_back(
        {line.label, pen, trace(line, area, x, line.on_right_axis ? y_right : y_left)});
  }

  draw_grid(canvas, area, x, y_left);
  canvas.clip(area);
  for (const Curve& curve : curves)
    for (const Path& piece : curve.pieces)
      canvas.stroke(piece, curve.pen);
  draw_legend(canvas, area, curves);
  canvas.unclip();

  // Of two axes, each takes the colour of its curves if that tells it from the other.
  const auto tint = [&](const std::set<Colour>& own, const std::set<Colour>& other) {
    return own.size() == 1 && !other.empty() && other.count(*own.begin()) == 0 ? *own.begin()
                                                                               : colour::ink;
  };
  canvas.outline(area, colour::ink);
  draw_title(canvas, area, panel.title);
  draw_x_axis(canvas, area, x);
  draw_y_axis(canvas, area, y_left, Side::left, tint(left_colours, right_colours));
  if (!right_colours.empty())
    draw_y_axis(canvas, area, y_right, Side::right, tint(right_colours, left_colours));
}

} // namespace aqwake::io
