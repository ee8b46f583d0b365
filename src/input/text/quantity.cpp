#include "number.hpp"
#include "spelling.hpp"
#include "text.hpp"
#include "units.hpp"

#include <aqwake/error.hpp>

#include <fmt/format.h>

#include <cmath>

namespace aqwake::input {
namespace {

double rounded(double value, int digits) {
  const auto number = scan_number(fmt::format("{:.{}e}", value, digits - 1));
  return number ? number->value : value;
}

double in_unit(double value, const Unit& unit) {
  return shift_decades(value / unit.factor, -unit.decade);
}

/// The largest customary unit that `value` is at least one of.
std::string fitting_unit(double value, Dimension dimension) {
  const auto names = customary_units(dimension);
  if (names.empty())
    return "";
  std::string best = names.front();
  for (const auto& name : names) {
    if (std::abs(value) >= parse_unit(name, dimension).to_si(1))
      best = name;
  }
  return best;
}

std::string joined(double number, std::string_view unit) {
  return format_number(number) + (unit.empty() ? "" : " ") + std::string(unit);
}

} // namespace

double parse_quantity(std::string_view text, Dimension dimension,
                      std::optional<double> reference_density) {
  const auto plain = plain_characters(text);
  const auto written = trim(plain);
  const auto number = scan_number(written);
  const auto example = [&] { return joined(2.5, fitting_unit(0, dimension)); };
  if (!number) {
    throw InputError(fmt::format("{} does not start with a number; write it like \"{}\"",
                                 excerpt(text), example()));
  }
  if (number->if_grouped && number->decimal_mark == ',') {
    throw InputError(fmt::format("the comma in {} could mark decimals or thousands; write {} or {}",
                                 excerpt(text), format_number(number->value),
                                 format_number(*number->if_grouped)));
  }
  const auto unit = trim(written.substr(number->length));
  if (starts_with(unit, ",")) {
    throw InputError(fmt::format("stray comma in {}; write one value like \"{}\", or a list in "
                                 "[brackets]",
                                 excerpt(text), example()));
  }
  if (unit.empty() && number->value != 0 && !allows_bare_number(dimension)) {
    throw InputError(fmt::format("{} needs a unit: {}", format_number(number->value),
                                 list_of(customary_units(dimension))));
  }
  const double value = unit.empty()
                           ? number->value
                           : parse_unit(unit, dimension, reference_density).to_si(number->value);
  if (!std::isfinite(value))
    throw InputError(excerpt(text) + " is too large; check its exponent");
  return value;
}

std::string format_quantity(double value, Dimension dimension) {
  auto names = customary_units(dimension);
  if (names.empty())
    return format_number(value);
  // The fitting unit wins, unless another is exact in fewer digits: "85.468 u", not "84.85… mp".
  names.insert(names.begin(), fitting_unit(value, dimension));
  std::vector<Unit> units;
  for (const auto& name : names)
    units.push_back(parse_unit(name, dimension));
  for (std::size_t i = 0; i < units.size(); ++i) {
    const double number = rounded(in_unit(value, units[i]), 14);
    if (units[i].to_si(number) == value && rounded(number, 12) == number)
      return joined(number, names[i]);
  }
  const double number = in_unit(value, units[0]);
  return units[0].to_si(number) == value ? joined(number, names[0])
                                         : joined(value, si_unit(dimension));
}

std::string describe_quantity(double value, Dimension dimension) {
  const auto name = fitting_unit(value, dimension);
  return joined(rounded(name.empty() ? value : in_unit(value, parse_unit(name, dimension)), 4),
                name);
}

} // namespace aqwake::input
