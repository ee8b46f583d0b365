#include "figure_canvas.hpp"

#include "common/constants.hpp"

#include <aqwake/error.hpp>

#include <cairo-ft.h>
#include <cairo.h>

#include <algorithm>
#include <array>

namespace aqwake::io {

extern const unsigned char font_data[];
extern const std::size_t font_size;

namespace {

/// Bytes that are not UTF-8 become the replacement character; cairo would stop drawing at them.
std::u32string decode(const std::string& text) {
  std::u32string characters;
  for (std::size_t i = 0; i < text.size();) {
    const auto lead = static_cast<unsigned char>(text[i++]);
    int missing = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : lead >= 0xc0 ? 1 : 0;
    char32_t character = lead < 0x80 ? lead : lead < 0xc0 ? 0xfffd : lead & (0x3f >> missing);
    for (; missing > 0 && i < text.size() && (text[i] & 0xc0) == 0x80; --missing)
      character = character << 6 | (text[i++] & 0x3f);
    characters += missing == 0 ? character : U'\ufffd';
  }
  return characters;
}

/// A character with its size and its height above the baseline, relative to the text's size.
struct Letter {
  char32_t character;
  double scale, rise;
};

std::vector<Letter> parse_markup(const std::string& markup) {
  const std::u32string text = decode(markup);
  std::vector<Letter> letters;
  double rise = 0;
  bool braced = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool last = i + 1 == text.size();
    if ((text[i] == '_' || text[i] == '^') && rise == 0 && !last) {
      rise = text[i] == '^' ? 0.38 : -0.2;
      braced = text[i + 1] == '{';
      i += braced ? 1 : 0;
      continue;
    }
    if (text[i] == '}' && braced) {
      braced = false;
    } else {
      if (text[i] == '\\' && !last)
        ++i;
      letters.push_back({text[i] == '-' && rise > 0 ? U'−' : text[i], rise == 0 ? 1 : 0.72, rise});
    }
    if (!braced)
      rise = 0;
  }
  return letters;
}

struct Typeface {
  ~Typeface() { FT_Done_FreeType(library); }
  FT_Library library = nullptr;
  FT_Face face = nullptr;
};

/// cairo caches fonts past the canvas's life, so it is given the typeface to own.
FT_Face select_embedded_font(cairo_t* context) {
  auto typeface = std::make_unique<Typeface>();
  if (FT_Init_FreeType(&typeface->library) != 0 ||
      FT_New_Memory_Face(typeface->library, font_data, static_cast<FT_Long>(font_size), 0,
                         &typeface->face) != 0)
    throw RunError("cannot draw a figure: the font chosen with AQWAKE_FONT does not load");
  const FT_Face face = typeface->face;
  static constexpr cairo_user_data_key_t key{};
  cairo_font_face_t* font = cairo_ft_font_face_create_for_ft_face(face, 0);
  cairo_font_face_set_user_data(font, &key, typeface.release(),
                                [](void* owned) { delete static_cast<Typeface*>(owned); });
  cairo_set_font_face(context, font);
  cairo_font_face_destroy(font);

  cairo_font_options_t* options = cairo_font_options_create();
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  cairo_set_font_options(context, options);
  cairo_font_options_destroy(options);
  return face;
}

using Surface = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;

} // namespace

struct Canvas::State {
  State(int width, int height)
      : surface(cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height),
                cairo_surface_destroy),
        context(cairo_create(surface.get())) {}
  ~State() { cairo_destroy(context); }

  void use(Colour colour, double opacity = 1) const {
    cairo_set_source_rgba(context, (colour >> 16 & 255) / 255.0, (colour >> 8 & 255) / 255.0,
                          (colour & 255) / 255.0, opacity);
  }

  /// Returns the width. Glyphs are added as outlines, which unlike cairo's cached bitmaps can sit
  /// between pixels and so keep their spacing.
  double lay_out(const std::string& text, double size, bool add_to_path) const {
    double x = 0;
    for (const Letter& letter : parse_markup(text)) {
      cairo_set_font_size(context, size * letter.scale);
      const cairo_glyph_t glyph{FT_Get_Char_Index(face, letter.character), x, -letter.rise * size};
      if (add_to_path)
        cairo_glyph_path(context, &glyph, 1);
      cairo_text_extents_t extents{};
      cairo_glyph_extents(context, &glyph, 1, &extents);
      x += extents.x_advance;
    }
    return x;
  }

  Surface surface;
  cairo_t* context;
  FT_Face face = nullptr;
};

