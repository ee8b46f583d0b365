#include "heading.hpp"

#include "input/text/text.hpp"
#include "input/text/units.hpp"

namespace aqwake::input {

std::string comparable_name(std::string_view name) {
  std::string bare;
  for (const char c : lower_case(plain_characters(name))) {
    if (std::string_view(" \t_,$").find(c) == std::string_view::npos)
      bare += c;
  }
  return bare;
}

Heading parse_heading(std::string_view text) {
  const std::string plain = replace_all(plain_characters(trim(text.substr(0, 200))), " in ", " ");
  const std::string_view heading = plain;
  if (heading.empty() || comparable_name(heading) == "ne")
    return {comparable_name(heading), ""};

  if (heading.back() == ']' || heading.back() == ')') {
    const char close = heading.back(), open = close == ']' ? '[' : '(';
    int depth = 0;
    for (std::size_t i = heading.size(); i-- > 0;) {
      depth += (heading[i] == close) - (heading[i] == open);
      if (depth != 0)
        continue;
      auto name = trim(heading.substr(0, i));
      const auto unit = trim(heading.substr(i + 1, heading.size() - i - 2));
      if (i > 0 && heading[i - 1] == '^')
        break; // cm^(-3)
      if (unit == "s" && lower_case(name) == "n")
        return {"n", ""}; // n(s) is a function
      if (!name.empty() && name.back() == '/')
        name.remove_suffix(1);
      return {comparable_name(name), unit == "-" || unit == "1" ? "" : std::string(unit)};
    }
  }
  for (std::size_t i = 1; i + 1 < heading.size(); ++i) {
    if (std::string_view("_ /,-").find(heading[i]) == std::string_view::npos)
      continue;
    std::string unit(trim(heading.substr(i + 1)));
    if (unit.size() > 1 && !is_unit(unit))
      unit = lower_case(unit); // "S Um", in title case
    // "mc" depends on the particle, so it is for the reader of beams to convert.
    if (is_unit(unit) || unit == "mc")
      return {comparable_name(heading.substr(0, i)), unit};
  }
  return {comparable_name(heading), ""};
}

} // namespace aqwake::input
