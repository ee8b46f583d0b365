#include "envelope_pulse.hpp"

#include "setup/common/wording.hpp"
#include "setup/resolution/step_limit.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::physics::envelope {

using namespace setup;

namespace {

/// The mean of a² over a cycle, at the vacuum focus.
double mean_square(const Pulse& pulse) {
  const bool circular = pulse.config.polarisation == input::Polarisation::circular;
  return std::pow(pulse.config.amplitude(), 2) / (circular ? 1 : 2);
}

double kp_squared(double density) { return std::pow(constants::plasma_wavenumber(density), 2); }

void check_cell(input::Config& config, const std::string& key, double cell, double wavenumber,
                const std::string& what) {
  const std::string coarse =
      "it does not resolve the " + what + "; lower it to " + length_text(0.1 / wavenumber);
  if (wavenumber * cell > 1) {
    throw config.error(key, coarse);
  }
  if (wavenumber * cell > 0.35) {
    config.doubt("grid", key, coarse);
  }
}

} // namespace

EnvelopePulse outline_envelope(input::LaserConfig& laser, input::Config& config) {
  if (laser.file.empty()) {
    return {Pulse(laser, config.propagation), nullptr};
  }
  const auto file = std::make_shared<const LasyPulse>(laser, config);
  input::LaserConfig likeness = file->likeness();
  if (!laser.xi) {
    likeness.xi = laser.xi = file->automatic_xi();
  }
  return {
      Pulse(likeness, config.propagation), file, {laser.x, laser.angle, laser.y, laser.angle_y}};
}

double wavenumber_along(const Pulse& pulse) {
  return std::hypot(2 / pulse.length, pulse.wavenumber * pulse.config.chirp * pulse.length);
}

// The pump depletion length of Shadwick, Schroeder and Esarey, Phys. Plasmas 16, 056704 (2009).
double red_shift(const Pulse& pulse, const PlasmaSurvey& plasma) {
  const double strength = mean_square(pulse) / (1 + mean_square(pulse));
  const input::Profile& samples = plasma.samples();
  double shift = 0;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    shift += std::pow(kp_squared((samples[i].value + samples[i - 1].value) / 2), 1.5) *
             (std::clamp(samples[i].position, pulse.start, pulse.end) -
              std::clamp(samples[i - 1].position, pulse.start, pulse.end));
  }
  return std::min(shift * strength / (8.7 * pulse.wavenumber), pulse.wavenumber / 2);
}

double envelope_step(const Pulse& pulse, const PlasmaSurvey& plasma, double s, const char** cause) {
  const input::Density& density = plasma.density();
  const double on_axis = plasma.along(s);
  const double at_waist = density(plasma.snapped(s), pulse.waist);
  double ds = pulse_step(pulse, std::max(on_axis, at_waist), cause);

  // A channel, and the electrons' relativistic mass, make a lens in which rays oscillate with the
  // wavenumber Δk_p/(k₀w). In a matched channel that is 1/z_R, so the step is as in vacuum.
  const double depth =
      std::max(at_waist - on_axis, 0.0) + on_axis * (1 - 1 / std::sqrt(1 + mean_square(pulse)));
  if (const double lens = pulse.wavenumber * pulse.waist / (32 * std::sqrt(kp_squared(depth)));
      lens < ds) {
    ds = lens;
    if (cause != nullptr) {
      *cause = "the plasma's focusing";
    }
  }
  return ds;
}

void check_envelope(const Pulse& pulse, const PlasmaSurvey& plasma, input::Config& config) {
  const std::string laser = " of laser " + pulse.config.name;
  check_shape(pulse, config);
  check_cell(config, "grid.dx", *config.grid.dx, pulse.wavenumber_across(),
             "waist and angle" + laser);
  if (is_volume(config.model.geometry)) {
    check_cell(config, "grid.dy", *config.grid.dy, pulse.wavenumber_across(),
               "waist and angle" + laser);
  }
  check_cell(config, "grid.dxi", *config.grid.dxi, wavenumber_along(pulse),
             "length and chirp" + laser);
  check_clearance(pulse, plasma, config);

  const double share_of_critical = kp_squared(plasma.run_peak()) / std::pow(pulse.wavenumber, 2);
  const std::string key = pulse.key(pulse.config.file.empty() ? "wavelength" : "file");
  if (share_of_critical >= 1) {
    throw config.error(key, "the plasma is above its critical density, " +
                                density_text(plasma.run_peak() / share_of_critical) +
                                ", and reflects it; check the wavelength and the density");
  }
  if (share_of_critical > 0.04) {
    config.doubt("range", key,
                 "the plasma reaches " + percent_text(share_of_critical) +
                     " of the critical density, and the envelope model needs a few percent "
                     "at most");
  }
}

} // namespace aqwake::physics::envelope
