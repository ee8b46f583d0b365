#include "reach.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::physics::ionisation {

using namespace setup;

namespace {

using namespace constants;
constexpr double rest_voltage = electron_rest_energy / elementary_charge;
/// A level of which less than this is ionised is left out.
constexpr double negligible_fraction = 1e-5;

/// A beam's own field at `r` outside it. A Gaussian's peak is that at 2.2 σ.
double beam_field(const BeamSource& beam, const input::Config& config, double r) {
  const double strength = 2 * rest_voltage * beam.peak_current / alfven_current;
  return uniform_in_y(config.model.geometry) ? strength * pi / beam.depth : strength / r;
}

double peak_field(const Pulse& pulse) {
  return pulse.config.amplitude() * pulse.wavenumber * rest_voltage;
}

/// More than any field of the run reaches at `r` from the axis.
double field_bound(const input::Config& config, const Scene& scene, double wake_radius, double r) {
  const Geometry geometry = config.model.geometry;
  const input::PropagationConfig& run = config.propagation;
  const double depth = scene.plasma.skin_depth();
  double field = 0;
  double spread = 0;
  for (const BeamSource& beam : scene.beams) {
    // A beam that moves may pinch to a cell, and swing or drift further out.
    const double offset = beam.reach(geometry, 0) * (beam.moves() ? 3 : 1);
    const double core = beam.moves() ? *config.grid.dx : beam.narrowest(geometry);
    field += beam.drives() ? 1.5 * beam_field(beam, config, std::max(r - offset, core)) : 0;
    spread = std::max(spread, beam.reach(geometry, 2));
  }
  for (const Pulse& pulse : scene.pulses) {
    // Whatever its width, a Gaussian of the same power is no stronger at this distance.
    const double offset = std::max(pulse.reach(run.start, 0), pulse.reach(run.end, 0));
    const double distance = std::max(r - offset, std::min(pulse.waist / 3, depth) / 2);
    const double gain = pulse.config.equivalent_waist() / (2.33 * distance);
    field += 1.5 * peak_field(pulse) * (uniform_in_y(geometry) ? std::sqrt(gain) : gain);
    spread = std::max(spread, offset + pulse.config.equivalent_waist());
  }
  // The spike behind a bubble is several times the field within it.
  const double beyond = std::max(r - 1.5 * wake_radius - spread, 0.0);
  return field + 3 * rest_voltage / depth * std::max(1.0, wake_radius / depth) *
                     std::exp(-beyond * plasma_wavenumber(scene.plasma.lowest()));
}

} // namespace

std::vector<GasLevel> bound_levels(const GasConfig& gas) {
  std::vector<GasLevel> levels = adk_levels(gas.protons);
  levels.erase(levels.begin(), levels.begin() + gas.level);
  return levels;
}

int freed_electrons(const GasConfig& gas, const input::Config& config, const Scene& scene) {
  int freed = 0;
  const auto consider = [&, levels = bound_levels(gas)](double field, double length) {
    const auto holds = std::find_if(levels.begin(), levels.end(), [&](const auto& level) {
      return field < field_for_rate(level, speed_of_light / length);
    });
    freed = std::max(freed, static_cast<int>(holds - levels.begin()));
  };
  for (const BeamSource& beam : scene.beams) {
    if (beam.drives() && beam.sigma_xi > 0) {
      const double sigma = std::max(beam.narrowest(config.model.geometry), 1e-9);
      consider(beam_field(beam, config, 2.2 * sigma), beam.sigma_xi);
    }
  }
  for (const Pulse& pulse : scene.pulses) {
    consider(peak_field(pulse), pulse.length / 2);
  }
  return freed;
}

double ejection_reach(const input::Config& config, const Scene& scene) {
  if (input::Density(config).maximum() > 0) {
    return 0;
  }
  double behind = 0;
  for (const BeamSource& beam : scene.beams) {
    behind = std::max(behind, beam.drives() ? *config.grid.length + beam.centre : 0);
  }
  for (const Pulse& pulse : scene.pulses) {
    behind = std::max(behind, *config.grid.length + pulse.xi);
  }
  // They move out about as fast as they fall back.
  return behind;
}

std::vector<double> ionisation_radii(const GasConfig& gas, const input::Config& config,
                                     const Scene& scene, double wake_radius) {
  std::vector<double> radii;
  double radius = *config.grid.half_width;
  for (const GasLevel& level : bound_levels(gas)) {
    const double least =
        field_for_rate(level, negligible_fraction * speed_of_light / *config.grid.length);
    while (radius > *config.grid.dx &&
           field_bound(config, scene, wake_radius, radius / 1.05) < least) {
      radius /= 1.05;
    }
    if (field_bound(config, scene, wake_radius, 0) < least) {
      break;
    }
    radii.push_back(radius + 2 * *config.grid.dx);
  }
  return radii;
}

} // namespace aqwake::physics::ionisation
