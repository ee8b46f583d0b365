#include "gas.hpp"

#include "adk.hpp"
#include "setup/common/wording.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

namespace aqwake::setup {
namespace {

using namespace constants;
constexpr double rest_voltage = electron_rest_energy / elementary_charge;
/// A level of which less than this is ionised is left out.
constexpr double negligible_fraction = 1e-5;

std::vector<state::GasLevel> bound_levels(const input::PlasmaConfig& plasma) {
  std::vector<state::GasLevel> levels = adk_levels(*plasma.gas);
  levels.erase(levels.begin(), levels.begin() + plasma.gas_level);
  return levels;
}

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
  for (const Pulse* pulse : scene.all_pulses()) {
    // Whatever its width, a Gaussian of the same power is no stronger at this distance.
    const double offset = std::max(pulse->reach(run.start, 0), pulse->reach(run.end, 0));
    const double distance = std::max(r - offset, std::min(pulse->waist / 3, depth) / 2);
    const double gain = pulse->waist / (2.33 * distance);
    field += 1.5 * peak_field(*pulse) * (uniform_in_y(geometry) ? std::sqrt(gain) : gain);
    spread = std::max(spread, offset + pulse->waist);
  }
  // The spike behind a bubble is several times the field within it.
  const double beyond = std::max(r - 1.5 * wake_radius - spread, 0.0);
  return field + 3 * rest_voltage / depth * std::max(1.0, wake_radius / depth) *
                     std::exp(-beyond * plasma_wavenumber(scene.plasma.lowest()));
}

} // namespace

void check_gas(input::Config& config) {
  const input::PlasmaConfig& plasma = config.plasma;
  if (!plasma.gas) {
    return;
  }
  if (config.model.scheme == input::Scheme::paper) {
    throw config.error("plasma.gas", "the paper's scheme has no equation for a jet's charge that "
                                     "ionisation could feed; set model.scheme = \"conservative\"");
  }
  if (plasma.ions == input::Ions::mobile) {
    config.warn("plasma.ions", "only the ions of plasma.density move; those that the fields make "
                               "from the gas stay in place");
  }
  const input::Density density(config);
  const double most = density.most_gas();
  if (most == 0) {
    config.warn("plasma.gas", plasma.gas_fraction
                                  ? "gas_fraction refers to a plasma, and there is none; give "
                                    "gas_density for a neutral gas"
                                  : "its density is zero everywhere");
  } else if (plasma.gas_level * most > 1.001 * density.maximum()) {
    config.warn("plasma.gas_level",
                "the electrons that the gas has lost, " + density_text(plasma.gas_level * most) +
                    ", are not added to the plasma, which has fewer; count them in plasma.density");
  }
}

int freed_electrons(const input::Config& config, const Scene& scene) {
  if (!config.plasma.gas) {
    return 0;
  }
  int freed = 0;
  const auto consider = [&, levels = bound_levels(config.plasma)](double field, double length) {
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
  for (const Pulse* pulse : scene.all_pulses()) {
    consider(peak_field(*pulse), pulse->length / 2);
  }
  return freed;
}

double ejection_reach(const input::Config& config, const Scene& scene) {
  if (!config.plasma.gas || input::Density(config).maximum() > 0) {
    return 0;
  }
  double behind = 0;
  for (const BeamSource& beam : scene.beams) {
    behind = std::max(behind, beam.drives() ? *config.grid.length + beam.centre : 0);
  }
  for (const Pulse* pulse : scene.all_pulses()) {
    behind = std::max(behind, *config.grid.length + pulse->xi);
  }
  // They move out about as fast as they fall back.
  return behind;
}

std::vector<double> ionisation_radii(const input::Config& config, const Scene& scene,
                                     double wake_radius) {
  std::vector<double> radii;
  if (!config.plasma.gas || scene.plasma.density().most_gas() == 0) {
    return radii;
  }
  double radius = *config.grid.half_width;
  for (const state::GasLevel& level : bound_levels(config.plasma)) {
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

void load_gas(input::Config& config, const Scene& scene, const std::vector<double>& radii,
              state::Problem& problem) {
  if (!config.plasma.gas || scene.plasma.density().most_gas() == 0) {
    return;
  }
  const std::vector<state::GasLevel> levels = bound_levels(config.plasma);
  const state::Units& units = problem.units;
  if (freed_electrons(config, scene) == 0) {
    const double needed = field_for_rate(levels.front(), speed_of_light / units.length);
    config.warn("plasma.gas",
                "it takes about " + number_text(needed / 1e9) +
                    " GV/m to ionise, more than the drivers have as the deck gives "
                    "them; little of it is ionised unless they or the wake get stronger");
  }
  if (const double reach = ejection_reach(config, scene); *config.grid.half_width < 0.7 * reach) {
    config.warn("grid.half_width",
                "electrons that the driver throws out may reach the wall, and the "
                "field of their bounce then ionises the gas beyond the plasma; raise it to " +
                    length_text(reach));
  }
  state::Plasma::Gas& gas = problem.plasma.gas;
  gas.profile = [plasma = std::make_shared<const PlasmaSurvey>(scene.plasma),
                 units](double s, const std::vector<double>& x, std::vector<double>& atoms) {
    const double position = plasma->snapped(s * units.length);
    atoms.resize(x.size());
    for (std::size_t j = 0; j < x.size(); ++j) {
      atoms[j] = plasma->density().gas(position, x[j] * units.length) / units.density;
    }
  };
  for (std::size_t k = 0; k < radii.size(); ++k) {
    gas.levels.push_back({levels[k].rate * units.length / speed_of_light,
                          levels[k].field / units.electric_field, levels[k].power});
    const auto occupied = [&](double x) {
      const double r = std::abs(x) * units.length;
      return r <= radii[k] && scene.plasma.density().radial(r) > 0;
    };
    problem.plasma.families.push_back(
        state::make_lattice(problem.grid, config.plasma.particles_per_cell, occupied));
    problem.plasma.families.back().gas_level = static_cast<int>(k);
  }
}

} // namespace aqwake::setup
