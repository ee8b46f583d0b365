#include "figure.hpp"

#include "figure_frame.hpp"
#include "io/files/atomic_file.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <cmath>

namespace aqwake::io {

std::string plain_text(const std::string& text) {
  std::string escaped;
  for (const char character : text) {
    if (std::string_view("\\_^{}").find(character) != std::string_view::npos)
      escaped += '\\';
    escaped += character;
  }
  return escaped;
}

void write_png(const std::filesystem::path& path, const Figure& figure) {
  const std::size_t count = std::max<std::size_t>(figure.panels.size(), 1);
  const std::size_t columns = std::clamp<std::size_t>(figure.columns, 1, count);
  const std::size_t rows = (count + columns - 1) / columns;
  // Smaller panels would be all margin.
  const double panel_width = std::max(figure.panel_width, 300);
  const double panel_height = std::max(figure.panel_height, 180);
  const double header = figure.title.empty() ? 0 : 44;
  const double width = panel_width * static_cast<double>(columns);
  const double height = header + panel_height * static_cast<double>(rows);
  if (std::max(width, height) > 32767)
    throw RunError("cannot draw " + path.string() + ": it has too many panels for one picture");

  Canvas canvas(static_cast<int>(width), static_cast<int>(height));
  canvas.write(figure.title, {width / 2, 26}, {20, Align::centre, colour::ink, false, width - 40});
  for (std::size_t i = 0; i < figure.panels.size(); ++i) {
    const std::size_t row = i / columns;
    const double share = width / static_cast<double>(std::min(columns, count - row * columns));
    const double left = share * static_cast<double>(i % columns);
    const double top = header + panel_height * static_cast<double>(row);
    const Box cell{std::round(left), top, std::round(left + share), top + panel_height};
    std::visit([&](const auto& panel) { draw_panel(canvas, cell, panel); }, figure.panels[i]);
  }
  write_file(path, canvas.png());
}

} // namespace aqwake::io