Canvas::Canvas(int width, int height) : state_(std::make_unique<State>(width, height)) {
  state_->face = select_embedded_font(state_->context);
  state_->use(colour::paper);
  cairo_paint(state_->context);
  cairo_set_line_join(state_->context, CAIRO_LINE_JOIN_ROUND);
}

Canvas::~Canvas() = default;

void Canvas::stroke(const std::vector<Point>& path, const Pen& pen) {
  cairo_t* context = state_->context;
  state_->use(pen.colour);
  if (path.size() == 1) {
    cairo_arc(context, path[0].x, path[0].y, 2 * pen.width, 0, 2 * constants::pi);
    cairo_fill(context);
    return;
  }
  const std::array<double, 2> dashes{3.5 * pen.width, 2 * pen.width};
  cairo_set_dash(context, dashes.data(), pen.dashed ? 2 : 0, 0);
  cairo_set_line_width(context, pen.width);
  for (const Point& point : path)
    cairo_line_to(context, point.x, point.y);
  cairo_stroke(context);
}

void Canvas::outline(const Box& box, Colour colour) {
  cairo_rectangle(state_->context, box.left - 0.5, box.top - 0.5, box.width() + 1,
                  box.height() + 1);
  stroke({}, {colour});
}

void Canvas::fill(const Box& box, Colour colour, double opacity) {
  state_->use(colour, opacity);
  cairo_rectangle(state_->context, box.left, box.top, box.width(), box.height());
  cairo_fill(state_->context);
}

void Canvas::paint(const Box& box, std::vector<Colour> pixels) {
  const int width = static_cast<int>(box.width()), height = static_cast<int>(box.height());
  const Surface image(
      cairo_image_surface_create_for_data(reinterpret_cast<unsigned char*>(pixels.data()),
                                          CAIRO_FORMAT_RGB24, width, height, 4 * width),
      cairo_surface_destroy);
  cairo_set_source_surface(state_->context, image.get(), box.left, box.top);
  cairo_paint(state_->context);
  state_->use(colour::ink); // lets go of the pixels
}

void Canvas::clip(const Box& box) {
  cairo_rectangle(state_->context, box.left, box.top, box.width(), box.height());
  cairo_clip(state_->context);
}

void Canvas::unclip() { cairo_reset_clip(state_->context); }

void Canvas::write(const std::string& text, Point anchor, const TextStyle& style) {
  const double natural = width_of(text, style.size);
  if (natural <= 0)
    return;
  const double shrink = std::clamp(style.max_width / natural, 0.4, 1.0);
  const double lead = style.align == Align::left ? 0 : style.align == Align::centre ? 0.5 : 1;
  constexpr double capital_height = 0.73;
  cairo_t* context = state_->context;
  cairo_save(context);
  cairo_translate(context, anchor.x, anchor.y);
  if (style.upwards)
    cairo_rotate(context, -constants::pi / 2);
  cairo_translate(context, -lead * natural * shrink, capital_height / 2 * style.size * shrink);
  state_->lay_out(text, style.size * shrink, true);
  state_->use(style.colour);
  cairo_fill(context);
  cairo_restore(context);
}

double Canvas::width_of(const std::string& text, double size) {
  return state_->lay_out(text, size, false);
}

std::string Canvas::png() const {
  std::string bytes;
  const auto append = [](void* out, const unsigned char* data, unsigned size) {
    static_cast<std::string*>(out)->append(reinterpret_cast<const char*>(data), size);
    return CAIRO_STATUS_SUCCESS;
  };
  cairo_status_t status = cairo_status(state_->context);
  if (status == CAIRO_STATUS_SUCCESS)
    status = cairo_surface_write_to_png_stream(state_->surface.get(), append, &bytes);
  if (status != CAIRO_STATUS_SUCCESS)
    throw RunError(std::string("cannot draw a figure: ") + cairo_status_to_string(status));
  return bytes;
}

} // namespace aqwake::io
