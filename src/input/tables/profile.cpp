#include "profile.hpp"

#include "common/constants.hpp"
#include "heading.hpp"
#include "input/schema/schema.hpp"
#include "input/text/number.hpp"
#include "input/text/text.hpp"
#include "table.hpp"
#include "unused_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace aqwake::input {
namespace {

/// Negative values down to this share of the largest are the noise of a measurement.
constexpr double noise = 0.1;

struct Columns {
  std::size_t position, value;
};

std::string example_header(ProfileKind kind) {
  return kind == ProfileKind::density  ? "s_um,density_cm3"
         : kind == ProfileKind::radial ? "r_um,factor"
                                       : "xi_um,current_kA";
}

Dimension dimension_of(ProfileKind kind) {
  return kind == ProfileKind::density  ? Dimension::density
         : kind == ProfileKind::radial ? Dimension::number
                                       : Dimension::current;
}

/// The only column whose unit is of this dimension.
std::optional<std::size_t> column_in(const Table& table, Dimension dimension) {
  std::optional<std::size_t> found;
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (!find_unit(table.unit(column), dimension, 1.0))
      continue;
    if (found)
      return {};
    found = column;
  }
  return found;
}

bool is_coordinate(const Table& table, std::size_t column) {
  if (table.headings().empty())
    return false;
  const auto [name, unit] = parse_heading(table.headings()[column]);
  return unit.empty() ? name == "x" || name == "y" || name == "z" || name == "s" || name == "r"
                      : find_unit(unit, Dimension::length, 1.0).has_value();
}

/// A line-out of a map has all the map's coordinates, and runs along the one that changes.
std::size_t changing_coordinate(const Table& table, std::size_t named) {
  std::vector<std::size_t> changing;
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (is_coordinate(table, column) && span_of(table.numbers(column)) > 0)
      changing.push_back(column);
  }
  return span_of(table.numbers(named)) == 0 && changing.size() == 1 ? changing[0] : named;
}

/// A current may be given against the time of arrival, if no position changes.
std::optional<std::size_t> time_column(const Table& table, ProfileKind kind) {
  if (kind != ProfileKind::current)
    return {};
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if ((is_coordinate(table, column) || table.find({"xi", "position"}) == column) &&
        span_of(table.numbers(column)) > 0)
      return {};
  }
  const auto named = table.find({"t", "time"});
  return named ? named : column_in(table, Dimension::time);
}

/// By name, then by unit; two columns with neither are the position and the value.
Columns choose_columns(const Table& table, ProfileKind kind) {
  auto position = kind == ProfileKind::density  ? table.find({"s", "z", "position", "distance"})
                  : kind == ProfileKind::radial ? table.find({"r", "radius", "x", "position"})
                                                : table.find({"xi", "z", "position"});
  auto value = kind == ProfileKind::density  ? table.find({"density", "ne", "n"})
               : kind == ProfileKind::radial ? table.find({"factor", "f"})
                                             : table.find({"current", "i"});
  if (const auto time = time_column(table, kind))
    position = time;
  if (!position)
    position = column_in(table, Dimension::length);
  if (!value)
    value = column_in(table, dimension_of(kind));
  if (position && value && position != value)
    return {changing_coordinate(table, *position), *value};
  if (table.columns() == 1) {
    throw InputError(table.where(0) +
                     ": only one column holds numbers; each row needs a position and a value, "
                     "under a header such as " +
                     example_header(kind));
  }
  if (table.columns() == 2)
    return position == 1 || (!position && value == 0U) ? Columns{1, 0} : Columns{0, 1};
  throw InputError(
      fmt::format("{}: expected two columns, or a header such as {} that names them, but "
                  "found {}; with decimal commas, separate the cells with semicolons",
                  table.where(0), example_header(kind), table.columns()));
}

/// In metres. What arrives later lies further back: ξ = −ct.
std::vector<double> positions_in(const Table& table, std::size_t column, ProfileKind kind,
                                 std::optional<double> reference_density) {
  if (column != time_column(table, kind))
    return table.values(column, Dimension::length, reference_density);
  auto positions = table.values(column, Dimension::time, reference_density);
  for (std::size_t row = 0; row < positions.size(); ++row) {
    positions[row] *= -constants::speed_of_light;
    if (!std::isfinite(positions[row]))
      throw InputError(table.where(row) + ": the time is too large; check its exponent");
  }
  return positions;
}

double largest(const std::vector<double>& values) {
  double top = 0;
  for (const double value : values)
    top = std::max(top, std::abs(value));
  return top;
}

/// A column without a unit is SI. Says so where that is unlikely to be what was meant.
void doubt_units(const Table& table, Columns columns, ProfileKind kind, const std::string& key,
                 Config& config) {
  for (const auto column : {columns.position, columns.value}) {
    const auto dimension = column != columns.position           ? dimension_of(kind)
                           : column == time_column(table, kind) ? Dimension::time
                                                                : Dimension::length;
    const double top = largest(table.numbers(column));
    if (!table.unit(column).empty() || top == 0 || dimension == Dimension::number)
      continue;
    const bool odd = dimension == Dimension::density ? top < usual_least_density
                     : dimension == Dimension::time ? top * constants::speed_of_light > usual_window
                     : dimension == Dimension::current
                         ? top < 100
                         : top > (kind == ProfileKind::density ? usual_distance : usual_window);
    // A heading of several words may end in a misspelt unit.
    const auto heading = table.headings().empty() ? "" : table.headings()[column];
    if (!odd && (heading == "n_e" || heading.find_first_of("_/ ") == std::string::npos))
      continue;
    config.doubt_unit(
        key,
        fmt::format("{}: column {} has no known unit, so its largest value means {} {}; "
                    "give the units in a header such as {}",
                    table.name(), heading.empty() ? std::to_string(column + 1) : excerpt(heading),
                    format_number(top), si_unit(dimension), example_header(kind)));
  }
}

