#include "profile.hpp"

#include "input/schema/schema.hpp"
#include "input/text/number.hpp"
#include "input/text/text.hpp"
#include "table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace aqwake::input {
namespace {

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

/// By name, then by unit; two columns with neither are the position and the value.
Columns choose_columns(const Table& table, ProfileKind kind) {
  auto position = kind == ProfileKind::density  ? table.find({"s", "z", "position", "distance"})
                  : kind == ProfileKind::radial ? table.find({"r", "radius", "x", "position"})
                                                : table.find({"xi", "z", "position"});
  auto value = kind == ProfileKind::density  ? table.find({"density", "ne", "n"})
               : kind == ProfileKind::radial ? table.find({"factor", "f"})
                                             : table.find({"current", "i"});
  if (!position)
    position = column_in(table, Dimension::length);
  if (!value)
    value = column_in(table, dimension_of(kind));
  if (position && value && position != value)
    return {*position, *value};
  if (table.columns() == 1) {
    throw InputError(table.where(0) +
                     ": only one column holds numbers; each row needs a position and a value, "
                     "under a header such as " +
                     example_header(kind));
  }
  if (table.columns() == 2)
    return position == 1 ? Columns{1, 0} : Columns{0, 1};
  throw InputError(
      fmt::format("{}: expected two columns, or a header such as {} that names them, but "
                  "found {}; with decimal commas, separate the cells with semicolons",
                  table.where(0), example_header(kind), table.columns()));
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
    const auto dimension = column == columns.position ? Dimension::length : dimension_of(kind);
    const double top = largest(table.numbers(column));
    if (!table.unit(column).empty() || top == 0 || dimension == Dimension::number)
      continue;
    const bool odd = dimension == Dimension::density ? top < usual_least_density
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

} // namespace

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
    const auto positions = table.values(columns.position, Dimension::length, reference_density);
    const auto values = table.values(columns.value, dimension_of(kind), reference_density);
    Profile profile(table.rows());
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (values[row] < 0) {
        throw InputError(fmt::format("{}: the value {} is negative; set it to 0 or correct it",
                                     table.where(row),
                                     format_number(table.numbers(columns.value)[row])));
      }
      profile[row] = {positions[row], values[row]};
    }
    if (const auto fault = sort_profile(profile, kind == ProfileKind::current)) {
      throw InputError(table.where(fault->index) + ": " + fault->cause);
    }
    doubt_units(table, columns, kind, key, config);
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
