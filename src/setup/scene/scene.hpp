#pragma once

#include "demands.hpp"
#include "optics.hpp"
#include "plasma_survey.hpp"
#include "setup/beams/beam_source.hpp"
#include "setup/lasers/pulse.hpp"

#include <vector>

namespace aqwake::setup {

/// A long stretch with no plasma, gas or light.
struct Drift {
  double from = 0, to = 0; ///< infinite where it goes on beyond the run
  bool coasts = false;     ///< the beams' own fields do not matter in it
};

/// What is to be simulated, in SI, before there is a grid or a schedule.
struct Scene {
  PlasmaSurvey plasma;
  std::vector<BeamSource> beams = {};
  std::vector<Pulse> pulses = {}; ///< the outline of each laser, whatever its model
  Demands demands = {};
  double wake_radius = 0; ///< how far from their axis the drivers push the plasma
  Optics optics = {};
  std::vector<Drift> drifts = {};    ///< by rising position
  std::array<bool, 2> mirrored = {}; ///< see `find_mirrors`

  /// The one that holds s, if any.
  const Drift* drift_at(double s) const {
    const auto next = std::upper_bound(drifts.begin(), drifts.end(), s,
                                       [](double a, const Drift& drift) { return a < drift.to; });
    return next != drifts.end() && next->from <= s ? &*next : nullptr;
  }
};

} // namespace aqwake::setup
