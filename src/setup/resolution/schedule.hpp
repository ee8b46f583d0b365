#pragma once

#include "setup/scene/scene.hpp"

#include "state/schedule.hpp"
#include "state/units.hpp"

#include <vector>

namespace aqwake::setup {

/// About the number of steps, without making them. `automatic` is empty for a fixed step.
double estimate_steps(const input::Config& config, const input::Profile& automatic);

struct Schedule {
  std::vector<double> positions;  ///< in metres
  std::vector<state::Step> steps; ///< without their densities
};

/// The steps that land on `output.at`, beams' starts and the end, and if `regular` all others.
Schedule plan_schedule(const input::Config& config, const Scene& scene,
                       const input::Profile& automatic, const state::Units& units, bool regular);

} // namespace aqwake::setup