void warn_of_unused_columns(const Table& table, Columns columns, const std::string& key,
                            Config& config) {
  std::vector<std::string> unused;
  for (std::size_t column = 0; column < table.columns(); ++column) {
    const bool fixed = is_coordinate(table, column) && span_of(table.numbers(column)) == 0;
    if (column != columns.position && column != columns.value && !fixed &&
        !says_nothing(table, column))
      unused.push_back(column_label(table, column));
  }
  if (unused.empty())
    return;
  config.warn(key,
              fmt::format("{}: {}: the profile is {} against {}; if that is what you mean, "
                          "delete the rest, and otherwise rename the columns",
                          table.name(), describe_unused(unused), column_label(table, columns.value),
                          column_label(table, columns.position)));
}

/// Sets slightly negative values to zero, and refuses others.
void clip_noise(const Table& table, std::size_t column, std::vector<double>& values,
                const std::string& key, Config& config) {
  const double peak = *std::max_element(values.begin(), values.end());
  const auto least = std::min_element(values.begin(), values.end());
  if (*least >= 0)
    return;
  const auto row = static_cast<std::size_t>(least - values.begin());
  const auto written = format_number(table.numbers(column)[row]);
  if (*least < -noise * peak) {
    throw InputError(fmt::format("{}: the value {} is negative, by more than noise would be; set "
                                 "it to 0 or correct it",
                                 table.where(row), written));
  }
  const auto negative = [](double value) { return value < 0; };
  const auto count = std::count_if(values.begin(), values.end(), negative);
  config.warn(key, fmt::format("{}: {} taken as noise and clipped to 0; the lowest, {}, is {:.2g}% "
                               "of the peak",
                               table.where(row),
                               count == 1 ? "1 negative value is"
                                          : fmt::format("{} negative values are", count),
                               written, -100 * *least / peak));
  std::replace_if(values.begin(), values.end(), negative, 0.0);
}

} // namespace

void warn_of_hidden_points(const Profile& profile, const std::string& key, Config& config) {
  std::vector<double> places;
  for (std::size_t i = 1; i + 1 < profile.size(); ++i) {
    const Point &before = profile[i - 1], &here = profile[i], &after = profile[i + 1];
    if (before.position == after.position && here.value != before.value &&
        here.value != after.value)
      places.push_back(here.position);
  }
  if (places.empty())
    return;
  config.warn(key, fmt::format("three or more points share the position {}, and only the first "
                               "and last of them count, which leaves out {} of the {} points; "
                               "give one line of a map, or write the positions with more digits",
                               describe_quantity(places[0], Dimension::length), places.size(),
                               profile.size()));
}

std::optional<ProfileFault> sort_profile(Profile& profile, bool may_fall) {
  const bool falls =
      may_fall && !profile.empty() && profile.back().position < profile.front().position;
  for (std::size_t i = 1; i < profile.size(); ++i) {
    const double before = profile[i - 1].position, here = profile[i].position;
    if (falls ? here <= before : here >= before)
      continue;
    return ProfileFault{i, fmt::format("out of order: {} follows {}; sort the points by position",
                                       describe_quantity(here, Dimension::length),
                                       describe_quantity(before, Dimension::length))};
  }
  if (falls)
    std::reverse(profile.begin(), profile.end());
  return {};
}

Profile read_profile(const std::filesystem::path& file, ProfileKind kind, const std::string& key,
                     Config& config, std::optional<double> reference_density) {
  try {
    const auto table = Table::from_file(file);
    const auto columns = choose_columns(table, kind);
    const auto positions = positions_in(table, columns.position, kind, reference_density);
    auto values = table.values(columns.value, dimension_of(kind), reference_density);
    // Some codes give the current of electrons its sign.
    if (const auto [least, most] = std::minmax_element(values.begin(), values.end());
        kind == ProfileKind::current && *most < -noise * *least)
      std::transform(values.begin(), values.end(), values.begin(), std::negate<>());
    if (table.rows() > 2 && span_of(positions) == 0) {
      throw InputError(fmt::format("{}: every row has the same position in column {}; name the "
                                   "column that the profile runs along as in {}",
                                   table.name(), column_label(table, columns.position),
                                   example_header(kind)));
    }
    clip_noise(table, columns.value, values, key, config);
    Profile profile(table.rows());
    for (std::size_t row = 0; row < table.rows(); ++row)
      profile[row] = {positions[row], values[row]};
    if (const auto fault = sort_profile(profile, kind == ProfileKind::current)) {
      throw InputError(table.where(fault->index) + ": " + fault->cause);
    }
    doubt_units(table, columns, kind, key, config);
    warn_of_unused_columns(table, columns, key, config);
    warn_of_hidden_points(profile, key, config);
    return profile;
  } catch (const InputError& error) {
    throw config.error(key, error.what());
  }
}

double largest_density_in(const std::filesystem::path& file, const std::string& key,
                          const Config& config) {
  try {
    const auto table = Table::from_file(file);
    return largest(
        table.values(choose_columns(table, ProfileKind::density).value, Dimension::density));
  } catch (const InputError& error) {
    throw config.error(key, error.what());
  }
}

} // namespace aqwake::input
