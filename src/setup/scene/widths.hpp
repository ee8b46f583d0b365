#pragma once

#include "scene.hpp"

/// How wide beams and pulses get along the run, by the equations of their envelopes.
namespace aqwake::setup {

/// The furthest from the axis that a beam's centroid plus `sigmas` rms sizes get, if the plasma
/// focuses it as an ion channel does. It spreads in every gap and behind the plasma.
double widest_reach(const BeamSource& beam, const input::Config& config, const Scene& scene,
                    double sigmas);

/// The same for `widths` widths of a pulse. Only a channel guides it here: a pulse that focuses
/// itself still sheds light that spreads freely.
double widest_reach(const Pulse& pulse, const input::Config& config, const PlasmaSurvey& plasma,
                    double widths);

} // namespace aqwake::setup
