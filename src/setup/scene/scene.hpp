#pragma once

#include "demands.hpp"
#include "plasma_survey.hpp"
#include "setup/beams/beam_source.hpp"
#include "setup/lasers/pulse.hpp"

#include <vector>

namespace aqwake::setup {

/// What is to be simulated, in SI, before there is a grid or a schedule.
struct Scene {
  PlasmaSurvey plasma;
  std::vector<BeamSource> beams = {};
  std::vector<Pulse> pulses = {}; ///< the outline of each laser, whatever its model
  Demands demands = {};
  double wake_radius = 0; ///< how far from their axis the drivers push the plasma
};

} // namespace aqwake::setup
