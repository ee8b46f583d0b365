#include "pulse_meter.hpp"

#include "beam_moments.hpp"
#include "diagnostics/module.hpp"

namespace aqwake::diagnostics {

void LaserMeasure::set_spot(const kernels::LightMoments& across, Geometry geometry) {
  x = has_axis(geometry) ? 0 : across.first / across.power;
  y = across.first_y / across.power;
  waist = 2 * rms((across.second / across.power - x * x - y * y) / dimensions(geometry));
}

std::vector<PulseMeter> pulse_meters(const state::Problem& problem) {
  std::vector<PulseMeter> meters;
  for (const auto& module : modules_of(problem))
    module->add_meters(meters);
  return meters;
}

} // namespace aqwake::diagnostics
