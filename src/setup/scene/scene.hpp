#pragma once

#include "plasma_survey.hpp"
#include "setup/beams/beam_source.hpp"
#include "setup/lasers/envelope_pulse.hpp"
#include "setup/lasers/pulse.hpp"

#include <vector>

namespace aqwake::setup {

/// What is to be simulated, in SI, before there is a grid or a schedule.
struct Scene {
  PlasmaSurvey plasma;
  std::vector<BeamSource> beams;
  std::vector<Pulse> pulses; ///< the resolved ones
  std::vector<EnvelopePulse> envelopes = {};

  /// The resolved pulses, then the outlines of the envelopes.
  std::vector<const Pulse*> all_pulses() const {
    std::vector<const Pulse*> all;
    for (const Pulse& pulse : pulses) {
      all.push_back(&pulse);
    }
    for (const EnvelopePulse& envelope : envelopes) {
      all.push_back(&envelope.outline);
    }
    return all;
  }
};

} // namespace aqwake::setup
