#include "pulse_meter.hpp"

#include "diagnostics/module.hpp"

namespace aqwake::diagnostics {

std::vector<PulseMeter> pulse_meters(const state::Problem& problem) {
  std::vector<PulseMeter> meters;
  for (const auto& module : modules_of(problem))
    module->add_meters(meters);
  return meters;
}

} // namespace aqwake::diagnostics
