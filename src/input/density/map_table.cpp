#include "map_table.hpp"

#include "input/schema/schema.hpp"
#include "input/tables/unused_columns.hpp"
#include "input/text/number.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace aqwake::input {
namespace {

constexpr const char* example = "s_mm,r_um,density_cm3";

/// The distinct values of a coordinate. Those that differ by rounding only are one.
class Coordinate {
public:
  explicit Coordinate(std::vector<double> of_rows) : rows_(std::move(of_rows)), nodes_(rows_) {
    std::sort(nodes_.begin(), nodes_.end());
    const double rounding = 1e-9 * nodes_.back() - 1e-9 * nodes_.front();
    nodes_.erase(std::unique(nodes_.begin(), nodes_.end(),
                             [&](double a, double b) { return b - a <= rounding; }),
                 nodes_.end());
  }
  const std::vector<double>& nodes() const { return nodes_; }
  std::size_t size() const { return nodes_.size(); }
  std::size_t node_of(std::size_t row) const {
    return std::upper_bound(nodes_.begin(), nodes_.end(), rows_[row]) - nodes_.begin() - 1;
  }

private:
  std::vector<double> rows_, nodes_;
};

std::optional<std::size_t> varying(const Table& table,
                                   std::initializer_list<std::string_view> names) {
  const auto column = table.find(names);
  return column && span_of(table.numbers(*column)) > 0 ? column : std::nullopt;
}

std::size_t density_column(const Table& table, const std::vector<std::size_t>& coordinates) {
  if (const auto named = table.find({"density", "ne", "n"}))
    return *named;
  std::vector<std::size_t> others, with_unit;
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (std::count(coordinates.begin(), coordinates.end(), column) > 0)
      continue;
    others.push_back(column);
    if (find_unit(table.unit(column), Dimension::density, 1.0))
      with_unit.push_back(column);
  }
  if (with_unit.size() != 1 && others.size() != 1) {
    throw InputError(fmt::format("{}: no one column of this map is its density; name the columns "
                                 "as in {}",
                                 table.name(), example));
  }
  return with_unit.size() == 1 ? with_unit[0] : others[0];
}

/// A column without a unit is SI. Says so where that is unlikely to be what was meant.
void doubt_unit(const Table& table, std::size_t column, Dimension dimension, Range usual,
                std::vector<std::string>& doubts) {
  double top = 0;
  for (const double number : table.numbers(column))
    top = std::max(top, std::abs(number));
  if (table.unit(column).empty() && top > 0 && !usual.contains(top)) {
    doubts.push_back(fmt::format("{}: column {} has no known unit, so its largest value means {} "
                                 "{}; give the units in a header such as {}",
                                 table.name(), column_label(table, column), format_number(top),
                                 si_unit(dimension), example));
  }
}

/// The row of each node. Throws unless each has exactly one.
std::vector<std::size_t> rows_of_nodes(const Table& table, const std::vector<Coordinate>& axes) {
  std::vector<std::pair<std::array<std::size_t, 3>, std::size_t>> sorted(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (std::size_t k = 0; k < axes.size(); ++k)
      sorted[row].first[k] = axes[k].node_of(row);
    sorted[row].second = row;
  }
  std::sort(sorted.begin(), sorted.end());
  const auto place_of = [&](const std::array<std::size_t, 3>& node) {
    std::string text;
    for (std::size_t k = 0; k < axes.size(); ++k)
      text +=
          (k == 0 ? "(" : ", ") + describe_quantity(axes[k].nodes()[node[k]], Dimension::length);
    return text + ")";
  };
  std::vector<std::size_t> rows;
  std::array<std::size_t, 3> next{};
  for (const auto& [node, row] : sorted) {
    if (node < next) {
      throw InputError(fmt::format("{}: the point {} is given a second time; remove one, or write "
                                   "the positions with more digits",
                                   table.where(row), place_of(node)));
    }
    if (node != next)
      break;
    rows.push_back(row);
    for (std::size_t k = axes.size() - 1; ++next[k] == axes[k].size() && k > 0; --k)
      next[k] = 0;
  }
  if (next[0] < axes[0].size()) {
    throw InputError(fmt::format("{}: the map has no row for the point {}; it needs the same "
                                 "positions across at every s, so interpolate it to such a grid",
                                 table.name(), place_of(next)));
  }
  return rows;
}

} // namespace

std::optional<DensityMap> map_in(const Table& table, std::optional<double> reference_density,
                                 std::optional<double> density_unit,
                                 std::vector<std::string>& doubts) {
  const auto along = varying(table, {"s", "z", "position", "distance"});
  const auto radius = varying(table, {"r", "radius"});
  const auto x = varying(table, {"x"}), y = varying(table, {"y"});
  if (!along || !(radius || x || y))
    return {};
  std::vector<std::size_t> columns{*along};
  if (x && y)
    columns.insert(columns.end(), {*x, *y});
  else
    columns.push_back(radius ? *radius : x ? *x : *y);
  std::vector<Coordinate> axes;
  double nodes = 1;
  for (const std::size_t column : columns) {
    axes.emplace_back(table.values(column, Dimension::length, reference_density));
    nodes *= static_cast<double>(axes.back().size());
  }
  // A slanting line-out has at most two rows at one s, where it jumps.
  if (table.rows() <= 2 * axes[0].size() && nodes != static_cast<double>(table.rows()))
    return {};

  const std::size_t column = density_column(table, columns);
  const std::vector<double> densities = table.values(column, Dimension::density, density_unit);
  DensityMap map;
  map.s = axes[0].nodes();
  map.x = axes[1].nodes();
  if (axes.size() == 3)
    map.y = axes[2].nodes();
  if (axes.size() == 3 || map.x.front() < 0)
    map.across = DensityMap::Across::cartesian;
  if (axes.size() == 2 && !radius && !x && map.across == DensityMap::Across::cartesian)
    std::swap(map.x, map.y);
  for (const std::size_t row : rows_of_nodes(table, axes))
    map.values.push_back(densities[row]);
  for (const std::size_t coordinate : columns) {
    doubt_unit(table, coordinate, Dimension::length,
               {0, coordinate == *along ? usual_distance : usual_size}, doubts);
  }
  doubt_unit(table, column, Dimension::density, {usual_least_density}, doubts);
  return map;
}

} // namespace aqwake::input
