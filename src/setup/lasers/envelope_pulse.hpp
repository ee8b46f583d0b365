#pragma once

#include "lasy_pulse.hpp"
#include "pulse.hpp"
#include "setup/scene/plasma_survey.hpp"

#include <memory>

namespace aqwake::setup {

/// An envelope laser before there is a grid, in SI.
struct EnvelopePulse {
  Pulse outline; ///< the deck's Gaussian, or the likeness of its file
  std::shared_ptr<const LasyPulse> file;
  double x = 0, angle = 0; ///< how the deck moves and turns a file's pulse at the start
};

/// Reads the laser's file, if it has one, and fills in its `xi`. `laser` is one of `config`.
EnvelopePulse outline_envelope(input::LaserConfig& laser, input::Config& config);

/// The largest wavenumbers of â that matter, across the pulse and along it.
double wavenumber_across(const Pulse& pulse);
double wavenumber_along(const Pulse& pulse);
/// About how much the carrier's wavenumber falls over the run, as the pulse drives its wake.
double red_shift(const Pulse& pulse, const PlasmaSurvey& plasma);

/// The longest step at s that follows the pulse's diffraction, dispersion and focusing.
double envelope_step(const Pulse& pulse, const PlasmaSurvey& plasma, double s,
                     const char** cause = nullptr);

/// Refuses a pulse that the grid of `config` cannot carry, and warns of a doubtful one.
void check_envelope(const Pulse& pulse, const PlasmaSurvey& plasma, input::Config& config);

/// The pulse at the start of the run.
state::Envelope load_envelope(const EnvelopePulse& pulse, const input::Config& config,
                              const state::Problem& problem);

} // namespace aqwake::setup
