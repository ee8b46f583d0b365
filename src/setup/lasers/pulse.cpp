#include "pulse.hpp"

#include "setup/common/wording.hpp"
#include "setup/scene/widths.hpp"

#include <cmath>

namespace aqwake::setup {
namespace {

/// In lengths and widths. The field has fallen to 0.2% there.
constexpr double least_clearance = 2.5;
constexpr double ample_clearance = 3.5;

} // namespace

Pulse::Pulse(const input::LaserConfig& laser, double run_start)
    : config(laser), wavenumber(2 * constants::pi / *laser.wavelength), waist(*laser.waist),
      length(laser.pulse_length()), xi(*laser.xi), focus(laser.focus.value_or(run_start)) {}

double Pulse::wavenumber_across() const { return 2 / waist + wavenumber * std::abs(config.angle); }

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

void check_clearance(const Pulse& pulse, const PlasmaSurvey& plasma, input::Config& config) {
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
  if (widest_reach(pulse, config, plasma, 2) > *config.grid.half_width) {
    config.foresee("grid.half_width", "unless it focuses itself, laser " + pulse.config.name +
                                          " reaches a wall, which reflects it; raise it to " +
                                          length_text(widest_reach(pulse, config, plasma, 3)));
  }
}

} // namespace aqwake::setup
