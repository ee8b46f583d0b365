#include "load_density.hpp"

#include "input/schema/schema.hpp"
#include "input/tables/profile.hpp"
#include "io/import/density_file.hpp"
#include "map_table.hpp"
#include "smoothing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace aqwake::input {
namespace {

/// Negative values down to this share of the largest are the noise of a measurement.
constexpr double noise = 0.1;
/// Of a map's peak: what a cylinder may average away in silence.
constexpr double notable_asymmetry = 0.1;

DensityMap map_of(io::DensityMesh mesh, const DensityKeys& keys, double mass,
                  std::vector<std::string>& doubts) {
  using Quantity = io::DensityMesh::Quantity;
  const std::string name = keys.density_file.string() + ": the mesh " + mesh.record;
  if (mesh.quantity == Quantity::mass && mass == 0) {
    throw InputError(name + " is a mass density, which does not tell the number of electrons; give "
                            "it to a gas, or name another with density_record");
  }
  double peak = 0;
  for (const double value : mesh.values)
    peak = std::abs(value) > std::abs(peak) ? value : peak;
  const double each = mesh.quantity == Quantity::mass ? mass
                      : mesh.quantity == Quantity::charge
                          ? std::copysign(constants::elementary_charge, peak)
                          : 1;
  for (double& value : mesh.values)
    value /= each;
  if (mesh.quantity == Quantity::unstated && peak > 0 && peak < usual_least_density) {
    doubts.push_back(fmt::format("{} has no unitDimension, so its largest value means {:.4g} m^-3; "
                                 "set its unitSI and unitDimension, or use density_scale",
                                 name, peak));
  }
  const bool round = mesh.radial || (mesh.y.size() == 1 && mesh.x.front() >= 0);
  return {round ? DensityMap::Across::radius : DensityMap::Across::cartesian, std::move(mesh.z),
          std::move(mesh.x), std::move(mesh.y), std::move(mesh.values)};
}

/// Empty if the file is a table of a profile along s.
std::optional<DensityMap> read_map(const DensityKeys& keys, const std::string& key, Config& config,
                                   double mass, std::optional<double> length_reference) {
  std::vector<std::string> doubts;
  std::optional<DensityMap> map;
  try {
    if (io::names_mesh_file(keys.density_file)) {
      map =
          map_of(io::read_density_mesh(keys.density_file, keys.density_record), keys, mass, doubts);
    } else if (!keys.density_record.empty()) {
      throw InputError(keys.density_file.string() +
                       " is a table, which has no records; remove density_record");
    } else {
      map = map_in(Table::from_file(keys.density_file), length_reference,
                   config.plasma.reference_density, doubts);
    }
  } catch (const InputError& error) {
    throw config.error(key, error.what());
  }
  for (const std::string& doubt : doubts)
    config.doubt_unit(key, doubt);
  const auto absurd = [](double value) { return !(std::abs(value) < 1e100); };
  if (map) {
    for (const auto* numbers : {&map->s, &map->x, &map->y, &map->values}) {
      if (std::any_of(numbers->begin(), numbers->end(), absurd))
        throw config.error(key, keys.density_file.string() +
                                    ": a number is too large; check its exponent and unit");
    }
  }
  return map;
}

/// Sets slightly negative values to zero, and refuses others. Azimuthal parts have either sign.
void clip_noise(DensityMap& map, const DensityKeys& keys, const std::string& key, Config& config) {
  const std::size_t stride = map.across == DensityMap::Across::radius ? map.y.size() : 1;
  double peak = 0, least = 0, where = 0;
  for (std::size_t k = 0; k < map.values.size(); k += stride) {
    where = map.values[k] < least ? map.s[k / (map.x.size() * map.y.size())] : where;
    least = std::min(least, map.values[k]);
    peak = std::max(peak, map.values[k]);
    map.values[k] = std::max(map.values[k], 0.0);
  }
  const std::string lowest = fmt::format(
      "{}: the density falls to {} at s = {}", keys.density_file.string(),
      describe_quantity(least, Dimension::density), describe_quantity(where, Dimension::length));
  if (least < -noise * peak) {
    throw config.error(key, lowest + ", further below zero than noise would; correct the map, or "
                                     "smooth it with density_smoothing and radial_smoothing");
  }
  if (least < -1e-3 * peak)
    config.warn(key, lowest + "; negative values are taken as noise and clipped to 0");
}

void require_smoothable(double first, double last, double sigma, const std::string& key,
                        const Config& config) {
  if (!can_smooth(first, last, sigma)) {
    throw config.error(key, fmt::format("smoothing between {} and {} would be lost in rounding; "
                                        "check the units, or remove this key",
                                        describe_quantity(first, Dimension::length),
                                        describe_quantity(last, Dimension::length)));
  }
}

/// Empty if there is nothing to smooth.
Profile smoothed_points(const Profile& points, double sigma, bool from_axis, const std::string& key,
                        const Config& config) {
  if (points.empty() || sigma == 0)
    return {};
  require_smoothable(points.front().position, points.back().position, sigma, key, config);
  return smoothed(points, sigma, from_axis);
}

void load_map(DensityMap map, DensityKeys& keys, const std::string& table, Config& config) {
  const std::string key = table + "." + keys.profile_key();
  require_smoothable(map.s.front(), map.s.back(), keys.density_smoothing,
                     table + ".density_smoothing", config);
  for (const auto* across : {&map.x, &map.y}) {
    require_smoothable(across->front(), across->back(), keys.radial_smoothing,
                       table + ".radial_smoothing", config);
  }
  smooth(map, keys.density_smoothing, keys.radial_smoothing);
  if (const double lost = map.reduce_to(config.model.geometry); lost > notable_asymmetry) {
    config.warn(key, fmt::format("the map is not round: it differs from its mean over angle, which "
                                 "is used, by up to {:.0f}% of its peak; model.geometry = \"3d\" "
                                 "takes it whole",
                                 100 * lost));
  }
  clip_noise(map, keys, key, config);
  keys.density = map.on_axis();
  if (map.x.size() * map.y.size() > 1)
    keys.map = std::make_shared<const DensityMap>(std::move(map));
}

void load_cross_section(DensityKeys& keys, const std::string& table, Config& config) {
  const std::string key = table + (keys.radial_file.empty() ? ".radial_profile" : ".radial_file");
  Profile& radial = keys.radial_profile;
  if (!keys.radial_file.empty()) {
    radial = read_profile(keys.radial_file, ProfileKind::radial, key, config,
                          config.plasma.reference_density);
  }
  if (!radial.empty() && radial.front().position < 0) {
    throw config.error(
        key, "the first point has a negative radius; give the profile from the axis outwards");
  }
  if (std::any_of(radial.begin(), radial.end(), [](Point point) { return point.value > 1e6; })) {
    throw config.error(key, "the values are factors that multiply the density, not densities; "
                            "divide them by the density on the axis");
  }
  if (keys.radius && *keys.radius <= keys.inner_radius) {
    throw config.error(table + ".radius",
                       "it must be larger than inner_radius, or no plasma is left");
  }
  keys.smooth_radial =
      smoothed_points(radial, keys.radial_smoothing, true, table + ".radial_smoothing", config);
  if (keys.radial_smoothing > 0 && radial.empty() && !keys.map) {
    config.warn(table + ".radial_smoothing",
                "it has no effect because there is neither a map nor a radial profile");
  }
}

} // namespace

