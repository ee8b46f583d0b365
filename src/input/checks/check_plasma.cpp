#include "checks.hpp"
#include "input/deck/density.hpp"
#include "input/module.hpp"
#include "input/schema/schema.hpp"
#include "input/tables/profile.hpp"
#include "input/tables/profile_range.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace aqwake::input {
namespace {

std::string density_text(double value) { return describe_quantity(value, Dimension::density); }

void check_cross_section(Config& config) {
  auto& plasma = config.plasma;
  const std::string key =
      plasma.radial_file.empty() ? "plasma.radial_profile" : "plasma.radial_file";
  if (!plasma.radial_file.empty()) {
    plasma.radial_profile = read_profile(plasma.radial_file, ProfileKind::radial, key, config,
                                         plasma.reference_density);
  }
  if (!plasma.radial_profile.empty() && plasma.radial_profile.front().position < 0) {
    throw config.error(
        key, "the first point has a negative radius; give the profile from the axis outwards");
  }
  if (std::any_of(plasma.radial_profile.begin(), plasma.radial_profile.end(),
                  [](const Point& point) { return point.value > 1e6; })) {
    throw config.error(key, "the values are factors that multiply the density, not densities; "
                            "divide them by the density on the axis");
  }
  if (plasma.radius && *plasma.radius <= plasma.inner_radius) {
    throw config.error("plasma.radius",
                       "it must be larger than inner_radius, or no plasma is left");
  }
}

/// The keys that scale and move a profile must leave it finite. An infinite point would give
/// NaN between the points, which no later comparison notices.
void check_modifiers(const Config& config) {
  const auto& plasma = config.plasma;
  const auto finite = [](double value) { return std::abs(value) < 1e100; };
  if (!finite(plasma.density_shift))
    throw config.error("plasma.density_shift", "it is too large; check its exponent and unit");
  auto profiles = admixtures_of(plasma);
  profiles.insert(profiles.begin(),
                  {plasma.density_file.empty() ? "density" : "density_file", plasma.density});
  for (const auto& profile : profiles) {
    const std::string key = "plasma." + profile.key;
    for (const Point& point : profile.points) {
      if (!finite(point.position))
        throw config.error(key, "a position is too large; check its exponent and unit");
      if (!finite(point.value))
        throw config.error(key, "the density is too large; check its exponent and unit");
      if (!finite(point.value * plasma.density_scale))
        throw config.error("plasma.density_scale", "it is too large; give a factor such as 1.2");
    }
  }
}

void check_magnitude(Config& config) {
  const auto& plasma = config.plasma;
  const std::string key = !plasma.density_formula.empty() ? "plasma.density_formula"
                          : !plasma.density_file.empty()  ? "plasma.density_file"
                                                          : "plasma.density";
  const double maximum = Density(config).maximum();
  if (!std::isfinite(maximum) || maximum > 1e40)
    throw config.error(key, "the density is too large; check its exponent and unit");
  if (maximum > 1e28) {
    config.doubt_unit(key, fmt::format("the density reaches {}, as in a solid; did you mean m^-3?",
                                       density_text(maximum)));
  }
  const auto has = [&](const char* unit) {
    return plasma.density_formula.find(unit) != std::string::npos;
  };
  if (!plasma.density_formula.empty() && maximum > 0 && maximum < usual_least_density &&
      !has("m^") && !has("m-3") && !has("n0")) {
    config.doubt_unit(key, fmt::format("a formula gives m^-3, so this one reaches only {}; write a "
                                       "density in it like 1e17 cm^-3",
                                       density_text(maximum)));
  }
  const auto admixtures = admixtures_of(plasma);
  const auto has_points = [](const Admixture& admixture) { return !admixture.points.empty(); };
  if (maximum == 0 && std::none_of(admixtures.begin(), admixtures.end(), has_points) &&
      (!config.origins.given(key) || !plasma.density_formula.empty())) {
    config.warn(key,
                "the deck has no plasma, so the run is in vacuum; set density = 0 to confirm that");
  }
}

} // namespace

void make_square(int& per_cell, const std::string& key, Config& config) {
  const auto side = static_cast<int>(std::lround(std::sqrt(per_cell)));
  if (side * side != per_cell) {
    config.warn(key, fmt::format("in 3D the jets of a cell form a square, so there are {}; one is "
                                 "usually enough, and the time grows with them",
                                 side * side));
  }
  per_cell = side * side;
}

void complete_plasma(Config& config) {
  auto& plasma = config.plasma;
  if (!plasma.density_file.empty()) {
    plasma.density = read_profile(plasma.density_file, ProfileKind::density, "plasma.density_file",
                                  config, plasma.reference_density);
  }
  check_modifiers(config);
  check_cross_section(config);
  fit_run_to_profiles(config);
  check_magnitude(config);
}

} // namespace aqwake::input
