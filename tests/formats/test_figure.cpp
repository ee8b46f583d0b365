#include "fixtures.hpp"
#include "io/plot/figure_colours.hpp"
#include "io/plot/figure_scale.hpp"
#include "support/catch.hpp"

#include <cmath>

using namespace aqwake::io;
using namespace aqwake::io::test;

namespace {

std::string labels(double min, double max) {
  const Scale scale = make_scale({}, {min, max}, 0, 250, 50);
  std::string text;
  for (const Tick& tick : scale.ticks)
    text += tick.label + " ";
  return text + "|" + scale.note;
}

double luminance(Colour colour) {
  const auto linear = [&](int shift) { return std::pow((colour >> shift & 255) / 255.0, 2.2); };
  return 0.2126 * linear(16) + 0.7152 * linear(8) + 0.0722 * linear(0);
}

} // namespace

TEST_CASE("ticks are round numbers, with a factor or an offset where they would be long") {
  CHECK(labels(0, 1) == "0.0 0.2 0.4 0.6 0.8 1.0 |");
  CHECK(labels(-170, 0) == "−150 −100 −50 0 |");
  CHECK(labels(1.75e17, 2.5e17) == "1.8 2.0 2.2 2.4 |×10^{17}");
  CHECK(labels(1000, 1000.005) == "0.000 0.001 0.002 0.003 0.004 0.005 | +1000.00");
  CHECK(labels(100, 100 + 1e-13) == "96 98 100 102 104 |");
  CHECK(labels(0, 0) == "−1.0 −0.5 0.0 0.5 1.0 |");
}

TEST_CASE("any range gets a few distinct ticks inside it") {
  std::mt19937 random(7);
  const auto magnitude = [&](int decades) {
    return std::pow(10.0, decades * (static_cast<double>(random()) / 0x1p31 - 1));
  };
  for (int trial = 0; trial < 3000; ++trial) {
    const double min = (trial % 2 == 0 ? 1 : -1) * magnitude(250);
    const double max = min + std::abs(min) * magnitude(14);
    const Scale scale = make_scale({}, {min, max}, 0.05, 300, 50);
    CAPTURE(min, max);
    REQUIRE((scale.ticks.size() >= 2 && scale.ticks.size() <= 11));
    REQUIRE(scale.ticks[0].label != scale.ticks[1].label);
    for (const Tick& tick : scale.ticks)
      REQUIRE(std::abs(scale.fraction(tick.value) - 0.5) < 0.501);
  }
}

TEST_CASE("colour maps keep their order in grey") {
  const auto sequential = colour_table(ColourMap::sequential);
  const auto diverging = colour_table(ColourMap::diverging);
  for (std::size_t i = 0; i + 4 < sequential.size(); ++i)
    REQUIRE(luminance(sequential[i]) < luminance(sequential[i + 4]));
  for (std::size_t i = 0; i + 4 <= 127; ++i) {
    REQUIRE(luminance(diverging[i]) < luminance(diverging[i + 4]));
    REQUIRE(luminance(diverging[i]) == Approx(luminance(diverging[254 - i])).margin(0.05));
  }
}

TEST_CASE("empty, constant and broken data and text still give a picture") {
  const Folder folder;
  LinePanel lines;
  lines.title = "\xff\xe2 _{^^ " + plain_text("a_b\\") + "_";
  lines.y.max = 1;
  lines.lines.assign(40, {"same", {0, 1, 2, 3, NAN}, {1e300, -1e308, INFINITY, 1, 1}});
  lines.lines.push_back({"", {1}, {}, true});
  ImagePanel image;
  image.map = ColourMap::diverging;
  image.columns = image.rows = 1;
  image.values = {NAN};
  image.x_last = 0;
  write_png(folder / "a.png", {"", 0, 1, 1, {lines, LinePanel{}, image, ImagePanel{}}});
  write_png(folder / "b.png", {});
  for (const char* name : {"a.png", "b.png"})
    CHECK(contents(folder / name).substr(1, 3) == "PNG");
  CHECK(plain_text("a_b^{c}") == "a\\_b\\^\\{c\\}");
}