void require_finite(const DensityKeys& keys, const std::string& table, const std::string& key,
                    const Config& config) {
  // An infinite point would give NaN between the points, which no later comparison notices.
  const auto finite = [](double value) { return std::abs(value) < 1e100; };
  if (!finite(keys.density_shift))
    throw config.error(table + ".density_shift", "it is too large; check its exponent and unit");
  for (const Point& point : keys.density) {
    if (!finite(point.position))
      throw config.error(key, "a position is too large; check its exponent and unit");
    if (!finite(point.value))
      throw config.error(key, "the density is too large; check its exponent and unit");
    if (!finite(point.value * keys.density_scale))
      throw config.error(table + ".density_scale", "it is too large; give a factor such as 1.2");
  }
}

void load_density(DensityKeys& keys, const std::string& table, Config& config, double mass) {
  const std::string key = table + "." + keys.profile_key();
  const auto reference = config.plasma.reference_density;
  auto map =
      keys.density_file.empty() ? std::nullopt : read_map(keys, key, config, mass, reference);
  const bool of_points = !map;
  if (map)
    load_map(std::move(*map), keys, table, config);
  else if (!keys.density_file.empty())
    keys.density = read_profile(keys.density_file, ProfileKind::density, key, config, reference);
  require_finite(keys, table, key, config);
  if (of_points) {
    keys.smooth_density = smoothed_points(keys.density, keys.density_smoothing, false,
                                          table + ".density_smoothing", config);
  }
  if (const Profile& points = keys.density;
      points.size() > 1 &&
      4 * keys.density_smoothing > points.back().position - points[0].position) {
    config.warn(table + ".density_smoothing",
                "it is over a quarter of the profile's length, so little of the profile's shape is "
                "left; check its unit");
  }
  load_cross_section(keys, table, config);
}

void peek_at_density(DensityKeys& keys, const std::string& table, Config& config, double mass) {
  const std::string key = table + ".density_file";
  constexpr double any_density = 1e24;
  if (auto map = read_map(keys, key, config, mass, any_density)) {
    map->reduce_to(config.model.geometry);
    keys.density = map->on_axis();
    keys.map = std::make_shared<const DensityMap>(std::move(*map));
  } else {
    keys.density = {{0, largest_density_in(keys.density_file, key, config)}};
  }
}

} // namespace aqwake::input
