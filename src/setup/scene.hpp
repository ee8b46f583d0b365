#pragma once

#include "beam_source.hpp"
#include "plasma_survey.hpp"
#include "pulse.hpp"

#include <vector>

namespace aqwake::setup {

/// What is to be simulated, in SI, before there is a grid or a schedule.
struct Scene {
  PlasmaSurvey plasma;
  std::vector<BeamSource> beams;
  std::vector<Pulse> pulses;
};

} // namespace aqwake::setup
