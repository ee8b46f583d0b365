#include "pulse.hpp"

#include "setup/common/wording.hpp"

#include <cmath>

namespace aqwake::setup {
namespace {

/// In lengths and widths. The field has fallen to 0.2% there.
constexpr double least_clearance = 2.5;
constexpr double ample_clearance = 3.5;

void check_resolution(const Pulse& pulse, input::Config& config) {
  const double wavelength = *pulse.config.wavelength;
  const double layers = wavelength / *config.grid.dxi;
  const std::string cause = "the wavelength of laser " + pulse.config.name + " spans " +
                            number_text(layers) + " layers, ";
  const std::string fix = "; set grid.dxi to " + length_text(wavelength / 40) + ", a 40th of it";
  if (layers < 15.99) {
    throw config.error("grid.dxi", cause + "and a resolved laser needs at least 16" + fix);
  }
  if (layers < 23.99) {
    const double error = std::pow(2 * constants::pi / layers, 2) / 3;
    config.warn("grid.dxi",
                cause + "so it diffracts as if " + percent_text(error) + " shorter" + fix);
  }
  // The largest transverse wavenumber that matters, times dx.
  const double across =
      (2 / pulse.waist + pulse.wavenumber * std::abs(pulse.config.angle)) * *config.grid.dx;
  const std::string coarse = "it does not resolve the waist and angle of laser " +
                             pulse.config.name + "; lower it to " +
                             length_text(0.1 * *config.grid.dx / across);
  if (across > 1) {
    throw config.error("grid.dx", coarse);
  }
  if (across > 0.3) {
    config.warn("grid.dx", coarse);
  }
}

} // namespace

Pulse::Pulse(const input::LaserConfig& laser, double run_start)
    : config(laser), wavenumber(2 * constants::pi / *laser.wavelength), waist(*laser.waist),
      length(laser.pulse_length()), xi(*laser.xi), focus(laser.focus.value_or(run_start)) {}

double Pulse::width_at(double s) const {
  return waist * std::hypot(1, (s - focus) / rayleigh_length());
}

double Pulse::reach(double s, double widths) const {
  return std::abs(config.x + config.angle * (s - focus)) + widths * width_at(s);
}

double Pulse::extent(double lengths) const {
  return lengths * std::hypot(length, config.angle * waist);
}

void check_shape(const Pulse& pulse, input::Config& config) {
  const auto key = [&](const char* name) {
    return pulse.key(pulse.config.file.empty() ? name : "file");
  };
  if (pulse.wavenumber * pulse.length < 3) {
    throw config.error(key(pulse.config.length ? "length" : "duration"),
                       "the pulse is shorter than one cycle; lengthen it, or check the wavelength");
  }
  if (std::abs(pulse.config.chirp) * pulse.length > 0.3) {
    throw config.error(key("chirp"),
                       "it changes the frequency by " +
                           percent_text(std::abs(pulse.config.chirp) * pulse.length) +
                           " over one pulse length, and at most 30% is possible; lower it");
  }
  if (std::abs(pulse.config.angle) > 0.2) {
    config.warn(pulse.key("angle"), "the wave equation is paraxial, and holds for angles below "
                                    "about 0.2 rad");
  }
}

void check_clearance(const Pulse& pulse, input::Config& config) {
  const std::string cut = "the window cuts the pulse of laser " + pulse.config.name;
  if (pulse.xi + pulse.extent(least_clearance) > 0) {
    throw config.error(pulse.key("xi"), cut + " at its front, xi = 0; set xi to " +
                                            length_text(-pulse.extent(ample_clearance)) +
                                            " or less");
  }
  if (pulse.extent(least_clearance) - pulse.xi > *config.grid.length) {
    throw config.error("grid.length", cut + " at its back; raise it to " +
                                          length_text(pulse.extent(ample_clearance) - pulse.xi));
  }
  const input::PropagationConfig& run = config.propagation;
  if (pulse.reach(run.start, least_clearance) > *config.grid.half_width) {
    throw config.error("grid.half_width", cut + " at a wall; raise it to " +
                                              length_text(pulse.reach(run.start, ample_clearance)));
  }
  const bool guided = config.plasma.channel_radius || config.plasma.channel_matched_waist;
  if (!guided && pulse.reach(run.end, 2) > *config.grid.half_width) {
    config.warn("grid.half_width", "unless the plasma guides it, laser " + pulse.config.name +
                                       " reaches a wall, which reflects it; raise it to " +
                                       length_text(pulse.reach(run.end, 3)));
  }
}

void check_pulse(const Pulse& pulse, input::Config& config) {
  if (config.model.approximation == input::Approximation::qsa) {
    throw config.error("model.approximation",
                       "light does not propagate in QSA, so it cannot carry the resolved laser " +
                           pulse.config.name + "; set it to \"aqsa\", or " + pulse.key("model") +
                           " = \"envelope\"");
  }
  check_shape(pulse, config);
  check_resolution(pulse, config);
  check_clearance(pulse, config);
}

void check_absorption(const Pulse& pulse, const state::Problem& problem, input::Config& config) {
  constexpr double noticeable = 0.02;
  double column = 0;
  for (const state::Step& step : problem.steps) {
    column += step.density * (step.s_next - step.s);
  }
  const double wavenumber = pulse.wavenumber * problem.units.length;
  const double depth = column * std::pow(wavenumber * problem.grid.dzeta(), 3) / (4 * wavenumber);
  if (depth > noticeable) {
    config.warn("grid.dxi",
                "the grid absorbs " + percent_text(-std::expm1(-depth)) +
                    " of the energy of laser " + pulse.config.name +
                    " over this run; lower it to " +
                    length_text(*config.grid.dxi * std::cbrt(0.5 * noticeable / depth)));
  }
}

} // namespace aqwake::setup
