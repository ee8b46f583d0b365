#include "generated_beam.hpp"
#include "setup/common/wording.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

struct PlaneKeys {
  std::string suffix;
  std::optional<double> sigma;
  std::optional<input::Beta> beta;
  std::optional<double> alpha;
  double emittance;
};

double matched_beta(const BeamSource& source, const std::string& key, const input::Config& config,
                    const PlasmaSurvey& plasma) {
  const double density = source.config.match_density.value_or(plasma.along(source.start));
  if (!(density > 0)) {
    throw config.error(key, "there is no plasma to match to at s = " + length_text(source.start) +
                                ", where the beam starts; give " + source.key("match_density"));
  }
  return 1 / source.betatron_wavenumber(density, config.model.geometry);
}

/// Sets the second moments where the beam starts.
void focus_plane(PlaneOutline& plane, const PlaneKeys& keys, const BeamSource& source,
                 const input::Config& config, const PlasmaSurvey& plasma) {
  const double emittance = keys.emittance / std::sqrt(source.gamma * source.gamma - 1);
  if (keys.sigma) {
    plane.sigma = *keys.sigma;
  } else {
    const std::string key = source.key("beta" + keys.suffix);
    const double beta =
        keys.beta->matched ? matched_beta(source, key, config, plasma) : keys.beta->length;
    plane.sigma = std::sqrt(beta * emittance);
  }
  const double alpha = keys.alpha.value_or(0);
  plane.divergence = plane.sigma > 0 ? emittance / plane.sigma * std::hypot(1, alpha) : 0;
  plane.correlation = -alpha * emittance;
  if (!keys.alpha && source.config.focus) {
    const double drift = source.start - *source.config.focus;
    plane.sigma = plane.sigma_after(drift);
    plane.correlation = plane.divergence * plane.divergence * drift;
  }
}

} // namespace

void outline_generated_beam(BeamSource& source, const input::Config& config,
                            const PlasmaSurvey& plasma) {
  const input::BeamConfig& beam = source.config;
  source.charge = beam.charge_of_particle() / constants::elementary_charge;
  source.mass = beam.mass_of_particle() / constants::electron_mass;
  source.gamma = beam.lorentz_factor();

  const CurrentProfile& current = source.current.emplace(beam);
  source.peak_current = current.peak();
  source.centre = current.centre();
  source.sigma_xi = current.sigma();
  const double half = 4 * current.sigma();
  source.tail = current.gaussian() ? source.centre - half : current.tail();
  source.head = current.gaussian() ? source.centre + half : current.head();
  source.tail = std::max(source.tail, beam.xi_min.value_or(source.tail));
  source.head = std::min(source.head, beam.xi_max.value_or(source.head));

  source.plane[0] = {beam.x, beam.angle_x, beam.tilt_x};
  source.plane[1] = {beam.y, beam.angle_y, beam.tilt_y};
  focus_plane(source.plane[0], {"_x", beam.sigma_x, beam.beta_x, beam.alpha_x, beam.emittance},
              source, config, plasma);
  focus_plane(source.plane[1], {"_y", beam.sigma_y, beam.beta_y, beam.alpha_y, beam.emittance_y},
              source, config, plasma);

  const bool sideways = uniform_in_y(config.model.geometry)
                            ? beam.angle_y != 0
                            : beam.x * beam.angle_y != beam.y * beam.angle_x;
  source.swirls = beam.rotation != 0 || (sideways && !beam.rigid);
}

} // namespace aqwake::setup
