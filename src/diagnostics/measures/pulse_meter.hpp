#pragma once

#include "laser_probe.hpp"

#include <functional>
#include <string>
#include <vector>

namespace aqwake::diagnostics {

/// Measures one laser of either model from a step's report.
struct PulseMeter {
  std::string name;
  std::function<LaserMeasure(const solver::StepReport&)> measure;
};

/// Those of the resolved lasers, then those of the envelopes.
std::vector<PulseMeter> pulse_meters(const state::Problem& problem);

/// What |â| is multiplied by to give a₀, which for a circular pulse is each component's amplitude.
double amplitude_scale(const state::Envelope& envelope);

} // namespace aqwake::diagnostics
