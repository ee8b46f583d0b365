#pragma once

#include "lasy_pulse.hpp"
#include "physics/envelope/state.hpp"
#include "setup/lasers/pulse.hpp"
#include "setup/scene/plasma_survey.hpp"

#include <memory>

namespace aqwake::physics::envelope {

/// An envelope laser before there is a grid, in SI.
struct EnvelopePulse {
  setup::Pulse outline; ///< the deck's Gaussian, or the likeness of its file
  std::shared_ptr<const LasyPulse> file;
  kernels::PulseAxis move = {}; ///< how the deck moves and turns a file's pulse at the start
};

/// Reads the laser's file, if it has one, and fills in its `xi`. `laser` is one of `config`.
EnvelopePulse outline_envelope(input::LaserConfig& laser, input::Config& config);

/// The largest wavenumber of â along the pulse that matters.
double wavenumber_along(const setup::Pulse& pulse);
/// About how much the carrier's wavenumber falls over the run, as the pulse drives its wake.
double red_shift(const setup::Pulse& pulse, const setup::PlasmaSurvey& plasma);

/// The longest step at s that follows the pulse's diffraction, dispersion and focusing.
double envelope_step(const setup::Pulse& pulse, const setup::PlasmaSurvey& plasma, double s,
                     const char** cause = nullptr);

/// Refuses a pulse that the grid of `config` cannot carry, and warns of a doubtful one.
void check_envelope(const setup::Pulse& pulse, const setup::PlasmaSurvey& plasma,
                    input::Config& config);

/// The pulse at its start.
Envelope load_envelope(const EnvelopePulse& pulse, const state::Problem& problem);

} // namespace aqwake::physics::envelope
