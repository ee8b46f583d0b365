#pragma once

#include "input/deck/config.hpp"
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
  double width_at(double s) const;
  /// How far from the grid's axis its own axis plus `widths` widths lie.
  double reach(double s, double widths) const;
  /// How far ahead of and behind its centre `lengths` lengths lie, with the tilt of its front.
  double extent(double lengths) const;
};

/// Refuse a pulse that is too short or too strongly chirped, and one that the window cuts.
void check_shape(const Pulse& pulse, input::Config& config);
void check_clearance(const Pulse& pulse, input::Config& config);

/// Refuses a resolved pulse that the model or the grid of `config` cannot carry, and warns of a
/// doubtful one.
void check_pulse(const Pulse& pulse, input::Config& config);

/// Warns if the one-sided difference in ξ absorbs a noticeable share of the pulse in the plasma.
void check_absorption(const Pulse& pulse, const state::Problem& problem, input::Config& config);

/// The pulse at the start of the run. Each frequency diffracts by the paraxial equation.
state::Laser resolve_pulse(const Pulse& pulse, const input::Config& config,
                           const state::Problem& problem);

} // namespace aqwake::setup
