#include "number.hpp"

#include "text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

namespace aqwake::input {
namespace {

constexpr auto npos = std::string_view::npos;

double to_double(std::string digits, int exponent) {
  if (exponent != 0)
    digits += 'e' + std::to_string(exponent);
  double value = 0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec == std::errc()) {
    return value;
  }
  return exponent < 0 ? 0.0 : std::numeric_limits<double>::infinity();
}

/// Takes a signed integer from `text` at `at`, if there is one.
std::optional<int> scan_exponent(std::string_view text, std::size_t& at) {
  std::size_t end = at;
  const bool negative = end < text.size() && text[end] == '-';
  if (negative || (end < text.size() && text[end] == '+'))
    ++end;
  if (end >= text.size() || !is_digit(text[end]))
    return {};
  int exponent = 0;
  for (; end < text.size() && is_digit(text[end]); ++end) {
    exponent = std::min(10 * exponent + (text[end] - '0'), 99999);
  }
  at = end;
  return negative ? -exponent : exponent;
}

/// Takes "e17", "D+17" or " * 10^17".
std::optional<int> scan_power(std::string_view text, std::size_t& at) {
  if (at >= text.size())
    return {};
  std::size_t end = at + 1;
  if (std::string_view("eEdD").find(text[at]) == npos) {
    end = text.find_first_not_of(' ', at);
    if (end == npos || (text[end] != '*' && text[end] != 'x'))
      return {};
    end = text.find_first_not_of(' ', end + 1);
    if (end == npos || !starts_with(text.substr(end), "10^"))
      return {};
    end += 3;
  }
  const auto exponent = scan_exponent(text, end);
  if (exponent)
    at = end;
  return exponent;
}

/// The digits of "1,234,567", or nothing if the groups are not thousands.
std::optional<std::string> ungroup(std::string_view whole) {
  const auto first = whole.find_first_not_of("0123456789");
  if (first == npos)
    return std::string(whole);
  if (first == 0 || first > 3 || whole[0] == '0' || (whole.size() - first) % 4 != 0)
    return {};
  std::string digits(whole.substr(0, first));
  for (std::size_t i = first; i < whole.size(); ++i) {
    const bool separator = (i - first) % 4 == 0;
    if (separator ? whole[i] != whole[first] : !is_digit(whole[i]))
      return {};
    if (!separator)
      digits += whole[i];
  }
  return digits;
}

/// The end of the digits, and of the marks between them, that begin at `start`.
std::size_t mantissa_end(std::string_view text, std::size_t start) {
  const auto digit = [&](std::size_t i) { return i < text.size() && is_digit(text[i]); };
  std::size_t end = start;
  for (; end < text.size(); ++end) {
    const char c = text[end];
    const bool after_digit = end > start && digit(end - 1);
    const bool thousands = (c == ' ' || c == '\'') && after_digit && digit(end + 1) &&
                           digit(end + 2) && digit(end + 3) && !digit(end + 4);
    const bool mark = (c == '.' && (after_digit || digit(end + 1))) || (c == ',' && digit(end + 1));
    if (!is_digit(c) && !thousands && !mark)
      break;
  }
  return end;
}

} // namespace

std::optional<Number> scan_number(std::string_view text) {
  const std::size_t start = starts_with(text, "-") || starts_with(text, "+") ? 1 : 0;
  const double sign = starts_with(text, "-") ? -1 : 1;
  Number number;
  number.length = mantissa_end(text, start);
  const auto mantissa = text.substr(start, number.length - start);
  if (mantissa.empty())
    return {};

  if (std::size_t end = number.length + 1; starts_with(text.substr(start), "10^")) {
    if (const auto exponent = scan_exponent(text, end)) {
      return Number{sign * to_double("1", *exponent), end, 0, {}};
    }
  }
  const auto power = scan_power(text, number.length);

  auto point = mantissa.find_last_of(".,");
  if (point != npos && mantissa.find(mantissa[point]) != point) { // repeated, so it groups
    number.decimal_mark = mantissa[point] == '.' ? ',' : '.';
    point = npos;
  }
  auto digits = ungroup(mantissa.substr(0, point));
  if (!digits)
    return {};
  if (point != npos) {
    const auto fraction = mantissa.substr(point + 1);
    if (!std::all_of(fraction.begin(), fraction.end(), is_digit))
      return {};
    number.decimal_mark = mantissa[point];
    digits->append(".").append(fraction);
    if (!power && fraction.size() == 3 && point <= 3) {
      if (const auto grouped = ungroup(mantissa))
        number.if_grouped = sign * to_double(*grouped, 0);
    }
  }
  number.value = sign * to_double(std::move(*digits), power.value_or(0));
  return number;
}

std::optional<Number> whole_number(std::string_view text) {
  const auto number = scan_number(text);
  if (number && number->length == text.size())
    return number;
  return {};
}

double shift_decades(double value, int decades) {
  if (decades == 0 || value == 0 || !std::isfinite(value))
    return value;
  char buffer[32];
  const char* end =
      std::to_chars(buffer, buffer + sizeof buffer, std::abs(value), std::chars_format::scientific)
          .ptr;
  const std::string_view text(buffer, static_cast<std::size_t>(end - buffer));
  const auto e = text.find('e');
  std::size_t at = e + 1;
  const int exponent = scan_exponent(text, at).value_or(0);
  return std::copysign(to_double(std::string(text.substr(0, e)), exponent + decades), value);
}

std::string format_number(double value) {
  if (value == 0 && std::signbit(value))
    return "-0.0"; // "-0" is the TOML integer 0
  if (std::abs(value) < 1e7)
    return replace_all(fmt::format("{}", value), "e-0", "e-");
  char buffer[32];
  char* end =
      std::to_chars(buffer, buffer + sizeof buffer, value, std::chars_format::scientific).ptr;
  return replace_all(replace_all(std::string(buffer, end), "e+0", "e"), "e+", "e");
}

} // namespace aqwake::input
