#pragma once

#include "input/deck/config.hpp"
#include "setup/scene/plasma_survey.hpp"
#include "state/problem.hpp"

#include <string>

namespace aqwake::setup {

/// A Gaussian laser pulse in vacuum, in SI.
struct Pulse {
  Pulse(const input::LaserConfig& laser, double run_start);

  input::LaserConfig config;
  double wavenumber, waist, length, xi, focus;

  std::string key(const std::string& name) const { return "laser." + config.name + "." + name; }
  double rayleigh_length() const { return wavenumber * waist * waist / 2; }
  /// The largest transverse wavenumber that matters.
  double wavenumber_across() const;
  double width_at(double s) const;
  /// How far from the grid's axis its own axis plus `widths` widths lie.
  double reach(double s, double widths) const;
  /// How far ahead of and behind its centre `lengths` lengths lie, with the tilt of its front.
  double extent(double lengths) const;
};

/// Refuse a pulse that is too short or too strongly chirped, and one that the window cuts.
void check_shape(const Pulse& pulse, input::Config& config);
void check_clearance(const Pulse& pulse, const PlasmaSurvey& plasma, input::Config& config);

} // namespace aqwake::setup
