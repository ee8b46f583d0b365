#include "figure_scale.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace aqwake::io {
namespace {

/// Keeps differences and powers of ten finite.
constexpr double largest = 1e300, smallest = 1e-280;

int decade(double value) { return static_cast<int>(std::floor(std::log10(value) + 1e-9)); }

std::string decimal(double value, int decimals) {
  std::array<char, 64> text{};
  std::to_chars(text.data(), text.data() + text.size() - 1, std::abs(value),
                std::chars_format::fixed, std::max(decimals, 0));
  return (value < 0 ? "−" : "") + std::string(text.data());
}

std::string power_of_ten(int exponent) { return "×10^{" + std::to_string(exponent) + "}"; }

/// The power of ten that is taken out of numbers of this size.
int common_exponent(double magnitude) {
  const int exponent = decade(magnitude);
  return exponent >= 5 || exponent < -3 ? exponent : 0;
}

/// Too little to draw: round-off alone would fill the panel.
bool indistinct(double a, double b) {
  return std::abs(b - a) <= std::max(1e-10 * std::max(std::abs(a), std::abs(b)), smallest);
}

void choose_ends(const Axis& axis, Range data, double margin, Scale& scale) {
  const auto given = [](std::optional<double> end) { return end && std::abs(*end) <= largest; };
  const bool fixed_min = given(axis.min), fixed_max = given(axis.max);
  if (data.empty())
    data = {0, 1};
  double from = fixed_min ? *axis.min : data.min, to = fixed_max ? *axis.max : data.max;
  if (!fixed_max)
    to = std::max(to, from);
  if (!fixed_min)
    from = std::min(from, to);
  const bool flat = indistinct(from, to), stuck = flat && fixed_min && fixed_max;
  const double pad = !flat                     ? margin * (to - from)
                     : std::abs(from) > 1e-270 ? 0.05 * std::abs(from)
                                               : 1;
  scale.from = from - (fixed_min && !stuck ? 0 : pad);
  scale.to = to + (fixed_max && !stuck ? 0 : pad);
}

void choose_ticks(double wanted, Scale& scale) {
  const double low = std::min(scale.from, scale.to), high = std::max(scale.from, scale.to);
  const double rough = (high - low) / std::max(wanted, 3.0);
  const double unit = std::pow(10.0, decade(rough)), ratio = rough / unit;
  const double step = unit * (ratio < 1.5 ? 1 : ratio < 3.3 ? 2 : ratio < 7.5 ? 5 : 10);

  // Labels that would agree in their first five digits are given as departures from an offset.
  double offset = 0;
  std::string offset_note;
  if (const double size = std::abs(high); size > 1e5 * step) {
    const int last_digit = decade(high - low) + 1;
    offset = std::round(low / std::pow(10.0, last_digit)) * std::pow(10.0, last_digit);
    const int exponent = common_exponent(size);
    offset_note = (offset > 0 ? " +" : " ") +
                  decimal(offset / std::pow(10.0, exponent), exponent - last_digit) +
                  (exponent != 0 ? power_of_ten(exponent) : "");
  }
  const int exponent = common_exponent(std::max(std::abs(low - offset), std::abs(high - offset)));
  scale.note = (exponent != 0 ? power_of_ten(exponent) : "") + offset_note;

  const auto first = std::llround(std::ceil((low - offset) / step - 1e-6));
  const auto last = std::llround(std::floor((high - offset) / step + 1e-6));
  for (auto i = first; i <= last; ++i) {
    const double departure = static_cast<double>(i) * step;
    scale.ticks.push_back({offset + departure,
                           decimal(departure / std::pow(10.0, exponent), exponent - decade(step))});
  }
}

} // namespace

void Range::include(double value) {
  if (!(std::abs(value) <= largest))
    return;
  min = std::min(min, value);
  max = std::max(max, value);
}

Scale make_scale(const Axis& axis, Range data, double margin, double pixels, double pixels_apart) {
  Scale scale;
  scale.label = axis.label;
  choose_ends(axis, data, margin, scale);
  choose_ticks(pixels / pixels_apart, scale);
  return scale;
}

} // namespace aqwake::io
