#include "plasma.hpp"

#include "setup/common/quiet_start.hpp"
#include "setup/common/wording.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

namespace aqwake::setup {
namespace {

state::DensityProfile profile_of(const input::Density& free, const PlasmaSurvey& survey,
                                 const state::Units& units) {
  return [density = free, plasma = std::make_shared<const PlasmaSurvey>(survey),
          units](double s, const std::vector<double>& x, std::vector<double>& values) {
    const double position = plasma->snapped(s * units.length);
    const double on_axis = density(position) / units.density;
    values.assign(x.size(), on_axis);
    if (density.transversely_uniform()) {
      return;
    }
    const bool separable = density.separable();
    for (std::size_t j = 0; j < x.size(); ++j) {
      values[j] = separable ? on_axis * density.radial(x[j] * units.length)
                            : density(position, x[j] * units.length) / units.density;
    }
  };
}

state::VolumeProfile volume_profile_of(const input::Density& free, const PlasmaSurvey& survey,
                                       const state::Units& units) {
  const auto plasma = std::make_shared<const PlasmaSurvey>(survey);
  const double unit = units.length;
  if (free.separable()) {
    return {[=](double s) { return free(plasma->snapped(s * unit)) / units.density; },
            [=](double /*s*/, double x, double y) { return free.radial(std::hypot(x, y) * unit); }};
  }
  return {[](double /*s*/) { return 1.0; },
          [=](double s, double x, double y) {
            return free(plasma->snapped(s * unit), x * unit, y * unit) / units.density;
          },
          false};
}

/// The jet of a volume that starts nearest to x, in the plane of the grid's centre.
int nearest_jet(const state::JetFamily& family, double x, const state::Axis& across) {
  const double y = across.x()[across.centre()];
  const auto distance = [&](std::size_t j) { return std::hypot(family.x[j] - x, family.y[j] - y); };
  std::size_t nearest = 0;
  for (std::size_t j = 1; j < family.size(); ++j) {
    nearest = distance(j) < distance(nearest) ? j : nearest;
  }
  return static_cast<int>(nearest);
}

bool has_no_free_electrons(const input::Config& config, const PlasmaSurvey& survey) {
  return survey.vacuum() || input::Density(config).maximum() == 0;
}

void track_jets(input::Config& config, state::Problem& problem) {
  const std::vector<double>& starts = problem.plasma.families[0].x;
  for (const double metres : config.output.jets) {
    const double x = metres / problem.units.length;
    if (starts.empty()) {
      config.warn("output.jets",
                  "there is no plasma ahead of the drivers, and so no jet to follow");
      return;
    }
    auto nearest = std::lower_bound(starts.begin(), starts.end() - 1, x);
    if (nearest != starts.begin() && x - nearest[-1] < *nearest - x) {
      --nearest;
    }
    const state::Grid& grid = problem.grid;
    const bool volume = is_volume(grid.geometry());
    if (volume) {
      nearest = starts.begin() + nearest_jet(problem.plasma.families[0], x, grid.axes()[1]);
    }
    const double cells = volume ? (x - *nearest) / grid.axes()[0].cell_at(x)
                                : grid.node_at(x) - grid.node_at(*nearest);
    if (std::abs(x) > grid.half_width() || std::abs(cells) > 1 ||
        std::abs(x - *nearest) > std::abs(x) + problem.grid.dx()) {
      config.warn("output.jets", "no jet starts at " + length_text(metres) + "; the nearest, at " +
                                     length_text(*nearest * problem.units.length) +
                                     ", is followed instead");
    }
    problem.tracked_jets.push_back(static_cast<int>(nearest - starts.begin()));
  }
}

} // namespace

void heat(state::JetFamily& family, double temperature, double mass, std::int64_t seed,
          Geometry geometry) {
  if (temperature == 0) {
    return;
  }
  const double thermal = std::sqrt(temperature / mass) / constants::speed_of_light;
  const std::size_t jets = family.size();
  const std::size_t first = has_axis(geometry) ? 0 : (jets + 1) / 2;
  std::vector<QuietPair> pairs((jets - first) / 2);
  draw_quietly(pairs, seed, EvenIn::x);
  family.px = family.py = family.pz = std::vector<double>(jets, 0.0);
  for (std::size_t k = 0; k < 2 * pairs.size(); ++k) {
    const double scale = k % 2 == 0 ? thermal : -thermal;
    const std::size_t j = first + k;
    family.px[j] = scale * pairs[k / 2].transverse[0];
    family.py[j] = scale * pairs[k / 2].transverse[1];
    family.pz[j] = scale * pairs[k / 2].transverse[2];
    if (!has_axis(geometry)) {
      family.px[jets - 1 - j] = -family.px[j];
      family.py[jets - 1 - j] = -family.py[j];
      family.pz[jets - 1 - j] = family.pz[j];
    }
  }
  // A volume has so few jets to a cell that each pair must start from one place, or it is a dipole.
  for (std::size_t j = 0; is_volume(geometry) && family.per_cell % 2 == 0 && j + 1 < jets; j += 2) {
    if (family.x[j] == family.x[j + 1] && family.volume[j] == family.volume[j + 1]) {
      family.y[j] = family.y[j + 1] = (family.y[j] + family.y[j + 1]) / 2;
    }
  }
}

state::JetFamily plasma_lattice(const input::Config& config, const PlasmaSurvey& survey,
                                const state::Problem& problem, int per_cell) {
  const bool none = has_no_free_electrons(config, survey);
  return state::make_lattice(problem.grid, per_cell, [&](double x) {
    return !none && survey.density().radial(x * problem.units.length) > 0;
  });
}

void load_plasma(input::Config& config, const PlasmaSurvey& survey, state::Problem& problem) {
  const input::PlasmaConfig& plasma = config.plasma;
  problem.plasma.profile = profile_of(input::Density(config), survey, problem.units);
  problem.plasma.volume_profile = volume_profile_of(input::Density(config), survey, problem.units);
  state::JetFamily& electrons = problem.plasma.families.emplace_back(
      plasma_lattice(config, survey, problem, plasma.particles_per_cell));
  heat(electrons, plasma.temperature, constants::electron_mass,
       derive_seed(config.model.seed, "plasma.electrons"), problem.grid.geometry());
  if (electrons.size() == 0 && !has_no_free_electrons(config, survey)) {
    config.warn("plasma", "its radial profile leaves no plasma between the axis and the wall, so "
                          "the run is in vacuum; check the radii and grid.half_width");
  }
  track_jets(config, problem);
}

void set_step_densities(const PlasmaSurvey& survey, const std::vector<double>& positions,
                        state::Problem& problem) {
  const input::Density& density = survey.density();
  const auto& families = problem.plasma.families;
  const auto first = std::find_if(families.begin(), families.end() - 1,
                                  [](const auto& family) { return family.size() > 0; });
  const std::vector<double>& starts = first->x;
  const double unit = problem.units.length;
  const auto y_of = [&](std::size_t j) { return first->y.empty() ? 0 : first->y[j]; };
  double radial_peak = 0;
  for (std::size_t j = 0; j < starts.size(); ++j) {
    radial_peak = std::max(radial_peak, density.radial(std::hypot(starts[j], y_of(j)) * unit));
  }
  const auto peak_at = [&](double s, double on_axis) {
    double peak = on_axis * radial_peak;
    const std::size_t probes = first->y.empty() ? 64 : 509;
    for (std::size_t k = 0; !density.separable() && !starts.empty() && k <= probes; ++k) {
      const std::size_t j = k * (starts.size() - 1) / probes;
      peak = std::max(peak, density(s, starts[j] * unit, y_of(j) * unit));
    }
    return peak;
  };
  auto sample = survey.samples().begin();
  for (std::size_t m = 0; m < positions.size(); ++m) {
    const double s = survey.snapped(positions[m]);
    const double next = survey.snapped(positions[std::min(m + 1, positions.size() - 1)]);
    input::Point densest{next, density(next)};
    for (; sample != survey.samples().end() && sample->position <= next; ++sample) {
      densest = sample->value > densest.value ? *sample : densest;
    }
    problem.steps[m].density = density(s, 0) / problem.units.density;
    problem.steps[m].peak_density =
        std::max(peak_at(s, density(s)), peak_at(densest.position, densest.value)) /
        problem.units.density;
  }
}

} // namespace aqwake::setup
